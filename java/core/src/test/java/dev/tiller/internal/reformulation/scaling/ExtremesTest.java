package dev.tiller.internal.reformulation.scaling;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ExtremesTest {
  @Test
  void writesSizesAsAFormatterDoes() {
    var random = new Random(1);
    for (int k = -150; k <= 150; k++) {
      for (double size : new double[] {Math.pow(10, k), Math.pow(10, k + random.nextDouble())}) {
        assertThat(Extremes.oneDigit(size)).isEqualTo(String.format(Locale.ROOT, "%.0e", size));
      }
    }
  }

  @Test
  void listsTheMostExtremeFirst() {
    assertThat(Extremes.among(new double[] {1e7, 1, 0, 1e-9, 1e8})).containsExactly(3, 4, 0);
  }
}
