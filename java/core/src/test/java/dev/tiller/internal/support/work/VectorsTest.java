package dev.tiller.internal.support.work;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VectorsTest {
  @Test
  void findsTheFirstEntryThatIsNotFiniteWhereverItIs() {
    for (double filler : new double[] {1, Double.MAX_VALUE}) {
      for (int k = 0; k < 19; k++) {
        double[] x = Vectors.filled(20, filler);
        x[k] = k % 2 == 0 ? Double.NaN : Double.POSITIVE_INFINITY;
        x[k + 1] = Double.NEGATIVE_INFINITY;
        assertThat(Vectors.firstNotFinite(x)).isEqualTo(k);
        assertThat(Vectors.firstNotFinite(x, k)).isEqualTo(-1);
      }
    }
  }
}
