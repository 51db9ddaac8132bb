package dev.tiller.tests.api;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.model.Variable;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models whose start or round-off suggests sizes that are far from those of the solution. */
class MisleadingSizesTest {
  private final Model model = new Model();

  private static void assertOptimum(Result result, double objective) {
    assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(objective, withinPercentage(1e-3));
  }

  @Test
  void constantsThatBalanceUpToRoundOffAreNoConflict() {
    Variable x = model.variable("x", v -> v.atLeast(0));
    model.require(x.plus(0.1).plus(0.2).equalTo(0.3));
    model.minimize(x.plus(1));
    assertOptimum(Tiller.solve(model), 1);
  }

  @Test
  void aBudgetThatParametersUseUpIsFeasibleUntilItIsOverdrawn() {
    Variable[] x = model.variables("x", 2, v -> v.atLeast(0));
    Parameter[] money = model.parameters("money", 0.1, 0.2, 0.3);
    model.require(sum(x[0], x[1], money[0], money[1]).atMost(money[2]));
    model.maximize(x[0].plus(1));
    try (var solver = new Solver(model)) {
      assertOptimum(solver.solve(), 1);
      money[2].setValue(0.3 - 1e-9);
      assertThat(solver.solve().status()).isEqualTo(Status.INFEASIBLE);
      money[2].setValue(0.8);
      assertOptimum(solver.solve(), 1.5);
    }
  }

  @Test
  void aSmallLimitBesideTermsThatCancelExactlyIsKept() {
    Variable x = model.variable("x", v -> v.atLeast(0));
    Parameter[] p = model.parameters("p", 1e13, 1e13);
    model.require(x.plus(p[0].minus(p[1])).atLeast(1e-3));
    model.minimize(x);
    assertOptimum(Tiller.solve(model), 1e-3);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1e9, 1e12})
  void aQuarticIsFollowedAllTheWayDownFromAWildStart(double start) {
    model.minimize(model.variable("x", v -> v.start(start)).pow(4).plus(1));
    assertOptimum(Tiller.solve(model), 1);
  }

  @Test
  void aPointThatPassedByTheSizesOfAWildStartGivesWayToALowerOne() {
    var problem =
        LambdaProblem.minimize(x -> Math.pow(x[0] - 2, 2) + Math.pow(x[1] - 1, 2), 1e12, 1e12)
            .requireAtMost(x -> x[0] + x[1], 1);
    assertOptimum(Tiller.solve(problem), 2);
  }

  @Test
  void aCountOfMoleculesThatARowLimitsIsNotUnbounded() {
    Variable molecules = model.variable("molecules", v -> v.atLeast(0).start(1));
    model.require(molecules.times(1e-23).atMost(2));
    model.maximize(molecules);
    assertOptimum(Tiller.solve(model), 2e23);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-11, 1e-13})
  void theBarrierOfAVariableWithATinyUnitLeavesNoErrorBehind(double unit) {
    Variable x = model.variable("x", v -> v.atLeast(0).start(unit).nominal(unit));
    Variable y = model.variable("y", v -> v.start(2));
    model.require(x.minus(y.square().times(1e6 * unit)).equalTo(0));
    model.minimize(y.minus(1).square().plus(90));
    Result result = Tiller.solve(model);

    assertOptimum(result, 90);
    assertThat(result.residuals().optimality()).isLessThan(1e-7);
  }

  /** The high powers of a small t suggest coefficients of 1e20 and more, where they are near 1. */
  @ParameterizedTest
  @ValueSource(ints = {22, 24, 26, 28, 30})
  void aPolynomialAboveASineIsNotJudgedByItsFaintestRows(int terms) {
    Variable[] c = model.variables("c", terms);
    for (int i = 0; i <= 100; i++) {
      double t = i / 100.0;
      model.require(Expressions.sum(terms, k -> c[k].times(Math.pow(t, k))).atLeast(Math.sin(t)));
    }
    model.minimize(
        Expressions.sum(terms, k -> c[k].square().dividedBy(2).plus(c[k]).dividedBy(k + 1)));
    Result result = Tiller.solve(model);

    assertThat(result.isOptimal()).isTrue();
    assertThat(result.objective()).isCloseTo(0.5756, within(2e-4));
  }

  @Test
  void sizesThatGrowWithTheIteratesDoNotHideADivergence() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(1));
    Variable y = model.variable("y", v -> v.start(1));
    model.require(x.times(y).equalTo(1));
    model.maximize(x);
    assertThat(Tiller.solve(model).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void sizesFromFarOutOnAHyperbolaMakeNoPointOfItOptimal() {
    var random = new Random(1);
    for (int draw = 0; draw < 40; draw++) {
      var curve = new Model();
      Variable x =
          curve.variable("x", v -> v.atLeast(0).start(Math.exp(3 * random.nextGaussian())));
      Variable y = curve.variable("y", v -> v.start(Math.exp(3 * random.nextGaussian())));
      curve.require(x.pow(1 + draw % 2).times(y).equalTo(1));
      curve.maximize(x.times(Math.exp(3 * random.nextGaussian())));
      Options options = Options.builder().set("iteration_limit", "500").build();
      assertThat(Tiller.solve(curve, options).isOptimal()).as("draw %d", draw).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-6, 1e-9})
  void aStartOfZeroIsNotPushedPastAFastDecay(double lifetime) {
    Variable t = model.variable("t", v -> v.between(0, 1));
    model.maximize(t.times(t.dividedBy(-lifetime).exp()));
    assertOptimum(Tiller.solve(model), lifetime / Math.E);
  }

  @Test
  void aGuardedLogarithmIsNoDecay() {
    Variable x = model.variable("x", v -> v.atLeast(0));
    model.maximize(x.plus(1e-12).log().minus(x));
    assertOptimum(Tiller.solve(model), -1);
  }

  /** The objective is a billionth of its terms, and the barrier must not be left in its digits. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 3e-10, 1e-10})
  void traceIsResolvedWhereTheObjectiveCancels(double trace) {
    var mixture = new Model();
    Variable[] x = mixture.variables("x", 3, v -> v.between(1e-30, 1).start(1.0 / 3));
    mixture.require(x[0].plus(x[1]).plus(x[2]).equalTo(1));
    mixture.require(x[0].plus(x[1].times(3)).equalTo(trace));
    mixture.minimize(x[0].xlogx().plus(x[1].xlogx()).plus(x[2].xlogx()).plus(x[1].times(5)));

    Result result = Tiller.solve(mixture);

    // The second species is left with less than the cube of the trace.
    double least = trace * Math.log(trace) + (1 - trace) * Math.log1p(-trace);
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.objective()).isCloseTo(least, within(-1e-4 * least));
  }
}
