package dev.tiller.tests.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.Tiller;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Constraint;
import dev.tiller.model.Expression;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Small models in physical units, each of a kind that tolerances with floors of 1 get wrong. */
class ExtremeUnitsTest {
  private final Model model = new Model();

  private Result optimum() {
    Result result = Tiller.solve(model);
    assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
    return result;
  }

  @Test
  void aTinyPriceOnAHugeQuantity() {
    model.maximize(model.variable("x", v -> v.between(0, 4e8)).times(3e-8));
    assertThat(optimum().objective()).isCloseTo(12, within(1e-5));
  }

  @Test
  void aLinearChainWithAHugeGainIsFeasible() {
    Variable p = model.variable("p", v -> v.atLeast(0));
    Variable q = model.variable("q", v -> v.atLeast(0));
    model.require(p.equalTo(q.times(1e8)));
    model.require(q.atLeast(1e-3));
    model.minimize(p);
    assertThat(optimum().objective()).isCloseTo(1e5, withinPercentage(1e-3));
  }

  @Test
  void theIonProductOfWater() {
    Variable h = model.variable("h", v -> v.atLeast(0).start(1e-7));
    Variable oh = model.variable("oh", v -> v.atLeast(0).start(1e-7));
    model.require(h.times(oh).equalTo(1e-14));
    model.require(oh.minus(h).equalTo(1e-4));
    assertThat(-Math.log10(optimum().value(h))).isCloseTo(10, within(1e-4));
  }

