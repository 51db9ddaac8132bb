package dev.tiller.internal.part.barrier;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.internal.form.Box;
import org.junit.jupiter.api.Test;

class SidesTest {
  private static Sides above(double bound, double value) {
    var sides = new Sides(new Box(new double[] {bound}, new double[] {Double.POSITIVE_INFINITY}));
    sides.measure(new double[] {value});
    return sides;
  }

  @Test
  void theBarrierOfALoneBoundHasAMinimum() {
    assertThat(above(0, 1e4).slope(1, new double[] {1})).isNegative();
    Sides far = above(0, 1e6);
    assertThat(far.slope(1, new double[] {1})).isPositive();
    far.measureTrial(new double[] {1e6 + 1}, 1, new double[] {1});
    assertThat(far.trialChange(1)).isCloseTo(far.slope(1, new double[] {1}), within(1e-11));
  }

  @Test
  void aGapBelowTheRoundOffOfItsBoundIsTracked() {
    Sides sides = above(1e8, 1e8 + 1);
    double[] step = {-1 + 1e-10};
    sides.measureTrial(new double[] {1e8 + 1 + step[0]}, 1, step);
    sides.accept(0, new double[1], 1);
    assertThat(sides.gap[0]).isCloseTo(1e-10, within(1e-15));
  }

  @Test
  void aRunawayMultiplierIsCapped() {
    Sides sides = above(0, 2);
    sides.measureTrial(new double[] {2}, 0, new double[1]);
    sides.accept(1, new double[] {1e30}, 1e-4);
    assertThat(sides.meanProduct()).isCloseTo(1e6, within(1e-6));
  }
}
