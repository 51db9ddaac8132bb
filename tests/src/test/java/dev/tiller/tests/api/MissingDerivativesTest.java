package dev.tiller.tests.api;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.solve.Count;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MissingDerivativesTest {
  @ParameterizedTest
  @EnumSource(Method.class)
  void everyMethodDoesWithoutSecondOrFirstDerivatives(Method method) {
    for (DerivativeOrder order : List.of(DerivativeOrder.FIRST, DerivativeOrder.NONE)) {
      for (String hessian : List.of("auto", "lbfgs")) {
        var problem =
            new Hs71(order) {
              @Override
              void visit(String callback, double[] x) {
                assertThat(callback).isNotEqualTo("hessian");
                if (order == DerivativeOrder.NONE) {
                  assertThat(callback).isIn("objective", "constraints");
                }
                assertThat(Arrays.stream(x).allMatch(value -> value >= 1 && value <= 5)).isTrue();
              }
            };
        var options = Options.builder().method(method).set("hessian", hessian).build();
        Result result = Tiller.solve(problem, options);
        assertThat(result.status()).as("%s %s", order, hessian).isEqualTo(Status.OPTIMAL);
        assertThat(result.x()).containsExactly(Hs71.SOLUTION, within(1e-4));
        assertThat(result.secondOrder()).isEqualTo(SecondOrder.NOT_TESTED);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"java", "auto"})
  void limitedMemoryServesWhereADenseMatrixIsRefused(String backend) {
    var model = new Model();
    Variable[] x = model.variables("x", 10_001, v -> v.start(1));
    model.require(sum(x).equalTo(x.length / 2.0));
    model.minimize(sum(x.length, j -> x[j].exp().times(1 + j % 3)));
    var options = Options.builder().backend(backend).set("lbfgs_memory", "3");
    Result result = Tiller.solve(model, options.set("hessian", "lbfgs").build());
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.count(Count.HESSIAN_EVALUATIONS)).isZero();
    assertThat(result.value(x[0]) - result.value(x[2])).isCloseTo(Math.log(3), within(1e-5));
    assertThatThrownBy(() -> Tiller.solve(model, options.set("hessian", "bfgs").build()))
        .hasMessageContaining("not 10001; use lbfgs");
  }

  @Test
  void refusesAnExactHessianThatIsNotThere() {
    var options = Options.builder().set("hessian", "exact").build();
    assertThatThrownBy(() -> Tiller.solve(new Hs71(DerivativeOrder.FIRST), options))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining("supplies no Hessian");
  }

  @Test
  void solvesLambdas() {
    var problem =
        LambdaProblem.maximize(x -> x[0] * x[1], 1, 3)
            .within(0, 10)
            .requireAtMost(x -> x[0] + 2 * x[1], 8)
            .requireAtLeast(x -> x[0], 1);
    Result result = Tiller.solve(problem);
    assertThat(result.x()).containsExactly(new double[] {4, 2}, within(1e-6));
    assertThat(result.multipliers()).containsExactly(new double[] {2, 0}, within(1e-6));
    assertThat(Tiller.solve(problem.requireEqual(x -> x[1], 4)).status())
        .isEqualTo(Status.INFEASIBLE);
    assertThatThrownBy(() -> problem.within(Bounds.free(3)))
        .hasMessage("there are bounds on 3 variables, but the start has 2");
  }

  @Test
  void aVariableOnATinyScaleIsStillSolvedExactly() {
    // One central difference puts the minimum at -3.5e-7; the true one is at 0.
    Result result = Tiller.solve(LambdaProblem.minimize(x -> bowl(x[0] / 2e-5), 1e-5));
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Math.expm1(result.x()[0] / 2e-5) / 2e-5).isCloseTo(0, within(1e-5));
  }

  private static double bowl(double t) {
    return Math.exp(t) - t;
  }

  @Test
  void aSlopeThatRoundOffHidesIsNotCalledOptimal() {
    Result result = Tiller.solve(LambdaProblem.minimize(x -> 1e17 + Math.pow(x[0] - 3, 2), 2));
    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
  }

  @Test
  void aRoundedOutputIsFollowedToItsMinimumAndNotCalledOptimal() {
    List<ToDoubleFunction<double[]>> simulators =
        List.of(
            x -> (float) (1e4 + Math.pow(x[0] - 3, 2)),
            x -> 0.7 * Math.rint(100 * (1 + Math.pow(x[0] - 3, 2))));
    for (ToDoubleFunction<double[]> simulator : simulators) {
      for (double start : new double[] {0.312, 0, 1e-6}) {
        Result result = Tiller.solve(LambdaProblem.minimize(simulator, start));
        assertThat(result.x()[0]).isCloseTo(3, within(0.1));
        assertThat(result.status()).isEqualTo(Status.FEASIBLE);

        var model = new Model();
        Variable x = model.variable("x", v -> v.start(start));
        model.minimize(BlackBox.of("simulator", simulator).apply(x));
        assertThat(Tiller.solve(model).value(x)).isCloseTo(3, within(0.1));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1e9})
  void aBlackBoxWorksOnArgumentsOfAnySize(double unit) {
    var model = new Model();
    Variable x = model.variable("x", v -> v.start(3 * unit));
    model.minimize(BlackBox.of("bowl", a -> unit * bowl(a[0] / unit - 1)).apply(x));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.value(x) / unit).isCloseTo(1, within(1e-6));
  }

  @Test
  void aLargeConstantIsOvercomeByCoarserSteps() {
    Result result = Tiller.solve(LambdaProblem.minimize(x -> 1e7 + Math.cosh(x[0] - 3), 0));
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.x()[0]).isCloseTo(3, within(1e-5));
  }

  @Test
  void anInterruptEndsADifferenceAtOnce() {
    int[] calls = {0};
    var problem =
        LambdaProblem.minimize(
            x -> {
              if (++calls[0] == 10) {
                Thread.currentThread().interrupt();
              }
              return Arrays.stream(x).map(Math::cosh).sum() + x[0];
            },
            new double[100]);
    Result result = Tiller.solve(problem, Options.builder().timeLimit(Duration.ofDays(1)).build());
    assertThat(Thread.interrupted()).isTrue();
    assertThat(result.termination()).isEqualTo(Termination.INTERRUPTED);
    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
    assertThat(calls[0]).isLessThan(20);
  }
}
