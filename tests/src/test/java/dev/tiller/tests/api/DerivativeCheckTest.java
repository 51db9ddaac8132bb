package dev.tiller.tests.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.DerivativeMismatch;
import dev.tiller.problem.DerivativeMismatch.Kind;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.SparsePattern;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DerivativeCheckTest {
  private static final double[] POINT = {1, 2, 3, 5};

  @Test
  void passesRightDerivativesHoweverTheyAreScaled() {
    assertThat(Tiller.checkDerivatives(new Hs71())).isEmpty();
    assertThat(Tiller.checkDerivatives(new Hs71(), POINT)).isEmpty();
    var model = new Model();
    Variable x = model.variable("x", v -> v.between(0, 1).start(1e-6));
    Variable y = model.variable("y", v -> v.start(1e8));
    model.minimize(x.log().times(y).plus(1e12));
    model.require(x.times(1e5).sin().plus(y).atMost(1));
    assertThat(Tiller.checkDerivatives(model.toProblem())).isEmpty();
  }

  /** One black box is right in any units. The other misses by 1% beside a far larger constraint. */
  @ParameterizedTest
  @CsvSource({"1e-9, 1e-12", "1e9, 1e-12", "1e-9, 1e12", "1e9, 1e12"})
  void givesTheSameAnswerInAnyUnits(double unit, double height) {
    BlackBox right =
        BlackBox.of("growth", a -> height * Math.exp(a[0] / unit))
            .withGradient((a, g) -> g[0] = height / unit * Math.exp(a[0] / unit));
    BlackBox wrongFirst =
        right.withGradient((a, g) -> g[0] = 1.01 * height / unit * Math.exp(a[0] / unit));
    BlackBox wrongSecond =
        right.withHessian((a, h) -> h[0][0] = 1.01 * height / unit / unit * Math.exp(a[0] / unit));
    List<Kind> found = new ArrayList<>();
    for (BlackBox box : List.of(right, wrongFirst, wrongSecond)) {
      var model = new Model();
      Variable x = model.variable("x", v -> v.atLeast(0).start(unit));
      model.require(x.dividedBy(unit).sin().times(1e9 * height).atMost(0));
      model.require(box.apply(x).atMost(0));
      Tiller.checkDerivatives(model.toProblem()).forEach(mismatch -> found.add(mismatch.kind()));
    }
    assertThat(found).containsExactly(Kind.JACOBIAN, Kind.HESSIAN);
  }

  @Test
  void namesAWrongGradientEntry() {
    var problem =
        new Hs71() {
          @Override
          public void gradient(double[] x, double[] gradient) {
            super.gradient(x, gradient);
            gradient[2] -= 1;
          }
        };
    assertThat(Tiller.checkDerivatives(problem, POINT))
        .singleElement()
        .hasToString(
            "the derivative of the objective by x[2] is given as 5.0, but differences give 6.0");
  }

  @Test
  void findsAnEntryThatThePatternLacks() {
    var problem =
        new Hs71() {
          @Override
          public SparsePattern jacobianPattern() {
            return SparsePattern.of(
                new int[] {0, 0, 0, 0, 1, 1, 1}, new int[] {0, 1, 2, 3, 0, 1, 2});
          }

          @Override
          public void jacobian(double[] x, double[] values) {
            double[] all = new double[8];
            super.jacobian(x, all);
            System.arraycopy(all, 0, values, 0, 7);
          }
        };
    assertThat(Tiller.checkDerivatives(problem, POINT))
        .singleElement()
        .hasToString(
            "the derivative of constraint c[1] by x[3] is not in the pattern, but differences give 10.0");
  }

  @Test
  void namesTheFunctionBehindEachWrongHessianEntry() {
    for (int wrong = 0; wrong < 30; wrong++) {
      int entry = wrong % 10;
      int function = wrong / 10 - 1;
      var problem =
          new Hs71() {
            @Override
            public void hessian(double[] x, double sigma, double[] y, double[] values) {
              super.hessian(x, sigma, y, values);
              values[entry] += 0.01 * (function < 0 ? sigma : y[function]);
            }
          };
      List<DerivativeMismatch> found = Tiller.checkDerivatives(problem);
      assertThat(found).hasSize(1);
      DerivativeMismatch mismatch = found.get(0);
      assertThat(mismatch.kind()).isEqualTo(Kind.HESSIAN);
      assertThat(mismatch.function()).isEqualTo(function);
      assertThat(mismatch.row() * (mismatch.row() + 1) / 2 + mismatch.column()).isEqualTo(entry);
      assertThat(mismatch.supplied() - mismatch.estimated()).isCloseTo(0.01, within(1e-6));
    }
  }

  @Test
  void findsAnIgnoredObjectiveWeight() {
    var problem =
        new Hs71() {
          @Override
          public void hessian(double[] x, double sigma, double[] y, double[] values) {
            super.hessian(x, 1, y, values);
          }
        };
    assertThat(Tiller.checkDerivatives(problem))
        .hasSize(6)
        .allMatch(mismatch -> mismatch.function() == DerivativeMismatch.OBJECTIVE);
  }

  @Test
  void refusesWhatItCannotCheck() {
    assertThatThrownBy(() -> Tiller.checkDerivatives(new Hs71(DerivativeOrder.NONE)))
        .hasMessageContaining("no derivatives to check");
    assertThatThrownBy(() -> Tiller.checkDerivatives(new Hs71(), new double[3]))
        .hasMessage("the point has 3 variables, but the problem has 4");
    assertThatThrownBy(
            () -> Tiller.checkDerivatives(new Hs71(), new double[] {Double.NaN, 1, 1, 1}))
        .hasMessageStartingWith("the objective is NaN");
  }
}
