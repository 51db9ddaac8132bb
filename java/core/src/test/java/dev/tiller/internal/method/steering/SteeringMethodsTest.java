package dev.tiller.internal.method.steering;

import static dev.tiller.model.Expressions.product;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Count;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.SteeringOptions;
import dev.tiller.solve.Termination;
import dev.tiller.solve.WarmStart;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The three methods, end to end. */
@ParameterizedClass
@EnumSource(names = {"STEERING", "SL1QP", "SLQP"})
class SteeringMethodsTest {
  @Parameter Method method;

  private final Model model = new Model();

  @Test
  void solvesHs71InAFewIterationsAndCountsItsSubproblems() {
    Result result = Tiller.solve(hs71(25), options().build());

    assertOptimal(result, 17.0140173);
    long iterations = result.count(Count.ITERATIONS);
    assertThat(iterations).isBetween(4L, method == Method.SLQP ? 12L : 8L);
    assertThat(result.count(Count.QUADRATIC_PROGRAMS)).isGreaterThanOrEqualTo(iterations);
    assertThat(result.count(Count.LINEAR_PROGRAMS))
        .isGreaterThanOrEqualTo(method == Method.SLQP ? iterations : 0);
  }

  @Test
  void restartsFromASolutionAndFromNearOne() {
    Result first = Tiller.solve(hs71(25), options().build());
    Options warm = options().warmStart(WarmStart.of(first.x(), first.multipliers())).build();
    Result again = Tiller.solve(hs71(25), warm);
    Result nearby = Tiller.solve(hs71(25.1), warm);

    assertOptimal(again, first.objective());
    assertThat(again.count(Count.ITERATIONS)).isZero();
    assertOptimal(nearby, Tiller.solve(hs71(25.1), options().build()).objective());
    assertThat(nearby.count(Count.ITERATIONS)).isLessThanOrEqualTo(3);
  }

  @Test
  void theFlexibleTestReachesTheSameSolution() {
    Options flexible = options().set(SteeringOptions.FLEXIBLE, true).build();

    assertOptimal(Tiller.solve(hs71(25), flexible), 17.0140173);
  }

  /** A heavy penalty makes a trust region creep along a curved constraint. */
  @Test
  void theFlexibleTestFreesATrustRegionFromAHeavyPenalty() {
    Variable x = model.variable("x", v -> v.start(Math.cos(3)));
    Variable y = model.variable("y", v -> v.start(Math.sin(3)));
    model.require(x.square().plus(y.square()).equalTo(1));
    model.maximize(x);
    Options.Builder heavy =
        options().set(SteeringOptions.PENALTY, 1e8).set(SteeringOptions.FIXED_PENALTY, true);
    Result strict = Tiller.solve(model, heavy.build());
    Result flexible = Tiller.solve(model, heavy.set(SteeringOptions.FLEXIBLE, true).build());
    assertOptimal(strict, 1);
    assertOptimal(flexible, 1);
    if (method == Method.STEERING) {
      assertThat(flexible.iterations()).as("it has no trust region").isEqualTo(strict.iterations());
    } else {
      assertThat(flexible.iterations()).isLessThan(strict.iterations() / 2);
    }
  }

  @Test
  void theMethodAskedForTakesTheSteps() {
    List<Method> methods = new ArrayList<>();
    Tiller.solve(
        hs71(25), options().listener(iteration -> methods.add(iteration.method())).build());

    assertThat(methods).containsOnly(method);
  }

  @Test
  void correctsTheMaratosEffect() {
    Variable x = model.variable("x", v -> v.start(Math.cos(0.1)));
    Variable y = model.variable("y", v -> v.start(Math.sin(0.1)));
    Expression circle = x.square().plus(y.square()).minus(1);
    model.require(circle.equalTo(0));
    model.minimize(circle.times(2).minus(x));
    var start = WarmStart.of(new double[] {Math.cos(0.1), Math.sin(0.1)}, new double[] {1.5});
    List<Double> lengths = new ArrayList<>();
    Options.Builder options = options().listener(iteration -> lengths.add(iteration.stepLength()));
    Result result = Tiller.solve(model, options.warmStart(start).build());

    assertOptimal(result, -1);
    assertThat(lengths.subList(1, lengths.size())).containsOnly(1.0).hasSizeLessThanOrEqualTo(4);
  }