  @Test
  void aShortfallOfMicrolitresIsProvenInfeasible() {
    Variable[] q = model.variables("q", 2, v -> v.between(0, 1e-6));
    model.require("demand", q[0].plus(q[1]).atLeast(2.4e-6));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.isInfeasibilityProven()).isTrue();
    assertThat(result.message()).doesNotContain("locally");
    assertThat(result.conflicts())
        .extracting(Conflict::name)
        .containsExactlyInAnyOrder("demand", "q[0]", "q[1]");
  }

  @Test
  void soIsOneOfFemtomoles() {
    Variable[] q = model.variables("q", 2, v -> v.between(0, 1e-15));
    model.require(q[0].plus(q[1]).atLeast(2.4e-15));
    assertThat(Tiller.solve(model).isInfeasibilityProven()).isTrue();
  }

  @Test
  void aLimitThatIsOnlyRoundOffIsNoConflict() {
    Variable[] x = model.variables("x", 2, v -> v.atLeast(0));
    model.require(x[0].plus(x[1]).atMost(0.3 - 0.1 - 0.2));
    model.minimize(x[0].minus(x[1]).plus(1));
    assertThat(optimum().objective()).isCloseTo(1, within(1e-6));
  }

  @Test
  void aMinuteTooFewIsAConflictEvenInEpochSeconds() {
    Variable[] t = model.variables("t", 2, v -> v.between(1.7e9, 1.7e9 + 100));
    model.require(t[1].minus(t[0]).atLeast(160));
    model.minimize(t[1].minus(t[0]));
    assertThat(Tiller.solve(model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void aCurvedConflictIsOnlyLocalEvidence() {
    Variable x = model.variable("x", v -> v.start(1e-6));
    model.require(x.square().atMost(-1e-12));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.isInfeasibilityProven()).isFalse();
    assertThat(result.message()).startsWith("locally infeasible");
  }

  @Test
  void aStartOfMicrosecondsIsNotPushedOntoAPlateau() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(4e-6));
    model.minimize(x.dividedBy(-2e-6).exp().minus(0.5).square());
    assertThat(optimum().value(x)).isCloseTo(2e-6 * Math.log(2), withinPercentage(1e-2));
  }

  @Test
  void aGradientThatOnlyRoundOffKeepsLargeIsZero() {
    Variable x = model.variable("x");
    double[] y = {2.1e3, 3.9e3, 6.2e3, 7.8e3, 10.1e3};
    model.minimize(Expressions.sum(5, k -> x.times(1e9 * (k + 1)).minus(y[k]).square()));
    assertThat(optimum().value(x)).isCloseTo(110.2e3 / 55e9, withinPercentage(1e-6));
  }

  @Test
  void inOrdinaryUnitsSuchAnOptimumGetsANote() {
    Variable x = model.variable("x", v -> v.start(1));
    model.minimize(x.square().minus(2).square().times(1e14));
    Result result = optimum();
    assertThat(result.value(x)).isCloseTo(Math.sqrt(2), within(1e-12));
    assertThat(result.notes()).anyMatch(note -> note.contains("round-off"));
  }

  @Test
  void constantsOnBothSidesCancel() {
    Variable x = model.variable("x");
    Variable y = model.variable("y");
    model.minimize(x.minus(1).square().plus(y.minus(2).square()));
    Constraint sum = model.require(x.plus(y).plus(1e10).atLeast(1e10 + 5));
    model.require(x.minus(y).plus(1e10).equalTo(1e10 + 1));
    Result result = optimum();
    assertThat(result.objective()).isCloseTo(4, within(1e-6));
    assertThat(result.constraintValues()[sum.index()]).isCloseTo(1e10 + 5, within(1e-5));
  }

  /** With one common factor, the optimum has a closed form. */
  @Test
  void manyTinyProductsDoNotAddUpToAWrongPortfolio() {
    int n = 1000;
    var random = new SplittableRandom(7);
    double[] variance = random.doubles(n, 1e-4, 4e-4).toArray();
    double[] beta = random.doubles(n, 0.5, 1.5).toArray();
    Variable[] w = model.variables("w", n, v -> v.atLeast(0));
    Variable market = model.variable("market");
    model.require(Expressions.sum(w).equalTo(1));
    model.require(Expressions.sum(n, j -> w[j].times(beta[j])).equalTo(market));
    Expression own = Expressions.sum(n, j -> w[j].square().times(variance[j]));
    model.minimize(own.plus(market.square().times(1e-4)));

    // The weights are in proportion to max(0, 1 - beta / limit) / variance, at this fixed point.
    double low = 0.5;
    double high = 1.5;
    double[] exact = new double[n];
    for (int k = 0; k < 60; k++) {
      double limit = (low + high) / 2;
      double exposure = 0;
      for (int j = 0; j < n; j++) {
        exact[j] = Math.max(0, limit - beta[j]) / variance[j];
        exposure += 1e-4 * beta[j] * exact[j];
      }
      low = exposure < 1 ? limit : low;
      high = exposure < 1 ? high : limit;
    }
    double total = Arrays.stream(exact).sum();
    Arrays.setAll(exact, j -> exact[j] / total);
    Result result = optimum();
    double[] best = Arrays.copyOf(exact, n + 1);
    Arrays.setAll(beta, j -> beta[j] * exact[j]);
    best[n] = Arrays.stream(beta).sum();
    assertThat(result.objective())
        .isCloseTo(model.objective().valueAt(best), withinPercentage(1e-4));
    assertThat(result.values(w)).containsExactly(exact, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-8, 1e8})
  void aGentleParabolaIsFollowedToItsBottom(double size) {
    Variable x = model.variable("x");
    model.minimize(x.minus(size).square().times(size < 1 ? 1 : 1e-16));
    assertThat(optimum().value(x)).isCloseTo(size, withinPercentage(1e-3));
  }

  @Test
  void aTinyRowIsNotSatisfiedByDefault() {
    Variable x = model.variable("x", v -> v.start(1));
    model.require(x.square().times(1e-8).equalTo(2e-8));
    assertThat(optimum().value(x)).isCloseTo(Math.sqrt(2), within(1e-6));
  }

  @Test
  void aTinyDiscIsNotWidened() {
    Variable x = model.variable("x");
    Variable y = model.variable("y");
    model.require(x.square().plus(y.square()).atMost(1e-10));
    model.maximize(x.plus(y).times(1e5));
    assertThat(optimum().objective()).isCloseTo(Math.sqrt(2), within(1e-5));
  }

  @Test
  void aLogarithmThatFlattensIsNotOptimal() {
    model.maximize(model.variable("x", v -> v.atLeast(1)).log());
    assertThat(Tiller.solve(model).status()).isIn(Status.UNBOUNDED, Status.FEASIBLE);
  }

  @Test
  void anUnstablePlantIsFeasibleHoweverFarItRuns() {
    Variable[] x = model.variables("x", 31);
    Variable[] u = model.variables("u", 30, v -> v.between(-1, 1));
    model.require(x[0].equalTo(10));
    model.require("step", 30, k -> x[k + 1].equalTo(x[k].times(2).plus(u[k])));
    model.minimize(Expressions.sum(31, k -> x[k].square()));
    assertThat(optimum().value(x[30])).isCloseTo(9 * 0x1p30 + 1, withinPercentage(1e-3));
  }

  /**
   * A long chain of second differences magnifies each row's tolerance into a far better objective.
   */
  @Test
  void violationsWithinTheToleranceBuyNoObjective() {
    int n = 2000;
    Variable[] x = model.variables("x", n);
    model.require("convex", n - 2, k -> x[k].minus(x[k + 1].times(2)).plus(x[k + 2]).atLeast(0));
    double[] concave = new double[n];
    Arrays.setAll(concave, j -> -Math.pow(j / (n - 1.0) - 0.5, 2));
    model.minimize(Expressions.sum(n, j -> x[j].minus(concave[j]).square()));
    double mean = Arrays.stream(concave).average().orElseThrow();
    double best = Arrays.stream(concave).map(c -> (c - mean) * (c - mean)).sum();
    assertThat(optimum().objective()).isCloseTo(best, withinPercentage(1e-3));
  }

  @Test
  void aBlackBoxTakesArgumentsOfAMillionth() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(4e-6));
    model.minimize(BlackBox.of("decay", v -> Math.pow(Math.exp(-v[0] / 2e-6) - 0.5, 2)).apply(x));
    assertThat(optimum().value(x)).isCloseTo(2e-6 * Math.log(2), withinPercentage(1e-2));
  }

  @Test
  void extremeSizesAreNamed() {
    Variable pressure = model.variable("pressure", v -> v.start(2e9));
    Variable level = model.variable("level", v -> v.start(3));
    model.require("balance", pressure.equalTo(level.times(1e9)));
    model.minimize(level.minus(1).square());
    assertThat(optimum().notes())
        .anySatisfy(
            note ->
                assertThat(note)
                    .contains("variable pressure (2e+09)", "constraint balance")
                    .doesNotContain("level"));
  }

  @Test
  void aRunThatClaimsNothingNamesWhatIsInDoubt() {
    Variable settled = model.variable("settled", v -> v.start(1));
    Variable far = model.variable("far", v -> v.start(5));
    model.minimize(settled.minus(1).square().plus(far.minus(1).pow(4)));
    Options none = Options.builder().iterationLimit(0).build();
    assertThat(Tiller.solve(model, none).message()).contains("in doubt for variable far");

    model.require("loose", settled.times(far).times(1e6).equalTo(5.1e6));
    model.require("trace", settled.times(far).times(1e-9).equalTo(1e-9));
    assertThat(Tiller.solve(model, none).message()).contains("is in constraint trace");
  }
}
