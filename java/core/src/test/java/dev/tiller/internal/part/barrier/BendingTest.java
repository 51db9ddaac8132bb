package dev.tiller.internal.part.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Result;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BendingTest {
  private static Sides unitGaps(int count) {
    var sides =
        new Sides(new Box(new double[count], Vectors.filled(count, Double.POSITIVE_INFINITY)));
    sides.measure(Vectors.filled(count, 1));
    return sides;
  }

  @Test
  void theStepGoesAsFarAsAllButAFewSidesAllow() {
    Sides sides = unitGaps(100);
    var bending = new Bending(sides, true);
    double[] dv = Vectors.filled(100, -0.5);
    dv[3] = -1e30;
    dv[5] = -50;
    assertThat(bending.reach(dv)).isEqualTo(1);

    dv[7] = -3.9;
    assertThat(bending.reach(dv)).isEqualTo(0.25);
    bending.bend(0.25, dv);
    assertThat(0.25 * dv[3]).isCloseTo(-0.99, within(1e-15));
    assertThat(0.25 * dv[5]).isCloseTo(-0.99, within(1e-15));
    assertThat(dv[7]).isEqualTo(-3.9);
  }

  @Test
  void multipliersBendAtZero() {
    Sides sides = unitGaps(100);
    sides.centre(2);
    var bending = new Bending(sides, true);
    double[] dz = Vectors.filled(100, -3.9);
    dz[3] = -1e9;
    assertThat(bending.dualReach(dz)).isEqualTo(0.5);

    bending.bendDual(0.5, dz);
    assertThat(2 + 0.5 * dz[3]).isCloseTo(0.02, within(1e-15));
    assertThat(dz[4]).isEqualTo(-3.9);
  }

  @Test
  void amongFewSidesNoneIsAnOutlierUnlessThereAreNoConstraints() {
    double[] dv = Vectors.filled(10, -5);

    assertThat(new Bending(unitGaps(10), true).reach(dv)).isZero();
    assertThat(new Bending(unitGaps(10), false).reach(dv)).isEqualTo(1);
  }

  @Test
  void aConcaveObjectiveDoesNotMeetItsBoundsOneByOne() {
    int n = 2000;
    var random = new Random(1);
    double[] weights = random.doubles(n, 1e3, 1e5).toArray();
    var model = new Model();
    Variable[] x = model.variables("x", n, v -> v.between(0, 10).start(1 + random.nextDouble()));
    model.minimize(Expressions.sum(n, j -> x[j].square().times(-weights[j])));
    Result result = Tiller.solve(model);

    assertThat(result.isOptimal()).isTrue();
    assertThat(result.x()).containsExactly(Vectors.filled(n, 10), within(1e-6));
    assertThat(result.iterations()).isLessThan(30);
  }
}
