package dev.tiller.model;

import static dev.tiller.model.Expressions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.problem.Problem;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlackBoxTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x");

  /** a^2 sin b, with each choice of derivatives. */
  static Stream<BlackBox> boxes() {
    BlackBox plain = BlackBox.of("wave", a -> a[0] * a[0] * Math.sin(a[1]));
    BlackBox first =
        plain.withGradient(
            (a, g) -> {
              g[0] = 2 * a[0] * Math.sin(a[1]);
              g[1] = a[0] * a[0] * Math.cos(a[1]);
            });
    BlackBox second =
        first.withHessian(
            (a, h) -> {
              h[0][0] = 2 * Math.sin(a[1]);
              h[1][0] = 2 * a[0] * Math.cos(a[1]);
              h[1][1] = -a[0] * a[0] * Math.sin(a[1]);
            });
    return Stream.of(plain, first, second);
  }

  @ParameterizedTest
  @MethodSource("boxes")
  void agreesWithTheSameFormula(BlackBox box) {
    DenseDerivatives actual = modelWith((a, b) -> box.apply(a, b));
    DenseDerivatives expected = modelWith((a, b) -> a.square().times(b.sin()));
    double[] point = {0.7, -1.2};
    double[] weights = {1, -2, 0.5, 3};
    assertThat(actual.values(point)).containsExactly(expected.values(point), within(1e-14));
    for (int i = 0; i < weights.length; i++) {
      assertThat(actual.gradients(point)[i])
          .containsExactly(expected.gradients(point)[i], within(1e-8));
    }
    for (int j = 0; j < point.length; j++) {
      assertThat(actual.hessian(point, weights)[j])
          .containsExactly(expected.hessian(point, weights)[j], within(1e-5));
    }
  }

  private static DenseDerivatives modelWith(BinaryOperator<Expression> f) {
    var model = new Model();
    Variable[] x = model.variables("x", 2);
    model.minimize(f.apply(f.apply(x[1], x[0]), x[0].times(x[1])).exp());
    model.require(f.apply(x[0], x[0]).times(3).atMost(1));
    model.require(
        f.apply(model.parameter("p", 2), x[1]).plus(f.apply(x[0], constant(1))).atMost(1));
    model.require(f.apply(constant(2), constant(3)).plus(f.apply(x[0], x[1])).atMost(1));
    return new DenseDerivatives(model.toProblem());
  }

  @Test
  void differencesTurnOneSidedAtTheEdgeOfTheDomain() {
    model.minimize(BlackBox.of("half", a -> a[0] < 0 ? Double.NaN : Math.exp(2 * a[0])).apply(x));
    var dense = new DenseDerivatives(model.toProblem());
    assertThat(dense.gradients(new double[1])[0][0]).isCloseTo(2, within(1e-8));
    assertThat(dense.hessian(new double[1], 1)[0][0]).isCloseTo(4, within(1e-2));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1, 1e9})
  void differencesFollowTheSizeOfEachArgument(double unit) {
    BlackBox plain = BlackBox.of("law", a -> Math.log(a[0] / unit) * Math.exp(a[1]));
    BlackBox first =
        plain.withGradient(
            (a, g) -> {
              g[0] = Math.exp(a[1]) / a[0];
              g[1] = Math.log(a[0] / unit) * Math.exp(a[1]);
            });
    Variable passingZero = model.variable("y");
    double[] point = {2 * unit, 1e-13};
    for (BlackBox box : List.of(plain, first)) {
      model.minimize(box.apply(x, passingZero));
      var dense = new DenseDerivatives(model.toProblem());
      double[] gradient = dense.gradients(point)[0];
      double[][] hessian = dense.hessian(point, 1);
      assertThat(new double[] {gradient[0] * unit, gradient[1]})
          .containsExactly(new double[] {0.5, Math.log(2)}, within(1e-9));
      assertThat(new double[] {hessian[0][0] * unit * unit, hessian[1][0] * unit, hessian[1][1]})
          .containsExactly(new double[] {-0.25, 0.5, Math.log(2)}, within(1e-6));
    }
  }

  @Test
  void noStepIsSoughtInABranchThatIsUndefined() {
    var calls = new AtomicInteger();
    BlackBox nowhere = BlackBox.of("nowhere", a -> Double.NaN * calls.incrementAndGet());
    model.minimize(Expressions.ifThenElse(x.atLeast(0), x, nowhere.apply(x)));
    assertThat(new DenseDerivatives(model.toProblem()).gradients(new double[] {1})[0])
        .containsExactly(1);
    assertThat(calls).hasValueLessThan(10);
  }

  @Test
  void sharedCallRunsOnceAtEachPoint() {
    var calls = new AtomicInteger();
    Expression shared = BlackBox.of("counted", a -> a[0] * calls.incrementAndGet()).apply(x);
    model.minimize(shared.square());
    model.require(shared.atMost(1));
    assertThat(new DenseDerivatives(model.toProblem()).values(new double[] {3}))
        .containsExactly(3, 9);
    assertThat(calls).hasValue(1);
  }

  @Test
  void exceptionArrivesIntactAndLeavesNothingStale() {
    var failure = new IllegalStateException("the simulation failed");
    BlackBox box =
        BlackBox.of(
            "fragile",
            a -> {
              if (a[0] < 0) {
                throw failure;
              }
              return a[0];
            });
    model.minimize(box.apply(x));
    Problem problem = model.toProblem();
    assertThat(problem.objective(new double[] {2})).isEqualTo(2);
    assertThatThrownBy(() -> problem.objective(new double[] {-1})).isSameAs(failure);
    assertThatThrownBy(() -> problem.objective(new double[] {-1})).isSameAs(failure);
    assertThat(problem.objective(new double[] {2})).isEqualTo(2);
  }
}
