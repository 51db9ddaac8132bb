package dev.tiller.tests.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.model.Constraint;
import dev.tiller.model.Expression;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.model.Variable;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Problem 71 of Hock and Schittkowski, with every variable and function in a random unit. */
class AnyUnitsTest {
  private static final double[] START = {1, 5, 5, 1};
  private static final double[] SOLUTION = {1, 4.7429996, 3.8211500, 1.3794083};
  private static final double MULTIPLIER = 0.5522937;
  private static final int SEEDS = 10;

  private static final class Restated {
    final Model model = new Model();
    final Parameter volume = model.parameter("volume", 25);

    /** The units of the variables, then of the two rows and the objective. */
    final double[] unit;

    final Variable[] stated;
    final Constraint product;

    Restated(int seed) {
      unit = new SplittableRandom(seed).doubles(7, -9, 9).map(d -> Math.pow(10, d)).toArray();
      stated =
          model.variables(
              "x",
              4,
              v -> {
                double u = unit[v.index()];
                v.between(1 / u, 5 / u).start(START[v.index()] / u);
              });
      Expression[] x = new Expression[4];
      Arrays.setAll(x, j -> stated[j].times(unit[j]));
      Expression all = x[0].times(x[1]).times(x[2]).times(x[3]);
      product = model.require(all.minus(volume).dividedBy(unit[4]).atLeast(0));
      Expression squares = Expressions.sum(4, j -> x[j].square());
      model.require(squares.dividedBy(unit[5]).equalTo(40 / unit[5]));
      Expression cost = x[0].times(x[3]).times(x[0].plus(x[1]).plus(x[2])).plus(x[2]);
      model.minimize(cost.dividedBy(unit[6]));
    }

    void check(Result result) {
      assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
      double[] x = result.x();
      Arrays.setAll(x, j -> x[j] * unit[j]);
      assertThat(x).containsExactly(SOLUTION, within(1e-4));
      assertThat(result.multipliers()[0] * unit[6] / unit[4]).isCloseTo(MULTIPLIER, within(1e-4));
    }
  }

  @ParameterizedTest
  @EnumSource
  void everyMethodFindsTheSameSolution(Method method) {
    for (int seed = 0; seed < SEEDS; seed++) {
      var problem = new Restated(seed);
      problem.check(Tiller.solve(problem.model, Options.builder().method(method).build()));
    }
  }

  @Test
  void soDoFiniteDifferences() {
    for (int seed = 0; seed < SEEDS; seed++) {
      var problem = new Restated(seed);
      Model model = problem.model;
      Constraint sphere = model.constraintAt(1);
      double[] start = Arrays.stream(problem.stated).mapToDouble(Variable::start).toArray();
      double[] lower = Arrays.stream(problem.stated).mapToDouble(Variable::lower).toArray();
      double[] upper = Arrays.stream(problem.stated).mapToDouble(Variable::upper).toArray();
      problem.check(
          Tiller.solve(
              LambdaProblem.minimize(model.objective()::valueAt, start)
                  .within(Bounds.of(lower, upper))
                  .requireAtLeast(problem.product.body()::valueAt, problem.product.lower())
                  .requireEqual(sphere.body()::valueAt, sphere.lower())));
    }
  }

  @Test
  void warmStartsAndSensitivitiesAreInTheUsersUnits() {
    for (int seed = 0; seed < SEEDS; seed++) {
      var problem = new Restated(seed);
      try (var solver = new Solver(problem.model)) {
        Result cold = solver.solve();
        double slope = solver.sensitivity(problem.volume).x()[3];

        problem.volume.setValue(25.01);
        Result warm = solver.solve(cold.asWarmStart());
        assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
        assertThat(warm.iterations()).isLessThan(cold.iterations());
        assertThat((warm.x()[3] - cold.x()[3]) / 0.01 / slope).isCloseTo(1, within(1e-2));
      }
    }
  }

  /** A start is pushed inside its bounds by a hundredth of its unit, which shows that unit. */
  @Test
  void aNominalSizeWins() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.atLeast(0).nominal(1e-9));
    model.minimize(x.times(1e9).minus(1).square().negate().exp().negate());
    var seen = new StringBuilder();
    Options options =
        Options.builder()
            .listener(
                iteration -> {
                  seen.append(iteration.number() == 0 ? "" + iteration.x()[0] : "");
                  return true;
                })
            .build();
    assertThat(Tiller.solve(model, options).value(x)).isCloseTo(1e-9, within(1e-13));
    assertThat(Double.parseDouble(seen.toString())).isBetween(0.7e-11, 1.5e-11);
  }
}
