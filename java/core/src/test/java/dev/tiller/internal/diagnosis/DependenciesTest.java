package dev.tiller.internal.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DependenciesTest {
  private static List<int[]> sets(double[][] matrix) {
    int n = matrix[0].length;
    RowPattern pattern = RowPattern.of(SparsePattern.dense(matrix.length, n), matrix.length, n);
    double[] values = Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray();
    var dependencies = new Dependencies(pattern, values, 1e-10);
    List<int[]> sets = dependencies.sets(100);
    assertThat(dependencies.isComplete()).isTrue();
    return sets;
  }

  @Test
  void aPlantedCombinationIsFoundExactlyInAnyUnits() {
    var random = new SplittableRandom(1);
    for (int trial = 0; trial < 400; trial++) {
      int m = 3 + random.nextInt(25);
      double[] units = random.doubles(m + 2, -8, 8).map(d -> Math.pow(10, d)).toArray();
      double[][] matrix = new double[m][m + 2];
      for (int i = 0; i < m - 1; i++) {
        matrix[i][i] = 4 * units[i]; // the diagonal dominates, so these rows are independent
        for (int j : random.ints(3, 0, m + 2).toArray()) {
          matrix[i][j] += random.nextDouble(-1, 1) * units[j];
        }
      }
      assertThat(sets(Arrays.copyOf(matrix, m - 1))).isEmpty();
      int[] planted =
          IntStream.range(0, m).filter(i -> i == m - 1 || random.nextInt(4) == 0).toArray();
      for (int k = 0; k < planted.length - 1; k++) {
        double weight = random.nextDouble(0.2, 2);
        double[] row = matrix[planted[k]];
        Arrays.setAll(matrix[m - 1], j -> matrix[m - 1][j] + weight * row[j]);
      }
      assertThat(sets(matrix)).containsExactly(planted);
    }
  }

  @Test
  void aTinyEntryIsNoZero() {
    assertThat(sets(new double[][] {{1, 1, 0}, {1, 1, 1e-30}})).isEmpty();
    assertThat(sets(new double[][] {{1, 1}, {1, 1 + 1e-8}})).isEmpty();
  }
}
