package dev.tiller.model;

import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.problem.Problem;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import dev.tiller.solve.WarmStart;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Starts at which a function or derivative is undefined. */
class UndefinedStartTest {
  /** Presolve and lifting would repair some of these starts first. */
  private static final Options PLAIN =
      Options.builder()
          .set(GeneralOptions.PRESOLVE, false)
          .set(GeneralOptions.LIFTING, false)
          .build();

  private final Model model = new Model();

  private Result solve(boolean callbacks) {
    return callbacks ? Tiller.solve(model.toProblem(), PLAIN) : Tiller.solve(model, PLAIN);
  }

  private static void assertMovedAndSolved(Result result, double objective) {
    assertThat(result.isOptimal()).as(result.summary()).isTrue();
    assertThat(result.objective()).isCloseTo(objective, within(1e-6 * Math.max(1, objective)));
    assertThat(result.notes()).anyMatch(note -> note.contains("undefined at the start"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNormAtZero(boolean callbacks) {
    Variable[] x = model.variables("x", 2);
    model.require(x[0].square().plus(x[1].square()).sqrt().atMost(1));
    model.minimize(x[0].minus(3).square().plus(x[1].minus(4).square()));
    assertMovedAndSolved(solve(callbacks), 16);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void rootsThatNeedOppositeMoves(boolean callbacks) {
    Variable[] x = model.variables("x", 6);
    model.require("root", 6, i -> x[i].times(i % 2 == 0 ? 1 : -1).sqrt().atLeast(1));
    model.minimize(sum(6, i -> x[i].square()));
    assertMovedAndSolved(solve(callbacks), 6);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLogarithmWhoseBoundIsARow(boolean callbacks) {
    Variable x = model.variable("x");
    model.require(x.atLeast(1e-3));
    model.minimize(x.minus(x.log()));
    assertMovedAndSolved(solve(callbacks), 1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOverflow(boolean callbacks) {
    Variable rate = model.variable("rate", v -> v.start(1));
    model.minimize(sum(3, t -> rate.times(2000 + t).exp().minus(Math.exp(2 + t / 1e3)).square()));
    Result result = solve(callbacks);
    assertMovedAndSolved(result, 0);
    assertThat(result.x()[0]).isCloseTo(1e-3, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void equalValuesAreParted(boolean callbacks) {
    Variable[] gap = model.variables("gap", 2, v -> v.between(1, 50).start(50));
    model.require(gap[0].minus(gap[1]).dividedBy(gap[0].dividedBy(gap[1]).log()).equalTo(30));
    model.minimize(gap[0].minus(40).square());
    assertMovedAndSolved(solve(callbacks), 0);
  }

  @Test
  void formulasLeadIntoASmallDomainFarAway() {
    var random = new Random(1);
    Variable[] x = model.variables("x", 6);
    model.minimize(
        sum(
            10,
            i -> {
              double[] row = random.doubles(6, -1, 1).toArray();
              Expression offset = dot(row, x).minus(50 * Arrays.stream(row).sum());
              return offset.plus(1).log().plus(constant(1).minus(offset).log()).negate();
            }));
    assertMovedAndSolved(solve(false), 0);
  }

  @Test
  void theMoveIsTheSameInAnyUnitsAndKeepsToTheBounds() {
    DoubleFunction<Double> firstPoint =
        unit -> {
          List<Double> seen = new ArrayList<>();
          Problem problem =
              LambdaProblem.minimize(
                      x -> {
                        assertThat(x[0] / unit).isBetween(1.0, 9.0);
                        return x[0] / unit - Math.log(x[0] / unit - 5);
                      },
                      2 * unit)
                  .within(unit, 9 * unit);
          Options options = Options.builder().listener(it -> seen.add(it.x()[0] / unit)).build();
          assertMovedAndSolved(Tiller.solve(problem, options), 6);
          return seen.get(0);
        };
    assertThat(firstPoint.apply(1e6)).isCloseTo(firstPoint.apply(1), within(1e-9));
    assertThat(firstPoint.apply(1e-6)).isCloseTo(firstPoint.apply(1), within(1e-9));
  }

  @Test
  void anUndefinedWarmStartIsMovedToo() {
    Variable x = model.variable("x", v -> v.start(3));
    model.minimize(x.minus(x.log()));
    try (var solver = new Solver(model, PLAIN)) {
      assertMovedAndSolved(solver.solve(WarmStart.of(new double[] {-4}, new double[0])), 1);
      assertThat(solver.solve().notes()).noneMatch(note -> note.contains("undefined at the start"));
    }
  }

  @Test
  void aFunctionThatIsNeverDefinedIsNamedAndNotFeasible() {
    Variable x = model.variable("x");
    model.minimize(x.square().plus(1).negate().log());
    Result result = Tiller.solve(model);
    assertThat(result.termination()).isEqualTo(Termination.EVALUATION_ERROR);
    assertThat(result.isFeasible()).isFalse();
    assertThat(result.message()).contains("log(", "is NaN for the argument -1.0");
  }

  @Test
  void anInfiniteObjectiveIsNotFeasible() {
    for (double value : new double[] {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY}) {
      Result result = Tiller.solve(LambdaProblem.minimize(x -> value, 1));
      assertThat(result.status()).isEqualTo(Status.UNDECIDED);
    }
  }
}