  @Test
  void isNotHeldBackByAConstraintWhoseGradientVanishes() {
    Variable x = model.variable("x", v -> v.start(0));
    Variable y = model.variable("y", v -> v.start(0.5));
    Expression disc = x.square().plus(y.square()).minus(2);
    model.require(disc.atMost(0));
    model.require(disc.square().negate().atMost(0));
    model.minimize(x.plus(y));
    Result result = Tiller.solve(model, options().build());

    assertOptimal(result, -2);
    assertThat(result.count(Count.ITERATIONS)).isLessThan(50);
  }

  @Test
  void leavesAMaximumOfTheViolation() {
    Variable[] x = model.variables("x", 2, v -> v.start(0));
    model.require(x[0].square().plus(x[1].square()).equalTo(1));
    model.minimize(x[0].square().plus(x[1].square().times(2)));

    assertOptimal(Tiller.solve(model, options().build()), 1);
  }

  /** The objective's minimum lies on a plateau of the violation, one step from a feasible start. */
  @Test
  void onlyTheSteeringRulesRaiseAPublishedPenalty() {
    Variable x = model.variable("x");
    model.require(x.square().negate().exp().atLeast(0.1));
    model.minimize(x.minus(10).square());
    List<Double> penalties = new ArrayList<>();
    Options.Builder options =
        options()
            .set(GeneralOptions.SCALING, false)
            .set(SteeringOptions.RADIUS, 20.0)
            .listener(iteration -> penalties.add(iteration.penalty()));

    assertOptimal(Tiller.solve(model, options.build()), Math.pow(10 - Math.sqrt(Math.log(10)), 2));
    assertThat(penalties).as("back from the dead end").contains(1000.0);

    penalties.clear();
    Result published = Tiller.solve(model, options.set(SteeringOptions.AS_PUBLISHED, true).build());
    assertThat(published.status()).isEqualTo(Status.FEASIBLE);
    assertThat(penalties).hasSizeGreaterThan(1).containsOnly(10.0);
  }

  @Test
  void followsNearlyParallelConstraintsToWhereTheyMeet() {
    Variable[] x = model.variables("x", 2, v -> v.start(0));
    model.require(x[0].plus(x[1]).equalTo(1));
    model.require(x[0].plus(x[1].times(1.00001)).equalTo(2));
    Result result = Tiller.solve(model, options().build());

    assertOptimal(result, 0);
    assertThat(result.value(x[1])).isCloseTo(1e5, within(0.1));
  }

  @Test
  void namesTheConstraintsInConflict() {
    Variable[] x = model.variables("x", 2, v -> v.start(3));
    model.require("disc", x[0].square().plus(x[1].square()).atMost(1));
    model.require("far", x[0].plus(x[1]).atLeast(4));
    model.require("idle", x[0].atMost(10));
    model.minimize(x[0]);
    Result result = Tiller.solve(model, options().build());

    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.conflicts()).extracting("name").containsExactlyInAnyOrder("disc", "far");
  }

  @Test
  void recognizesAnUnboundedProblem() {
    Variable[] x = model.variables("x", 2, v -> v.atLeast(0));
    model.require(x[0].minus(x[1]).atMost(1));
    model.maximize(x[0]);

    assertThat(Tiller.solve(model, options().build()).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void stepsBackFromWhereTheFunctionsAreUndefined() {
    Variable x = model.variable("x", v -> v.start(50));
    model.minimize(x.minus(x.log()));

    assertOptimal(Tiller.solve(model, options().build()), 1);
  }

  @Test
  void movesAStartOffABoundWhereItIsUndefined() {
    Variable x = model.variable("x", v -> v.atLeast(0).start(-1));
    model.minimize(x.minus(x.log()));

    assertOptimal(Tiller.solve(model, options().build()), 1);
  }

  @Test
  void reportsAnUndefinedStart() {
    model.minimize(model.variable("x").exp().negate().log());

    assertThat(Tiller.solve(model, options().build()).termination())
        .isEqualTo(Termination.EVALUATION_ERROR);
  }

  private Options.Builder options() {
    return Options.builder().method(method).backend("java").threads(1);
  }

  private static void assertOptimal(Result result, double objective) {
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(objective, within(1e-6));
  }

  private static Model hs71(double volume) {
    var model = new Model();
    double[] start = {1, 5, 5, 1};
    Variable[] x = model.variables("x", 4, v -> v.between(1, 5).start(start[v.index()]));
    model.require(product(x).atLeast(volume));
    model.require(sum(4, i -> x[i].square()).equalTo(40));
    model.minimize(x[0].times(x[3]).times(sum(x[0], x[1], x[2])).plus(x[2]));
    return model;
  }
}
