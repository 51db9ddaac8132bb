package dev.tiller.model;

import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.solve.Result;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Functions of many dense linear forms, whose derivatives come from matrix products. */
class DenseFormTest {
  private final Model model = new Model();
  private final Random random = new Random(1);

  private double[] vector(int length) {
    return random.doubles(length, -0.5, 0.5).toArray();
  }

  /** Returns a form in one of the ways that a user may write it. */
  private Expression form(Variable[] x, Parameter shift) {
    double[] a = vector(x.length);
    a[random.nextInt(a.length)] = 0;
    return switch (random.nextInt(7)) {
      case 0 -> sum(x.length, j -> x[j].times(a[j])).plus(0.3);
      case 1 -> dot(a, x).times(-2).minus(shift);
      case 2 -> dot(a, x).plus(x[1]).plus(x[2].sin());
      case 3 -> dot(a, x).minus(dot(vector(x.length), x).dividedBy(3));
      case 4 -> dot(Arrays.copyOf(a, 8), Arrays.copyOf(x, 8));
      default -> dot(a, x);
    };
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void derivativesMatchDifferences(int seed) {
    random.setSeed(seed);
    Variable before = model.variable("before");
    Variable[] u = model.variables("u", 11);
    Variable[] v = model.variables("v", 14);
    Variable after = model.variable("after");
    Parameter shift = model.parameter("shift", 0.2);
    IntFunction<Expression> term =
        i -> {
          Expression a = form(u, shift);
          Expression b = form(v, shift);
          return switch (random.nextInt(7)) {
            case 0 -> a.times(b);
            case 1 -> a.sin().times(form(u, shift));
            case 2 -> a.times(u[i % u.length]).plus(b.times(u[0]));
            case 3 -> a.tanh().times(before).plus(b.times(after).exp());
            case 4 -> a.exp().plus(1).log().minus(a).plus(b.square());
            case 5 -> sum(9, k -> form(k % 2 == 0 ? u : v, shift).cos()).square().times(0.01);
            default -> a.square().plus(u[3].times(v[4]).times(after));
          };
        };
    model.minimize(sum(200, term));
    model.require("c", 12, i -> term.apply(i).plus(v[i]).plus(before).atMost(1));
    model.require(before.times(after).atMost(1));
    double[] x = vector(model.variableCount());
    var derivatives = new DenseDerivatives(model.toProblem());
    assertThat(derivatives.values(x)[13]).isCloseTo(model.objective().valueAt(x), within(1e-10));
    derivatives.assertMatchDifferences(x, vector(14));
    derivatives.assertMatchDifferences(vector(x.length), vector(14));
  }

  @Test
  void aRegressionFollowsItsParameterAndHasItsSensitivity() {
    Variable[] w = model.variables("w", 10);
    Parameter scale = model.parameter("scale", 1);
    double[] truth = vector(w.length);
    model.minimize(
        sum(
            300,
            i -> {
              Expression fit = dot(vector(w.length), w);
              return fit.minus(scale.times(fit.valueAt(truth))).square();
            }));
    try (var solver = new Solver(model)) {
      assertThat(solver.solve().x()).containsExactly(truth, within(1e-9));
      scale.setValue(2);
      assertThat(solver.solve().value(w[3])).isCloseTo(2 * truth[3], within(1e-9));
      assertThat(solver.sensitivity(scale).value(w[3])).isCloseTo(truth[3], within(1e-8));
    }
  }

  @Test
  void threadsGiveTheSameBits() {
    Variable[] w = model.variables("w", 60);
    model.minimize(sum(3000, i -> dot(vector(w.length), w).minus(i % 3).cosh()));
    double[] x = vector(w.length);
    var one = new DenseDerivatives(model.toProblem(1));
    var three = new DenseDerivatives(model.toProblem(3));
    assertThat(three.gradients(x)).isDeepEqualTo(one.gradients(x));
    assertThat(three.hessian(x, 1)).isDeepEqualTo(one.hessian(x, 1));
  }

  @Test
  void aFormOfWeightZeroMayBeUndefined() {
    Variable[] w = model.variables("w", 10);
    model.minimize(sum(300, i -> dot(vector(w.length), w).square()));
    model.require(dot(vector(w.length), w).minus(9).sqrt().atMost(1));
    double[][] hessian = new DenseDerivatives(model.toProblem()).hessian(vector(w.length), 0, 1);
    assertThat(Arrays.stream(hessian).flatMapToDouble(Arrays::stream).sum()).isFinite();
  }

  @Test
  void aLinearRowMayBeAParametersMultipleOfAForm() {
    Variable[] w = model.variables("w", 10);
    Parameter scale = model.parameter("scale", 2);
    Expression[] forms = Vectors.vector(300, i -> dot(vector(w.length), w).times(3).plus(1));
    model.minimize(Vectors.sumOfSquares(forms));
    model.require(forms[7].times(scale).equalTo(5));
    model.require(forms[8].equalTo(-1));
    Result result = Tiller.solve(model);
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.value(forms[7])).isCloseTo(2.5, within(1e-9));
    assertThat(result.value(forms[8])).isCloseTo(-1, within(1e-9));
  }

  @Test
  void aFunctionOfASumOfManyFormsIsLifted() {
    Variable[] w = model.variables("w", 8, v -> v.start(1));
    model.minimize(sum(40_000, i -> dot(vector(w.length), w).cosh()).log());
    Result result = Tiller.solve(model);
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.objective()).isCloseTo(Math.log(40_000), within(1e-8));
  }

  @Test
  void aDenseBlockThatCannotFitIsRefused() {
    Variable[] w = model.variables("w", 50_000);
    model.minimize(sum(5, i -> dot(vector(w.length), w).cosh()));
    assertThatThrownBy(model.toProblem()::hessianPattern)
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining("1250025000 entries");
  }
}
