package dev.tiller.internal.method.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.Tiller;
import dev.tiller.backend.Backend;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.run.Run;
import dev.tiller.model.Constraint;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Count;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Systems of equations, as {@code auto} solves them. Presolve is off, so that they stay whole. */
class NewtonMethodTest {
  private final Model model = new Model();
  private final List<String> log = new ArrayList<>();

  private Options.Builder options() {
    return Options.builder().set(GeneralOptions.PRESOLVE, false).log(log::add);
  }

  private Result solve() {
    return Tiller.solve(model, options().build());
  }

  /** Returns the letter of each step. */
  private String steps() {
    var letters = new StringBuilder();
    log.stream()
        .filter(line -> line.matches(" *\\d+ .*\\d[a-zA-Z] +\\d+"))
        .forEach(line -> letters.append(line.replaceAll(".*\\d([a-zA-Z]) +\\d+", "$1")));
    return letters.toString();
  }

  /** Adds units in series, each of which gets its feed right only if the one before has. */
  private Variable[] addTrain(String name, int length) {
    Variable[] x = model.variables(name, length, v -> v.atLeast(0).start(1));
    model.require(x[0].square().equalTo(400));
    for (int k = 1; k < length; k++) {
      model.require(x[k].log().minus(x[k - 1].minus(19).log()).equalTo(Math.log(20)));
    }
    return x;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 1e9})
  void aGoodStartAtAndNearBoundsTakesAFewStepsInAnyUnits(double unit) {
    Variable flow = model.variable("flow", v -> v.atLeast(0).start(2.01 * unit));
    Variable trace = model.variable("trace", v -> v.atLeast(0).start(1.02e-14 * unit));
    Variable vent = model.variable("vent", v -> v.atLeast(0).start(1e-3 * unit));
    model.require(flow.plus(vent).square().equalTo(4 * unit * unit));
    model.require(trace.times(flow).equalTo(2e-14 * unit * unit));
    model.require(vent.times(flow).plus(vent.square()).equalTo(0));

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(steps()).matches("e{1,4}").hasSize(result.iterations());
    assertThat(result.value(trace)).isCloseTo(1e-14 * unit, withinPercentage(1e-6));
    assertThat(result.value(vent)).isBetween(0.0, 1e-9 * unit);
  }

  @Test
  void aSquareModelWithAnObjectiveGetsItsMultipliers() {
    Variable x = model.variable("x", v -> v.start(1));
    Variable y = model.variable("y", v -> v.start(1));
    Constraint area = model.require(x.square().equalTo(4));
    Constraint product = model.require(x.times(y).equalTo(6));
    model.minimize(y);

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(steps()).matches("e+");
    assertThat(result.multiplier(area)).isCloseTo(-0.375, within(1e-9));
    assertThat(result.multiplier(product)).isCloseTo(0.5, within(1e-9));
  }

  @Test
  void independentBlocksShareTheirIterationsAndEvaluations() {
    List<Variable[]> trains = new ArrayList<>();
    for (int k = 0; k < 500; k++) {
      trains.add(addTrain("x" + k, 4));
    }

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(steps()).matches("e*b+e*").hasSize(result.iterations());
    assertThat(result.count(Count.FUNCTION_EVALUATIONS)).isLessThan(150);
    assertThat(result.value(trains.get(499)[3])).isCloseTo(20, within(1e-5));
  }

  @Test
  void aChainOfThousandsOfBlocksCostsFewerEvaluationsThanItHasBlocks() {
    Variable[] head = addTrain("head", 2);
    Variable[] x = model.variables("x", 5000, v -> v.start(1));
    for (int k = 0; k < x.length; k++) {
      model.require(x[k].plus(x[k].pow(3)).equalTo((k == 0 ? head[1] : x[k - 1]).plus(8)));
    }

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(steps()).matches("e*b+e*");
    assertThat(result.count(Count.FUNCTION_EVALUATIONS)).isLessThan(x.length / 5);
    assertThat(result.value(x[x.length - 1])).isCloseTo(2, within(1e-8));
  }

  @Test
  void aBlockThatIsUndefinedAtItsStartIsStillSolved() {
    Variable x = model.variable("x");
    Variable y = model.variable("y");
    model.require(x.minus(50).log().plus(y).equalTo(1));
    model.require(x.plus(y.pow(3)).equalTo(52));

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.value(x.minus(50).log().plus(y))).isCloseTo(1, within(1e-7));
  }

  @Test
  void theLimitOnIterationsHolds() {
    addTrain("x", 4);

    Result result = Tiller.solve(model, options().set(GeneralOptions.ITERATION_LIMIT, 3).build());

    assertThat(result.termination()).isEqualTo(Termination.ITERATION_LIMIT);
    assertThat(result.iterations()).isEqualTo(3);
  }

  @Test
  void aSystemWithNoRootWithinItsBoundsIsStillShownInfeasible() {
    Variable x = model.variable("x", v -> v.between(0, 1).start(0.5));
    Variable y = model.variable("y", v -> v.between(0, 1).start(0.5));
    model.require(x.square().plus(y.square()).equalTo(3));
    model.require(x.equalTo(y.square()));

    assertThat(solve().status()).isEqualTo(Status.INFEASIBLE);
  }

  /** While y is wrong it draws x to the right, where the violation has a minimum at its bound. */
  @Test
  void aConsistentStartRescuesAModelThatLookedInfeasible() {
    Variable x = model.variable("x", v -> v.atMost(50).start(-0.5));
    Variable y = model.variable("y", v -> v.start(10));
    Variable output = model.variable("output");
    Variable choice = model.variable("choice", v -> v.between(0, 5).start(2));
    model.require(y.exp().equalTo(1));
    model.require(x.times(x.negate().exp()).equalTo(y.square().minus(1)));
    model.require(output.equalTo(x.times(choice)));
    model.minimize(choice.minus(1).square());

    Result result = solve();

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(steps()).matches("[^be]+b+[^be]+");
    assertThat(result.value(output)).isCloseTo(-0.5671432904, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void theVariableWithAStartOfItsOwnIsTheOneHeld(int chosen) {
    Variable[] x = model.variables("x", 3, v -> v.start(1));
    x[chosen].setStart(7);
    model.require(x[0].plus(x[1]).plus(x[2]).equalTo(12));
    model.require(x[0].plus(x[1].times(2)).minus(x[2]).equalTo(5));
    assertThat(consistentStart()[chosen]).isEqualTo(7);
  }

  private double[] consistentStart() {
    var frame = new Frame(model.toProblem());
    try (Backend backend = BlockMatrixTest.open()) {
      Run run = frame.run(Options.defaults(), backend);
      var newton = new NewtonMethod(frame.form, new double[] {1, 1, 1}, run);
      newton.persist(frame.user.start(null));
      assertThat(newton.isSolved()).isTrue();
      return newton.point().x;
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {100, 10})
  void aSpareVariableIsHeldUnlessABlockHasNoRootWithIt(double limit) {
    Variable choice = model.variable("choice", v -> v.between(1, 4).start(3));
    Variable area = model.variable("area", v -> v.between(0, 1e4).start(1));
    Variable cost = model.variable("cost", v -> v.atMost(limit));
    model.require(area.equalTo(choice.square()));
    model.require(cost.equalTo(area.plus(choice)));

    double[] x = consistentStart();

    assertThat(x[2]).isCloseTo(x[0] * x[0] + x[0], within(1e-6)).isLessThanOrEqualTo(limit);
    assertThat(x[0] == 3).isEqualTo(limit == 100);
  }
}
