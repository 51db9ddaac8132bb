package dev.tiller.internal.method.interior;

import static dev.tiller.model.Expressions.ifThenElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Constraint;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import org.junit.jupiter.api.Test;

/** Models on which other solvers are known to go wrong, under the default options. */
class ReportedFaultsTest {
  private final Model model = new Model();

  private Result solveTo(double objective, double tolerance) {
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(objective, within(tolerance));
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.PASSED);
    return result;
  }

  @Test
  void leavesTheSaddleOnAnEdge() {
    Variable[] x = model.variables("x", 2, v -> v.between(0, 100).start(2));
    model.minimize(x[0].square().plus(x[1].square()).negate());
    model.require(x[0].plus(x[1]).atMost(10));
    solveTo(-100, 1e-4);
  }

  @Test
  void leavesAStationaryStart() {
    model.maximize(model.variable("x", v -> v.between(-1, 1)).square());
    solveTo(1, 1e-6);
  }

  @Test
  void staysAtAStationaryStartWhenAskedNotToTest() {
    model.maximize(model.variable("x", v -> v.between(-1, 1)).square());
    Result result =
        Tiller.solve(model, Options.builder().set(BarrierOptions.SECOND_ORDER, false).build());
    assertThat(result.objective()).isZero();
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.NOT_TESTED);
  }

  @Test
  void doesNotRelaxASteepBound() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(1));
    model.minimize(x.times(1e8).plus(x.square().dividedBy(2)));
    assertThat(solveTo(0, 1e-5).value(x)).isNotNegative();
  }

  @Test
  void solvesWithMoreEqualitiesThanVariables() {
    Variable x = model.variable("x");
    Variable y = model.variable("y");
    model.minimize(x.minus(1).square().plus(y.minus(x.square()).square().times(100)));
    model.require(x.plus(y).equalTo(10));
    model.require(x.times(y).equalTo(20));
    model.require(x.times(y).equalTo(20));
    solveTo(19.372694, 1e-5);
  }

  @Test
  void startsWhereTheJacobianVanishes() {
    Variable x = model.variable("x");
    Variable y = model.variable("y");
    model.minimize(x.minus(5).square().plus(y.minus(8).square()));
    model.require(x.times(y).equalTo(5));
    solveTo(19.013238, 1e-5);
  }

  @Test
  void reportsAnUnboundedLinearProgramAtAFeasiblePoint() {
    Variable[] x = model.variables("x", 2, v -> v.atLeast(0));
    model.minimize(x[0].plus(x[1]).negate());
    model.require(x[0].minus(x[1]).atMost(1));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.UNBOUNDED);
    assertThat(result.value(x[0]) - result.value(x[1])).isLessThanOrEqualTo(1 + 1e-6);
  }

  @Test
  void givesTheShadowPricesOfAMaximization() {
    Variable[] x = model.variables("x", 2, v -> v.atLeast(0));
    model.maximize(x[0].times(3).plus(x[1].times(5)));
    model.require(x[0].atMost(4));
    model.require(x[1].times(2).atMost(12));
    Constraint shared = model.require(x[0].times(3).plus(x[1].times(2)).atMost(18));
    Result result = solveTo(36, 1e-5);
    assertThat(result.multipliers()).containsExactly(new double[] {0, 1.5, 1}, within(1e-6));
    assertThat(result.multiplier(shared)).isCloseTo(1, within(1e-6));
  }

  @Test
  void givesTheMultiplierOfAFixedVariable() {
    Variable x = model.variable("x", v -> v.between(1, 1).start(1));
    Variable y = model.variable("y", v -> v.between(-10, 10).start(1));
    model.minimize(x.times(y.square().plus(3)));
    assertThat(solveTo(3, 1e-7).multiplier(x)).isCloseTo(3, within(1e-6));
  }

  @Test
  void ignoresTheBranchNotTaken() {
    Variable x = model.variable("x");
    model.minimize(ifThenElse(x.atMost(3), x.minus(2).square(), x.minus(2).log().times(2).plus(1)));
    assertThat(solveTo(0, 1e-10).value(x)).isCloseTo(2, within(1e-6));
  }

  @Test
  void doesNotCallTheCentreOfACircleInfeasible() {
    Variable[] x = model.variables("x", 2);
    model.require(x[0].square().plus(x[1].square()).equalTo(1));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Math.hypot(result.value(x[0]), result.value(x[1]))).isCloseTo(1, within(1e-6));
  }

  @Test
  void doesNotLetOneSteepVariableHideAnother() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(1));
    Variable y = model.variable("y", v -> v.start(3));
    model.minimize(x.times(1e6).plus(y.minus(1).cosh()));
    assertThat(solveTo(1, 1e-5).value(y)).isCloseTo(1, within(1e-4));
  }

  @Test
  void certifiesInfeasibilityUnderAnUnboundedObjective() {
    model.require(model.variable("x").square().atMost(-1));
    model.maximize(model.variable("y"));
    assertThat(Tiller.solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void givesUpEarlyOnAConflictTooSlightToCertify() {
    Variable x = model.variable("x", v -> v.between(0, 1));
    model.minimize(x);
    model.require(x.atLeast(1 + 1e-6));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.UNDECIDED);
    assertThat(result.iterations()).isLessThan(500);
  }

  @Test
  void takesNoStepFromASaddleBeyondTheLimit() {
    model.minimize(model.variable("x").square().minus(1).square());
    Result result = Tiller.solve(model, Options.builder().iterationLimit(0).build());
    assertThat(result.iterations()).isZero();
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.FAILED);
  }

  @Test
  void aFaintConstraintStillRestrictsTheCurvature() {
    Variable x = model.variable("x", v -> v.between(-1, 1));
    Variable y = model.variable("y");
    model.minimize(x.square().minus(y.square()));
    model.require(y.times(1e-7).equalTo(0));
    solveTo(0, 1e-10);
  }

  @Test
  void followsAGradientThatOutgrowsItsScaling() {
    Variable x = model.variable("x");
    model.maximize(x.exp());
    model.require(x.atMost(50));
    assertThat(solveTo(Math.exp(50), 1e-6 * Math.exp(50)).value(x)).isCloseTo(50, within(1e-6));
  }

  /** Waechter and Biegler's example, on which line-search barrier methods jam. */
  @Test
  void escapesWhereBarrierStepsJam() {
    Variable x = model.variable("x", v -> v.start(-2));
    Variable[] s = model.variables("s", 2, v -> v.atLeast(0).start(1));
    model.minimize(x);
    model.require(x.square().minus(s[0]).equalTo(1));
    model.require(x.minus(s[1]).equalTo(0.5));
    solveTo(1, 1e-6);
  }
}
