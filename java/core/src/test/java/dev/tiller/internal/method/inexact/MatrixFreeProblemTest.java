package dev.tiller.internal.method.inexact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.problem.Preconditioner;
import dev.tiller.solve.Count;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MatrixFreeProblemTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /**
   * Minimizes the squared distance from (-1, 2, 3, 4), with x0 at least 0, x3 fixed at 1, a free
   * first row, and a sum of at most 4. The solution is (0, 1, 2, 1).
   */
  private static class Projection implements MatrixFreeProblem {
    static final double[] TARGET = {-1, 2, 3, 4};

    String spoiled = "";
    UnaryOperator<Double> damage = value -> Double.NaN;

    private LinearOperator named(String name, LinearOperator operator) {
      return (vector, result) -> {
        operator.apply(vector, result);
        result[1] = name.equals(spoiled) ? damage.apply(result[1]) : result[1];
      };
    }

    @Override
    public Bounds variableBounds() {
      return Bounds.of(
          new double[] {0, -INFINITY, -INFINITY, 1},
          new double[] {INFINITY, INFINITY, INFINITY, 1});
    }

    @Override
    public Bounds constraintBounds() {
      return Bounds.of(new double[] {-INFINITY, -INFINITY}, new double[] {INFINITY, 4});
    }

    @Override
    public void start(double[] x) {
      Arrays.fill(x, -5);
    }

    @Override
    public double objective(double[] x) {
      assertThat(x[0]).isNotNegative();
      assertThat(x[3]).isOne();
      double sum = 0;
      for (int j = 0; j < 4; j++) {
        sum += (x[j] - TARGET[j]) * (x[j] - TARGET[j]) / 2;
      }
      return sum;
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
      Arrays.setAll(gradient, j -> x[j] - TARGET[j]);
    }

    @Override
    public void constraints(double[] x, double[] values) {
      Arrays.fill(values, Arrays.stream(x).sum());
    }

    @Override
    public JacobianOperator jacobian(double[] x) {
      LinearOperator ones = (vector, result) -> Arrays.fill(result, Arrays.stream(vector).sum());
      return new JacobianOperator(named("Jacobian", ones), named("Jacobian's transpose", ones));
    }

    @Override
    public LinearOperator hessian(double[] x, double objectiveWeight, double[] weights) {
      return named(
          "Hessian", (vector, result) -> Arrays.setAll(result, j -> objectiveWeight * vector[j]));
    }

    /** The exact inverse, by the Schur complement of the one row that counts. */
    @Override
    public Optional<Preconditioner> preconditioner() {
      return Optional.of(
          matrix -> {
            assertThat(matrix.dualDiagonal()[0]).isEqualTo(1e20);
            double[] inverse =
                Arrays.stream(matrix.primalDiagonal())
                    .map(p -> 1 / (p + matrix.objectiveWeight()))
                    .toArray();
            double schur = Arrays.stream(inverse).sum() + matrix.dualDiagonal()[1];
            return named(
                "preconditioner",
                (vector, result) -> {
                  double sum = -vector[5];
                  for (int j = 0; j < 4; j++) {
                    sum += inverse[j] * vector[j];
                  }
                  double y = sum / schur;
                  Arrays.setAll(result, k -> k < 4 ? inverse[k] * (vector[k] - y) : k == 5 ? y : 0);
                });
          });
    }
  }

  @Test
  void anExactPreconditionerTakesOneKrylovStepDespiteBoundsSlacksAndFixedVariables() {
    Result result = Tiller.solve(new Projection());

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.method()).isEqualTo(Method.INEXACT);
    assertThat(result.x()).containsExactly(new double[] {0, 1, 2, 1}, within(1e-6));
    assertThat(result.multipliers()).containsExactly(new double[] {0, -1}, within(1e-6));
    assertThat(result.count(Count.KRYLOV_ITERATIONS)).isEqualTo(result.iterations());
    assertThat(result.count(Count.FACTORIZATIONS)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Jacobian", "Jacobian's transpose", "Hessian", "preconditioner"})
  void namesAnOperatorThatReturnsNaN(String operator) {
    var problem = new Projection();
    problem.spoiled = operator;
    Result result = Tiller.solve(problem);

    assertThat(result.termination()).isEqualTo(Termination.EVALUATION_ERROR);
    assertThat(result.isOptimal()).isFalse();
    assertThat(result.message())
        .containsPattern("with the " + operator + " is NaN for \\w+ [xc]\\[1]");
  }

  @Test
  void refusesATransposeThatDoesNotMatch() {
    var problem = new Projection();
    problem.spoiled = "Jacobian's transpose";
    problem.damage = value -> 1.01 * value;

    assertThatExceptionOfType(InvalidProblemException.class)
        .isThrownBy(() -> Tiller.solve(problem))
        .withMessageContaining("transpose does not match");
    Options unchecked =
        Options.builder().set("check_operators", "false").set("iteration_limit", "1").build();
    assertThat(Tiller.solve(problem, unchecked).iterations()).isOne();
  }

  @Test
  void refusesAnUnsymmetricHessian() {
    var problem =
        new Projection() {
          @Override
          public LinearOperator hessian(double[] x, double objectiveWeight, double[] weights) {
            return (vector, result) -> Arrays.setAll(result, j -> vector[j] + vector[0]);
          }
        };

    assertThatExceptionOfType(InvalidProblemException.class)
        .isThrownBy(() -> Tiller.solve(problem))
        .withMessageContaining("Hessian is not symmetric");
  }

  @ParameterizedTest
  @ValueSource(strings = {"method=pipal", "preconditioner=diagonal", "penalized_bounds=true"})
  void refusesOptionsThatNeedMatrices(String setting) {
    String[] parts = setting.split("=", -1);
    Options options = Options.builder().set(parts[0], parts[1]).build();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tiller.solve(new Projection(), options))
        .withMessageContainingAll(parts[0], "matrix-free");
  }

  @Test
  void anyModelCanBeSeenByItsProducts() {
    Result result =
        Tiller.solve(MatrixFreeProblem.of(InexactMethodTest.boxedProduct().toProblem()));

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(17.0140173, within(1e-5));
  }

  @Test
  void maximizesASteepObjectiveWithNoConstraints() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.atLeast(0).start(9));
    Variable fixed = model.variable("fixed", v -> v.fixed(0));
    model.maximize(x.log().minus(x.dividedBy(2)).times(1e6).plus(fixed.sqrt()));
    Result result = Tiller.solve(MatrixFreeProblem.of(model.toProblem()));

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.x()[0]).isCloseTo(2, within(1e-8));
  }
}
