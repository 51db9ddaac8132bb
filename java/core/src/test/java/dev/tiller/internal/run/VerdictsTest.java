package dev.tiller.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.Tiller;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import dev.tiller.solve.WarmStart;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Extreme scales must not pass for optimality, infeasibility or unboundedness. */
class VerdictsTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");

  private Result solve(Method method) {
    return Tiller.solve(model, Options.builder().method(method).iterationLimit(300).build());
  }

  @ParameterizedTest
  @EnumSource
  void aTinyCoefficientIsNotInfeasible(Method method) {
    model.require(x.times(1e-7).equalTo(1));
    assertThat(solve(method).value(x)).isCloseTo(1e7, withinPercentage(1e-3));
  }

  @ParameterizedTest
  @EnumSource
  void aHugeCoefficientAtItsBoundIsNotInfeasible(Method method) {
    x.setBounds(1, 2);
    model.require(x.times(1e6).atMost(y));
    model.minimize(y);
    assertThat(solve(method).objective()).isCloseTo(1e6, withinPercentage(1e-3));
  }

  @Test
  void aGentleSlopeIsNotInfeasible() {
    x.setBounds(1, INFINITY);
    model.require(x.log().atLeast(15));
    model.minimize(x);
    assertThat(solve(Method.AUTO).objective()).isCloseTo(Math.exp(15), withinPercentage(1e-2));
  }

  @Test
  void aFlatStartIsNotInfeasible() {
    model.require(x.pow(3).equalTo(1));
    model.minimize(x.square());
    assertThat(solve(Method.AUTO).value(x)).isCloseTo(1, within(1e-6));
  }

  @ParameterizedTest
  @EnumSource
  void aHugeObjectiveIsNotUnbounded(Method method) {
    x.setBounds(-1, 1);
    model.minimize(x.times(1e21));
    Result result = solve(method);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.value(x)).isCloseTo(-1, within(1e-5));
  }

  @Test
  void aFarMinimumIsNotUnbounded() {
    model.minimize(x.square().minus(x.times(2e11)));
    assertThat(solve(Method.AUTO).value(x)).isCloseTo(1e11, withinPercentage(1e-4));
  }

  @Test
  void aRayAlongAnEqualityIsUnboundedAtAFeasiblePoint() {
    model.require(x.minus(y.times(3)).equalTo(1));
    model.maximize(x.plus(y));
    Result result = solve(Method.AUTO);
    assertThat(result.status()).isEqualTo(Status.UNBOUNDED);
    assertThat(result.residuals().violation()).isLessThan(1e-6);
  }

  @ParameterizedTest
  @EnumSource
  void aPoleIsNotOptimal(Method method) {
    x.setBounds(0, 1);
    x.setStart(0.5);
    model.maximize(x.pow(-1));
    assertThat(solve(method).status()).isIn(Status.FEASIBLE, Status.UNBOUNDED);
  }

  @ParameterizedTest
  @EnumSource
  void aWildStartExcusesNoViolation(Method method) {
    x.setStart(300);
    y.setBounds(1, 2);
    model.require(x.exp().minus(y.square()).atMost(0));
    model.require(x.exp().times(y).equalTo(3));
    Result result = solve(method);
    assertThat(result.isFeasible()).isEqualTo(result.residuals().violation() < 1e-5);
  }

  @ParameterizedTest
  @EnumSource
  void theLastNumberBeforeAPoleIsNoMinimum(Method method) {
    x.setBounds(0.5, 10);
    model.minimize(x.minus(0.5).log().minus(x.minus(3).square()));
    assertThat(solve(method).status()).isNotEqualTo(Status.OPTIMAL);
  }

  /** Far along x = -y, the terms are so large that both equations seem to hold. */
  @Test
  void hugeTermsRefuteNoCertificate() {
    x.setStart(1e4);
    y.setStart(1e4);
    model.require(x.pow(3).plus(y.pow(3)).equalTo(1));
    model.require(x.pow(3).plus(y.pow(3)).equalTo(2));
    model.minimize(x.square().plus(y.square()));
    assertThat(Tiller.solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  /** Problem 13 of Hock and Schittkowski, where a violation of 1e-9 buys 2e-3 of the objective. */
  @Test
  void aCuspIsFollowedToItsTip() {
    x.setBounds(0, INFINITY);
    y.setBounds(0, INFINITY);
    model.require(x.negate().plus(1).pow(3).atLeast(y));
    model.minimize(x.minus(2).square().plus(y.square()));
    Result result = solve(Method.PIPAL);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(1, within(2e-3));
  }

  @Test
  void aSteepVariableDoesNotHideAnother() {
    x.setBounds(0, INFINITY);
    model.minimize(x.times(1e8).plus(y.minus(1).square()));
    var atOrigin = Options.builder().warmStart(WarmStart.of(new double[2], new double[0]));
    assertThat(Tiller.solve(model, atOrigin.iterationLimit(0).build()).status())
        .isEqualTo(Status.FEASIBLE);
  }

  @Test
  void anInfiniteSlopeOfAFixedVariableDoesNotHideAnother() {
    x.setBounds(0, 0);
    model.minimize(x.sqrt().plus(y.minus(1).square()));
    assertThat(Tiller.solve(model, Options.builder().iterationLimit(0).build()).status())
        .isEqualTo(Status.FEASIBLE);
  }

  @Test
  void aWarmStartLeavesABoundWithAnInfiniteSlope() {
    x.setBounds(0, INFINITY);
    model.minimize(x.minus(x.sqrt()));
    var atOrigin = Options.builder().warmStart(WarmStart.of(new double[2], new double[0]));
    assertThat(Tiller.solve(model, atOrigin.build()).value(x)).isCloseTo(0.25, within(1e-5));
  }

  @Test
  void aLimitAfterLeavingASaddleReturnsTheLowerPoint() {
    model.minimize(x.square().minus(1).square());
    Result result = Tiller.solve(model, Options.builder().iterationLimit(1).build());
    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
    assertThat(result.objective()).isLessThan(1);
  }

  /** The start passes the first-order test, and the way down is long and spread over all of z. */
  @Test
  void aWideSaddleIsLeftForGood() {
    Variable[] z = model.variables("z", 2000, v -> v.between(-1, 1));
    model.require(Expressions.sum(z).times(1e-3).equalTo(x));
    model.minimize(x.square().negate());
    assertThat(solve(Method.AUTO).objective()).isCloseTo(-4, within(1e-5));
  }

  @Test
  void anInfiniteConstraintValueIsNotFeasible() {
    var problem = LambdaProblem.minimize(v -> 0, 1).requireAtLeast(v -> INFINITY, 0);
    assertThat(Tiller.solve(problem).status()).isEqualTo(Status.UNDECIDED);
  }

  @Test
  void theSecondOrderVerdictBelongsToTheReturnedPoint() {
    model.minimize(x.square().minus(1).square()); // a maximum at the start, minima at -1 and 1
    for (int limit = 0; limit < 20; limit++) {
      Result result = Tiller.solve(model, Options.builder().iterationLimit(limit).build());
      boolean atMinimum = Math.abs(result.value(x)) > 0.9;
      assertThat(result.secondOrder())
          .as("limit %d", limit)
          .isNotEqualTo(atMinimum ? SecondOrder.FAILED : SecondOrder.PASSED);
    }
  }
}
