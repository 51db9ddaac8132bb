package dev.tiller.internal.reformulation.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CalibrationTest {
  @Test
  void selectsWhatASortWould() {
    var random = new Random(1);
    for (int count = 1; count < 60; count++) {
      double[] values = random.ints(count, 0, 1 + random.nextInt(40)).asDoubleStream().toArray();
      double[] sorted = Arrays.stream(values).sorted().toArray();
      for (int rank = 0; rank < count; rank++) {
        assertThat(Calibration.select(values.clone(), count, rank)).isEqualTo(sorted[rank]);
      }
    }
  }
}
