package dev.tiller.model;

import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.max;
import static dev.tiller.model.Expressions.min;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Sensitivity;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Models with abs, min, max and norms, which lifting makes smooth. */
class KinkTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");

  private static void assertSolves(Result result, double objective, double... point) {
    assertThat(result.isOptimal()).as(result.summary()).isTrue();
    assertThat(result.objective()).isCloseTo(objective, within(1e-6 * Math.max(1, objective)));
    assertThat(result.x()).containsExactly(point, within(1e-5));
    assertThat(result.iterations()).isLessThan(60);
  }

  private static boolean isLifted(Result result) {
    return result.notes().stream().anyMatch(note -> note.startsWith("new variables"));
  }

  /** The line 1 + 2t through five points, of which the last is 10 too high. */
  private Expression[] residuals() {
    var residuals = new Expression[5];
    Arrays.setAll(residuals, t -> x.plus(y.times(t)).minus(1 + 2 * t + (t == 4 ? 10 : 0)));
    return residuals;
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void leastAbsoluteDeviationsIgnoreAnOutlier(Method method) {
    Expression[] r = residuals();
    model.minimize(sum(5, t -> r[t].abs()).plus(r[0].abs()).plus(r[3].abs()));
    Result result = Tiller.solve(model, Options.builder().method(method).build());
    assertSolves(result, 10, 1, 2);
    assertThat(result.multipliers()).isEmpty();
    assertThat(result.boundMultipliers()).hasSize(2);
    assertThat(result.notes()).contains(Lifter.ON_KINK);
  }

  @Test
  void aMinimaxFitEquioscillates() {
    model.minimize(max(Arrays.stream(residuals()).map(Expression::abs).toArray(Expression[]::new)));
    assertSolves(Tiller.solve(model), 3.75, -2.75, 4.5);
  }

  @Test
  void aMinimumIsMaximized() {
    Constraint budget = model.require(x.plus(y).atMost(6));
    model.maximize(min(x, y.times(2), Expressions.constant(9)));
    Result result = Tiller.solve(model);
    assertSolves(result, 4, 4, 2);
    assertThat(result.multiplier(budget)).isCloseTo(2.0 / 3, within(1e-6));
  }

  @Test
  void aKinkInAConstraintKeepsItsValueAndMultiplier() {
    Constraint ball = model.require(x.abs().plus(y.abs()).atMost(1));
    Constraint slack = model.require(max(x, y).plus(y.abs()).atMost(50));
    model.minimize(x.minus(3).square().plus(y.minus(0.5).square()));
    Result result = Tiller.solve(model);
    assertSolves(result, 4.25, 1, 0);
    assertThat(result.constraintValues()).containsExactly(new double[] {1, 1}, within(1e-6));
    assertThat(result.multiplier(ball)).isCloseTo(-4, within(1e-5));
    assertThat(result.multiplier(slack)).isCloseTo(0, within(1e-6));
  }

  @Test
  void hingesNestAndPiecewiseLinearCostsAreLifted() {
    Expression deadBand = max(x.minus(3).abs().minus(1), Expressions.constant(0));
    Expression tariff =
        Expressions.piecewiseLinear(y, new double[] {1, 2}, new double[] {-2, 1, 5});
    model.minimize(deadBand.plus(x.times(0.5)).plus(tariff));
    assertSolves(Tiller.solve(model), -1, 2, 1);
  }

  @Test
  void aSumOfDistancesEndsOnOneOfThePoints() {
    Expression toHeavy = x.minus(1).square().plus(y.minus(2).square()).sqrt();
    model.minimize(toHeavy.times(3).plus(x.minus(4).square().plus(y.minus(6).square()).sqrt()));
    Result result = Tiller.solve(model);
    assertSolves(result, 5, 1, 2);
    assertThat(result.notes()).contains(Lifter.ON_KINK);
  }

  @Test
  void aSolutionOffItsKinksHasOrdinaryMultipliers() {
    model.require(x.square().plus(y.square()).sqrt().atMost(1));
    model.minimize(x.minus(3).square().plus(y.minus(4).square()).plus(x.plus(1).abs().times(1e-9)));
    Result result = Tiller.solve(model);
    assertSolves(result, 16, 0.6, 0.8);
    assertThat(result.notes()).doesNotContain(Lifter.ON_KINK);
  }

  @Test
  void otherPositionsAreLeftAlone() {
    x.setStart(0.5);
    model.require(x.abs().equalTo(2));
    model.require(x.times(x.abs()).atMost(9));
    model.require(ifThenElse(x.lessThan(0), x.negate().log().abs(), x).atMost(9));
    model.minimize(y.minus(1).abs().square().minus(x.abs()));
    Result result = Tiller.solve(model);
    assertSolves(result, -2, 2, 1);
    assertThat(isLifted(result)).isFalse();
  }

  @Test
  void aParameterThatChangesSignChangesWhatIsLifted() {
    Parameter weight = model.parameter("weight", 4);
    x.setStart(2);
    model.minimize(weight.times(x.abs()).plus(x.minus(1).square()).plus(y.square()));
    try (var solver = new Solver(model)) {
      for (double value : new double[] {4, -2, 0, 1, 4}) {
        weight.setValue(value);
        double best = Math.max(0, 1 - value / 2);
        Result result = solver.solve();
        assertSolves(result, value * best + Math.pow(best - 1, 2), best, 0);
        assertThat(isLifted(result)).isEqualTo(value > 0);
      }
    }
  }

  @Test
  void aLimitThatChangesSidesChangesWhatIsLifted() {
    x.setStart(1);
    Constraint size = model.require(x.abs().atMost(2));
    model.minimize(x.minus(3).square().plus(y.square()));
    try (var solver = new Solver(model)) {
      assertSolves(solver.solve(), 1, 2, 0);
      size.setBounds(5, 6);
      assertSolves(solver.solve(), 4, 5, 0);
    }
  }

  @Test
  void sensitivitiesAreInTheUsersVariables() {
    Parameter target = model.parameter("target", 3);
    Constraint ball = model.require(x.abs().plus(y.abs()).atMost(target.times(0.5)));
    model.minimize(x.minus(target).square().plus(y.minus(0.5).square()));
    try (var solver = new Solver(model)) {
      assertSolves(solver.solve(), 2.5, 1.5, 0);
      Sensitivity change = solver.sensitivity(target);
      assertThat(change.x()).containsExactly(new double[] {0.5, 0}, within(1e-6));
      assertThat(change.multipliers()).hasSize(1);
      assertThat(change.multiplier(ball)).isCloseTo(-1, within(1e-6));
      model.require(x.atMost(1));
      assertThatIllegalStateException().isThrownBy(() -> solver.sensitivity(target));
    }
  }

  @Test
  void warmStartsAndListenersAreInTheUsersVariables() {
    Expression[] r = residuals();
    Expression cost = sum(5, t -> r[t].abs()).plus(max(x, y)).plus(x.square());
    model.minimize(cost);
    List<Double> errors = new ArrayList<>();
    Options watched =
        Options.builder()
            .listener(
                step -> errors.add(step.objective() - cost.valueAt(step.x()) + step.x().length - 2))
            .build();
    try (var solver = new Solver(model, watched)) {
      Result cold = solver.solve();
      assertThat(solver.solve(cold.asWarmStart()).iterations()).isLessThanOrEqualTo(1);
      Result elsewhere =
          Tiller.solve(model, Options.builder().warmStart(cold.asWarmStart()).build());
      assertSolves(elsewhere, cold.objective(), cold.x());
    }
    assertThat(errors).isNotEmpty().allMatch(error -> Math.abs(error) < 1e-12);
  }

  @Test
  void aConflictNamesOnlyTheUsersRows() {
    model.require("near", max(x.abs(), y.abs()).atMost(1));
    model.require("far", x.plus(y).atLeast(5));
    Result result = Tiller.solve(model);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.conflicts()).map(Conflict::name).containsExactlyInAnyOrder("near", "far");
  }

  /** The explicit linear program is the reference, in units from tiny to huge. */
  @ParameterizedTest
  @ValueSource(ints = {-6, -3, 0, 3, 6})
  void randomFitsMatchTheirLinearPrograms(int decade) {
    double unit = Math.pow(10, decade);
    for (boolean minimax : new boolean[] {false, true}) {
      var random = new Random(decade);
      var stated = new Model();
      var explicit = new Model();
      Variable[] a = stated.variables("a", 5);
      Variable[] b = explicit.variables("b", 5);
      Variable[] bound = explicit.variables("bound", minimax ? 1 : 60);
      var sizes = new Expression[60];
      for (int i = 0; i < sizes.length; i++) {
        double[] row = random.doubles(5, -1, 1).toArray();
        double observed = row[0] + random.nextGaussian();
        sizes[i] = dot(row, a).minus(unit * observed).abs();
        explicit.require(dot(row, b).minus(observed).atMost(bound[minimax ? 0 : i]));
        explicit.require(dot(row, b).minus(observed).negate().atMost(bound[minimax ? 0 : i]));
      }
      stated.minimize(minimax ? max(sizes) : sum(sizes));
      explicit.minimize(sum(bound));
      Result result = Tiller.solve(stated);
      double best = Tiller.solve(explicit).objective();
      assertThat(result.isOptimal()).as(result.summary()).isTrue();
      assertThat(result.objective() / unit).isCloseTo(best, within(1e-6 * best));
    }
  }
}
