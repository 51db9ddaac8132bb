package dev.tiller.model;

import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.max;
import static dev.tiller.model.Expressions.min;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/**
 * Lifting is exact if, with the user's variables held anywhere, the best that the new ones can do
 * is the user's own objective.
 */
class RandomLiftingTest {
  private static final int MODELS = 400;

  private final Random random = new Random(7);
  private final List<Expression> shared = new ArrayList<>();

  @Test
  void theNewVariablesGainNothing() {
    int lifted = 0;
    for (int k = 0; k < MODELS; k++) {
      var model = new Model();
      Variable[] x = model.variables("x", 3, v -> v.between(v.index() == 0 ? 0.5 : -2, 2));
      shared.clear();
      shared.addAll(List.of(x));
      Parameter weight = model.parameter("weight", random.nextInt(3) - 1);
      Expression objective = expression(4, weight).plus(expression(3, weight));
      if (random.nextBoolean()) {
        model.minimize(objective);
      } else {
        model.maximize(objective);
      }
      double[] point = {
        random.nextDouble(0.5, 2), random.nextDouble(-2, 2), random.nextDouble(-2, 2)
      };
      Arrays.stream(x).forEach(variable -> variable.setStart(point[variable.index()]));
      Model smooth = new Lifter(model, Options.defaults()).update();
      double expected = objective.valueAt(point);
      if (smooth.variableCount() > x.length) {
        lifted++;
        Result best = solveWith(smooth, point);
        assertThat(best.objective())
            .as("model %d: %s%n%s", k, objective, best.summary())
            .isCloseTo(expected, within(1e-4 * Math.max(1, Math.abs(expected))));
      }
    }
    assertThat(lifted).isBetween(MODELS / 4, MODELS - MODELS / 10);
  }

  private static Result solveWith(Model smooth, double[] point) {
    for (int j = 0; j < point.length; j++) {
      ModelAccess.data(smooth).variables().setBounds(j, point[j], point[j]);
    }
    return Tiller.solve(smooth, Options.builder().set(GeneralOptions.LIFTING, false).build());
  }

  private Expression expression(int depth, Parameter weight) {
    if (depth == 0 || random.nextInt(12) == 0) {
      return shared.get(random.nextInt(random.nextInt(4) == 0 ? shared.size() : 3));
    }
    Expression a = expression(depth - 1, weight);
    Supplier<Expression> b = () -> expression(depth - 1, weight);
    Expression made =
        switch (random.nextInt(17)) {
          case 0, 1 -> a.abs();
          case 2 -> max(a, b.get());
          case 3 -> min(a, b.get());
          case 4 -> max(constant(random.nextInt(2)), a);
          case 5 -> min(a, weight);
          case 6 -> a.square().plus(b.get().square()).sqrt();
          case 7 -> a.plus(b.get());
          case 8 -> a.minus(b.get());
          case 9 -> a.times(b.get());
          case 10 -> a.times(weight);
          case 11 -> a.times(random.nextDouble(-1, 1)).plus(random.nextDouble(-1, 1));
          case 12 -> a.square();
          case 13 -> b.get().dividedBy(a.abs().plus(1));
          case 14 -> a.abs().plus(1).log();
          case 15 -> a.sin();
          default -> ifThenElse(weight.greaterThan(0), a, b.get().negate());
        };
    shared.add(made);
    return made;
  }
}
