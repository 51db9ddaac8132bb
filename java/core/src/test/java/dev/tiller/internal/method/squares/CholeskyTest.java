package dev.tiller.internal.method.squares;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class CholeskyTest {
  @Test
  void solvesRandomDominantSystems() {
    var random = new SplittableRandom(1);
    for (int n = 1; n <= 12; n++) {
      var cholesky = new Cholesky(n);
      double[] x = random.doubles(n, -1, 1).toArray();
      double[] b = new double[n];
      for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
          double entry = i == j ? n : random.nextDouble(-1, 1);
          cholesky.entries[DenseModel.place(i, j)] = entry;
          b[i] += entry * x[j];
          b[j] += i == j ? 0 : entry * x[i];
        }
      }
      assertThat(cholesky.factor(1e-6)).isTrue();
      cholesky.solve(b);
      assertThat(b).containsExactly(x, within(1e-12));
    }
  }

  @Test
  void refusesAPivotThatHasCancelledInAnyUnits() {
    assertThat(factors(1e-20, 1, 1e20 * (1 + 1e-3))).isTrue();
    assertThat(factors(1e-20, 1, 1e20 * (1 + 1e-9))).isFalse();
    assertThat(factors(1, 2, 1)).isFalse();
    assertThat(factors(1, Double.NaN, 1)).isFalse();
  }

  private static boolean factors(double... triangle) {
    var cholesky = new Cholesky(2);
    System.arraycopy(triangle, 0, cholesky.entries, 0, 3);
    return cholesky.factor(1e-6);
  }
}
