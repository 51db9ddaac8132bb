package dev.tiller.internal.method.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BlockMatrixTest {
  static Backend open() {
    return new JavaBackendProvider().open(new BackendSettings(1, () -> false));
  }

  @Test
  void bothKindsSolveTheDampedNormalEquations() {
    var random = new SplittableRandom(1);
    try (Backend backend = open()) {
      for (int trial = 0; trial < 60; trial++) {
        int n = 1 + random.nextInt(9);
        int[] row = IntStream.range(0, n * n).map(k -> k / n).toArray();
        int[] column = IntStream.range(0, n * n).map(k -> k % n).toArray();
        double[] a = random.doubles(n * n, -1, 1).toArray();
        double[] b = random.doubles(n, -1, 1).toArray();
        double damping = trial % 2 * 0.3;
        for (BlockMatrix matrix :
            List.of(
                new DenseBlock(n, row, column), new SparseBlock(n, n, row, column, a, backend))) {
          assertThat(matrix.factor(a, damping)).isTrue();
          double[] d = matrix.solve(b);
          double[] left = b.clone();
          IntStream.range(0, n * n).forEach(k -> left[row[k]] -= a[k] * d[column[k]]);
          double[] slope =
              IntStream.range(0, n).mapToDouble(j -> damping * damping * d[j]).toArray();
          IntStream.range(0, n * n).forEach(k -> slope[column[k]] -= a[k] * left[row[k]]);
          assertThat(slope).containsExactly(new double[n], within(1e-10));
        }
      }
    }
  }

  @Test
  void aWideMatrixGivesTheShortestStep() {
    try (Backend backend = open()) {
      double[] a = {3, 4};
      var matrix = new SparseBlock(1, 2, new int[] {0, 0}, new int[] {0, 1}, a, backend);
      assertThat(matrix.factor(a, 0)).isTrue();
      assertThat(matrix.solve(new double[] {25})).containsExactly(a, within(1e-12));
      assertThat(matrix.solveTransposed(new double[] {6, 8})[0]).isCloseTo(2, within(1e-12));
    }
  }

  @Test
  void aSingularMatrixNeedsDamping() {
    var matrix = new DenseBlock(2, new int[] {0, 1}, new int[] {0, 0});
    assertThat(matrix.factor(new double[] {1, 1}, 0)).isFalse();
    assertThat(matrix.factor(new double[] {1, 1}, 1e-6)).isTrue();
    assertThat(matrix.solve(new double[] {1, 3}))
        .containsExactly(new double[] {2, 0}, within(1e-9));
  }
}
