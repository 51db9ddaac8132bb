package dev.tiller.internal.reformulation.presolve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.model.Expression;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Convex models full of rows that can be removed, around a point that satisfies them all. */
class RandomPresolveTest {
  private static final int SIZE = 14;
  private static final int SEEDS = 150;

  private static final class Planted {
    final Model model = new Model();
    final Expression[] x = new Expression[SIZE];
    final double[] at = new double[SIZE];
    final SplittableRandom random;
    final SplittableRandom units;
    final int decades;

    Planted(long seed, int decades) {
      this.decades = decades;
      random = new SplittableRandom(seed);
      units = new SplittableRandom(~seed);
      for (int j = 0; j < SIZE; j++) {
        at[j] = random.nextDouble(1, 3);
        double unit = unit();
        Variable variable = model.variable("x" + j);
        boolean fixed = random.nextInt(12) == 0;
        variable.setBounds(
            (fixed ? at[j] : at[j] - random.nextDouble(0.1, 0.5)) * unit,
            fixed || random.nextBoolean() ? at[j] * unit : Double.POSITIVE_INFINITY);
        variable.setStart(2 * unit);
        x[j] = variable.dividedBy(unit);
      }
      for (int k = 0; k < 7; k++) {
        addRows();
      }
      Expression distance =
          Expressions.sum(SIZE, j -> x[j].minus(random.nextDouble(0, 4)).square())
              .plus(x[0].minus(x[1]).square());
      if (random.nextBoolean()) {
        model.minimize(distance);
      } else {
        model.maximize(distance.negate());
      }
    }

    double unit() {
      return Math.pow(10, decades * units.nextDouble(-1, 1));
    }

    Expression linear(int length) {
      int first = random.nextInt(SIZE);
      return Expressions.sum(
          length,
          k ->
              x[(first + 3 * k) % SIZE].times(
                  random.nextDouble(0.5, 2) * (random.nextBoolean() ? 1 : -1)));
    }

    void addRows() {
      Expression one = x[random.nextInt(SIZE)];
      switch (random.nextInt(8)) {
        case 0 -> require(linear(1), random.nextBoolean());
        case 1, 2 -> require(linear(2), true);
        case 3 -> {
          Expression row = linear(3);
          require(row, random.nextBoolean());
          require(row.times(-2.5).plus(1), false);
        }
        case 4 -> {
          Expression a = linear(3);
          Expression b = linear(4);
          require(a, true);
          require(b, true);
          require(a.minus(b.times(0.3)), true);
        }
        case 5 -> {
          Expression[] curved = {
            one.log(), one.times(-2).exp(), one.sqrt().plus(1), one.pow(-1.5), one.square()
          };
          require(curved[random.nextInt(curved.length)], random.nextBoolean());
        }
        case 6 -> {
          require(one, true);
          require(one.exp().times(linear(2)), true);
        }
        default -> require(linear(3), false);
      }
    }

    double valueOf(Expression body) {
      double[] point = new double[SIZE];
      Arrays.setAll(point, j -> at[j] * model.variableAt(j).start() / 2);
      return body.valueAt(point);
    }

    void require(Expression body, boolean equation) {
      double unit = unit();
      double value = valueOf(body) * unit;
      double room = Math.abs(value) * random.nextDouble(0.01, 0.2);
      Expression row = body.times(unit);
      model.require(
          equation
              ? row.equalTo(value)
              : random.nextBoolean()
                  ? row.atMost(value + room)
                  : row.between(value - room, value + room));
    }
  }

  @Test
  void theAnswerSatisfiesTheFirstOrderConditionsOfTheModelAsStated() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Model model = new Planted(seed, seed % 2 * 3).model;
      Logged solved = Logged.solve(model);
      assertThat(solved.lines()).as("seed %d", seed).hasSize(1);
      solved.assertOptimal(model);
    }
  }

  @Test
  void unitsChangeNeitherWhatIsRemovedNorTheOptimum() {
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Logged plain = Logged.solve(new Planted(seed, 0).model);
      Logged scaled = Logged.solve(new Planted(seed, 6).model);
      assertThat(scaled.summary()).as("seed %d", seed).isEqualTo(plain.summary());
      double optimum = plain.result().objective();
      assertThat(scaled.result().objective()).isCloseTo(optimum, within(1e-5 * Math.abs(optimum)));
    }
  }

  @Test
  void aWarmStartAtTheSolutionNeedsNoIteration() {
    for (int seed = 0; seed < SEEDS / 3; seed++) {
      Model model = new Planted(seed, 0).model;
      try (var solver = new Solver(model, Options.builder().tolerance(1e-9).build())) {
        Options warm = Options.builder().warmStart(solver.solve().asWarmStart()).build();
        Result again = Tiller.solve(model, warm);
        assertThat(again.isOptimal()).as("seed %d", seed).isTrue();
        assertThat(again.iterations()).as("seed %d", seed).isZero();
      }
    }
  }
}
