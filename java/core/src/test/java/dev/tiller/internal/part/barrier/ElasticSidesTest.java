package dev.tiller.internal.part.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.internal.form.Box;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ElasticSidesTest {
  /** One inequality c <= 0 and one equality c = 0. */
  private final ElasticSides sides =
      new ElasticSides(new Box(new double[] {Double.NEGATIVE_INFINITY, 0}, new double[2]));

  @Test
  void theResetSolvesTheSlackSubproblems() {
    var random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      double c = random.nextGaussian() * Math.pow(10, random.nextDouble(-12, 6));
      double mu = Math.pow(10, random.nextDouble(-14, 0));
      sides.reset(new double[] {c, c}, mu);
      for (int k = 0; k < 2; k++) {
        assertThat(sides.gap[2 * k + 1] - sides.gap[2 * k])
            .isCloseTo(c, within(1e-14 * (Math.abs(c) + mu)));
        assertThat(mu / sides.gap[2 * k] + mu / sides.gap[2 * k + 1])
            .isCloseTo(k + 1, within(1e-14));
      }
    }
  }

  @Test
  void theSmallSlackSurvivesALargeConstraint() {
    sides.reset(new double[] {1e5, -1e5}, 1e-12);
    assertThat(sides.gap[0]).isCloseTo(1e-12, withinPercentage(1e-10));
    assertThat(sides.gap[3]).isCloseTo(5e-13, withinPercentage(1e-10));
  }

  @Test
  void theEliminatedStepSolvesNewtonsEquations() {
    double infinity = Double.POSITIVE_INFINITY;
    var all =
        new ElasticSides(
            new Box(new double[] {-infinity, 1, -1, 0}, new double[] {2, 1, 1, infinity}));
    var elimination = new ElasticElimination(all, 0);
    var step = new Pairs.Step(all);
    var random = new Random(2);
    for (int trial = 0; trial < 100; trial++) {
      double[] c = random.doubles(4, -3, 3).toArray();
      double[] dc = random.doubles(4, -1, 1).toArray();
      double[] offsets = random.doubles(all.count, -0.1, 0.1).toArray();
      Arrays.setAll(all.gap, p -> random.nextDouble(0.01, 2));
      Arrays.setAll(all.z, p -> random.nextDouble(0.01, 1));
      double[] diagonal = new double[4];
      double[] dy = new double[4];
      elimination.linearize(c, diagonal);
      elimination.rightSide(0.3, offsets, 1, dy);
      Arrays.setAll(dy, i -> (dc[i] - dy[i]) / diagonal[i]);
      elimination.recover(0.3, offsets, dy, dc, step);

      for (int p = 0; p < all.count; p++) {
        assertThat(all.z[p] * (all.gap[p] + step.dGap[p]) + all.gap[p] * step.dz[p])
            .isCloseTo(0.3 + offsets[p], within(1e-10));
      }
      all.move(step, 1, 1);
      for (int k = 0; k < all.row.length; k++) {
        assertThat(all.gap[2 * k + 1] - all.gap[2 * k])
            .isCloseTo(all.value(k, c) + all.sign[k] * dc[all.row[k]], within(1e-10));
        dy[all.row[k]] -= all.sign[k] * step.dz[2 * k];
      }
      assertThat(dy).containsExactly(new double[4], within(1e-10));
    }
  }

  @Test
  void aLargeSlackMayFallFurtherThanTheBoundaryRuleSays() {
    sides.reset(new double[] {-1e6, 0}, 0.1);
    assertThat(sides.trialChange(new double[] {-1, 0}, 0.1, 0.01)).isFinite();
    sides.reset(new double[] {-1, 0}, 1e-6);
    assertThat(sides.trialChange(new double[] {0, 0}, 1e-6, 0.01)).isInfinite();
  }

  @Test
  void aMultiplierNeverReachesAnEndOfItsInterval() {
    var step = new Pairs.Step(sides);
    sides.setMultiplier(0, 0.5);
    step.dz[0] = -0.5;
    sides.stepMultipliers(1, step);
    assertThat(sides.z[0]).isPositive();
  }

  @Test
  void theWeightsAreTheMeritFunctionsDerivatives() {
    double[] c = {-0.3, 0.2};
    double[] weights = new double[2];
    sides.reset(c, 0.1);
    sides.meritWeights(c, 0.1, weights);
    for (int i = 0; i < 2; i++) {
      double[] moved = c.clone();
      moved[i] += 1e-7;
      assertThat(sides.trialChange(moved, 0.1, 0) / 1e-7).isCloseTo(weights[i], within(1e-6));
    }
  }
}
