package dev.tiller.internal.method.pipal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tiller.internal.form.Box;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FacesTest {
  /** One inequality c <= 0 and one equality c = 0. */
  private final Faces faces =
      new Faces(new Box(new double[] {Double.NEGATIVE_INFINITY, 0}, new double[2]));

  @Test
  void theResetSolvesTheSlackSubproblems() {
    var random = new Random(1);
    for (int trial = 0; trial < 500; trial++) {
      double c = random.nextGaussian() * Math.pow(10, random.nextDouble(-12, 6));
      double mu = Math.pow(10, random.nextDouble(-14, 0));
      faces.reset(new double[] {c, c}, mu);
      for (int k = 0; k < 2; k++) {
        assertThat(faces.s[k] - faces.r[k]).isCloseTo(c, within(1e-14 * (Math.abs(c) + mu)));
        assertThat(mu / faces.r[k] + mu / faces.s[k]).isCloseTo(k + 1, within(1e-14));
      }
    }
  }

  @Test
  void theSmallSlackSurvivesALargeConstraint() {
    faces.reset(new double[] {1e5, -1e5}, 1e-12);
    assertThat(faces.r[0]).isCloseTo(1e-12, withinPercentage(1e-10));
    assertThat(faces.s[1]).isCloseTo(5e-13, withinPercentage(1e-10));
  }

  @Test
  void theWeightsAreTheMeritFunctionsDerivatives() {
    double[] c = {-0.3, 0.2};
    double[] weights = new double[2];
    faces.reset(c, 0.1);
    faces.meritWeights(c, 0.1, weights);
    for (int i = 0; i < 2; i++) {
      double[] moved = c.clone();
      moved[i] += 1e-7;
      assertThat(faces.trialChange(moved, 0.1, 0) / 1e-7).isCloseTo(weights[i], within(1e-6));
    }
  }
}
