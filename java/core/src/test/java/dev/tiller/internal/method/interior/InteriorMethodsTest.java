package dev.tiller.internal.method.interior;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Iteration;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class InteriorMethodsTest {
  private static Result solve(Model model, String method) {
    return Tiller.solve(model, Options.builder().method(method).build());
  }

  private static void assertOptimal(Result result, double objective) {
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective())
        .isCloseTo(objective, within(1e-5 * Math.max(1, Math.abs(objective))));
  }

  private static Options.Builder flexible(String name, String value) {
    return Options.builder().method(Method.FLEXIBLE).set(name, value);
  }

  /** Solves a model to its optimum, and returns what was observed after each step. */
  private static <T> List<T> trace(
      Model model, Options.Builder options, Function<Iteration, T> observation) {
    List<T> seen = new ArrayList<>();
    options.listener(iteration -> seen.add(observation.apply(iteration)));
    assertThat(Tiller.solve(model, options.build()).status()).isEqualTo(Status.OPTIMAL);
    return seen.subList(1, seen.size());
  }

  /** A model whose objective has to rise, by about this weight, on the way to feasibility. */
  private static Model uphill(double weight) {
    var model = new Model();
    Variable[] x = model.variables("x", 2, v -> v.start(1));
    model.minimize(x[0].square().plus(x[1].square()).times(weight));
    model.require(x[0].times(x[1]).equalTo(2));
    return model;
  }

  /** PIPAL as printed stops at 1.564, -0.582 and 1.282 on the first three. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "flexible", "pipal", "pipal-conservative"})
  void reachesTheKnownOptima(String method) {
    assertOptimal(solve(Models.hs14(), method), 9 - 2.875 * Math.sqrt(7));
    assertOptimal(solve(Models.hs24(), method), -1);
    assertOptimal(solve(Models.hs65(), method), 0.9535288567);
    Result result = solve(Models.hs71(), method);
    assertOptimal(result, 17.0140173);
    assertThat(result.multipliers())
        .containsExactly(new double[] {0.5522937, -0.1614686}, within(1e-5));
    assertThat(result.boundMultipliers())
        .containsExactly(new double[] {1.0878712, 0, 0, 0}, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({
    "barrier_rule, monotone",
    "penalty_rule, classical",
    "shift_rule, curvature",
    "scaling, false"
  })
  void everyRuleReachesTheSameOptima(String name, String value) {
    Options options = flexible(name, value).build();
    assertOptimal(Tiller.solve(Models.hs71(), options), 17.0140173);
    assertOptimal(Tiller.solve(Models.hs65(), options), 0.9535288567);
  }

  @ParameterizedTest
  @EnumSource(names = {"FLEXIBLE", "PIPAL", "PIPAL_CONSERVATIVE"})
  void theMethodAskedForTakesTheSteps(Method method) {
    assertThat(trace(Models.hs71(), Options.builder().method(method), Iteration::method))
        .containsOnly(method);
  }

  @Test
  void conservativePipalChoosesItsOwnBarriers() {
    Function<Method, List<Double>> barriers =
        method -> trace(Models.hs71(), Options.builder().method(method), Iteration::barrier);
    assertThat(barriers.apply(Method.PIPAL_CONSERVATIVE))
        .isNotEqualTo(barriers.apply(Method.PIPAL));
  }

  @Test
  void onlyTheMonotoneRuleHoldsTheFirstBarrierAndThenLowersIt() {
    double first = 0.037;
    Function<String, List<Double>> barriers =
        rule ->
            trace(
                Models.hs65(),
                flexible("barrier_rule", rule).set(BarrierOptions.INITIAL_BARRIER, first),
                Iteration::barrier);
    assertThat(barriers.apply("monotone"))
        .startsWith(first, first)
        .isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(barriers.apply("adaptive").get(0)).isNotEqualTo(first);
  }

  /** A single parameter must make the step one of descent; an interval's lower end need not. */
  @Test
  void theClassicalRuleRaisesThePenaltyFurther() {
    Function<String, Double> firstPenalty =
        rule -> trace(uphill(1), flexible("penalty_rule", rule), Iteration::penalty).get(0);
    assertThat(firstPenalty.apply("classical")).isGreaterThan(3 * firstPenalty.apply("flexible"));
  }

  /**
   * The first step is almost all towards the constraint, so it passes the curvature tests. Without
   * a shift, y then heads for the maximum at 0 and not for the minimum at 1.
   */
  @Test
  void theCurvatureRuleLeavesAStepTowardsFeasibilityUnshifted() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.start(1));
    Variable y = model.variable("y", v -> v.start(0.1));
    model.minimize(y.square().minus(1).square());
    model.require(x.square().equalTo(100));
    Function<String, Double> firstY =
        rule -> trace(model, flexible("shift_rule", rule), Iteration::x).get(0)[y.index()];
    assertThat(firstY.apply("curvature")).isLessThan(0.1);
    assertThat(firstY.apply("inertia")).isGreaterThan(0.1);
  }

  /** The penalty is that of the scaled problem, and has to outweigh its objective. */
  @Test
  void scalingHidesTheSizeOfTheObjectiveFromTheMethod() {
    Function<String, Double> firstPenalty =
        scaling -> trace(uphill(1e7), flexible("scaling", scaling), Iteration::penalty).get(0);
    assertThat(firstPenalty.apply("false")).isGreaterThan(1e5);
    assertThat(firstPenalty.apply("true")).isLessThan(1e4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pipal", "pipal-conservative"})
  void solvesDegenerateVariants(String method) {
    Result result = solve(Models.degenerate(Models.hs35()), method);
    assertOptimal(result, 1.0 / 9);
    assertThat(result.iterations()).isLessThan(60);
    assertOptimal(solve(Models.degenerate(Models.hs14()), method), 9 - 2.875 * Math.sqrt(7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pipal", "pipal-conservative"})
  void certifiesInfeasibleVariants(String method) {
    Result result = solve(Models.infeasible(Models.hs14()), method);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.residuals().violation()).isCloseTo(1, within(1e-4));
    assertThat(result.iterations()).isLessThan(60);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "pipal"})
  void namesExactlyWhatConflicts(String method) {
    var model = new Model();
    Variable x = model.variable("x", v -> v.atMost(1));
    Variable y = model.variable("y");
    Variable z = model.variable("z", v -> v.between(-5, 5));
    model.maximize(z);
    model.require("demand", x.plus(y).atLeast(5));
    model.require("bystander", z.square().atMost(4));
    model.require("capacity", y.times(2).atMost(4));
    Result result = solve(model, method);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.conflicts())
        .extracting(Conflict::name)
        .containsExactlyInAnyOrder("demand", "capacity", "x");
    assertThat(result.conflicts().get(0).violation()).isCloseTo(2, within(1e-5));
    assertThat(result.multipliers()).containsExactly(new double[] {1, 0, -0.5}, within(1e-5));
    assertThat(result.multiplier(x)).isCloseTo(-1, within(1e-5));
    assertThat(result.summary()).contains("constraint demand, lower side", "upper bound of x");
  }

  @Test
  void flexibleAloneClaimsNothingAboutAnInfeasibleModel() {
    assertThat(solve(Models.infeasible(Models.hs14()), "flexible").status())
        .isEqualTo(Status.UNDECIDED);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "flexible", "pipal"})
  void neverEvaluatesOutsideTheBounds(String method) {
    var model = new Model();
    Variable[] x = model.variables("x", 2, v -> v.between(1e5, 1e5 + 1).start(-7));
    List<Double> seen = new ArrayList<>();
    BlackBox spy =
        BlackBox.of("spy", a -> seen.add(a[0]) ? a[0] : 0)
            .withGradient((a, g) -> g[0] = 1)
            .withHessian((a, h) -> h[0][0] = 0);
    model.minimize(spy.apply(x[0]).minus(spy.apply(x[1])).times(1e6));
    Result result = solve(model, method);
    assertOptimal(result, -1e6);
    assertThat(seen).isNotEmpty().allMatch(value -> value >= 1e5 && value <= 1e5 + 1);
  }

  @Test
  void penalizedBoundsGiveTheSameAnswerInTheSameShape() {
    var options = Options.builder().method(Method.PIPAL).set(BarrierOptions.PENALIZED_BOUNDS, true);
    Result result = Tiller.solve(Models.hs71(), options.build());
    assertOptimal(result, 17.0140173);
    assertThat(result.multipliers()).hasSize(2);
    assertThat(result.boundMultipliers()[0]).isCloseTo(1.0878712, within(1e-5));
    assertThatThrownBy(() -> Tiller.solve(Models.hs71(), options.method(Method.AUTO).build()))
        .hasMessageContaining("penalized_bounds");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyPenalizedBoundsMayBeCrossed(boolean penalized) {
    var model = new Model();
    Variable x = model.variable("x", v -> v.atLeast(1).start(-50));
    model.minimize(x.minus(2).pow(4).plus(x.minus(2).square()));
    var options =
        Options.builder().method(Method.PIPAL).set(BarrierOptions.PENALIZED_BOUNDS, penalized);
    assertThat(trace(model, options, Iteration::x).stream().anyMatch(point -> point[0] < 1))
        .isEqualTo(penalized);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "flexible", "pipal"})
  void restartsFromASolutionAtOnce(String method) {
    Model model = Models.hs71();
    Result first = solve(model, method);
    Result again =
        Tiller.solve(
            model, Options.builder().method(method).warmStart(first.asWarmStart()).build());
    assertOptimal(again, first.objective());
    assertThat(again.iterations()).isLessThanOrEqualTo(2);
  }

  @Test
  void decidesAModelWhoseVariablesAreAllFixed() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.fixed(2));
    model.minimize(x.square());
    assertOptimal(Tiller.solve(model), 4);
    model.require("floor", x.atLeast(3));
    assertThat(Tiller.solve(model).conflicts())
        .extracting(Conflict::name)
        .containsExactly("floor", "x");
  }

  /** Convex programs built round a chosen solution, with every kind of bound and row. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "flexible", "pipal", "pipal-conservative"})
  void findsPlantedSolutions(String method) {
    for (int seed = 0; seed < 25; seed++) {
      var random = new Random(seed);
      int n = 3 + random.nextInt(8);
      double[] solution = random.doubles(n, -5, 5).toArray();
      double[] gradient = new double[n];
      var model = new Model();
      Variable[] x = model.variables("x", n);
      for (int j = 0; j < n; j++) {
        int side = random.nextInt(3) - 1;
        x[j].setBounds(solution[j] - (side == 1 ? 0 : 3), solution[j] + (side == -1 ? 0 : 1e20));
        gradient[j] = side * random.nextDouble(0.1, 2);
      }
      for (int i = 0; i < n / 2; i++) {
        double[] row = random.doubles(n, -1, 1).toArray();
        int kind = random.nextInt(3);
        double multiplier = kind == 0 ? 0 : random.nextDouble(0.1, 2);
        model.require(
            sum(n, j -> x[j].minus(solution[j]).times(row[j]))
                .between(kind == 0 ? -1 : 0, kind == 2 ? 0 : 1));
        for (int j = 0; j < n; j++) {
          gradient[j] += multiplier * row[j];
        }
      }
      model.minimize(sum(n, j -> x[j].minus(solution[j]).cosh().plus(x[j].times(gradient[j]))));
      Result result = solve(model, method);
      assertThat(result.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
      assertThat(result.x()).as("seed %d", seed).containsExactly(solution, within(1e-4));
    }
  }
}
