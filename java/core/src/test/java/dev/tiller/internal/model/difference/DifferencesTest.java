package dev.tiller.internal.model.difference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.SparsePattern;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DifferencesTest {
  @Test
  void aTridiagonalPatternNeedsThreeGroups() {
    int[] rows = IntStream.range(0, 3000).map(k -> k / 3).toArray();
    int[] columns = IntStream.range(0, 3000).map(k -> k / 3 + k % 3).toArray();
    assertThat(ColumnGroups.of(SparsePattern.of(rows, columns), 1000, 1002)).hasSize(3);
  }

  /** Random patterns with repeated positions, at points on, near and between narrow bounds. */
  @Test
  void groupedDifferencesAreRightAndStayInsideTheBounds() {
    var random = new SplittableRandom(7);
    for (int trial = 0; trial < 100; trial++) {
      int n = random.nextInt(1, 12);
      int m = random.nextInt(1, 12);
      int[] rows = random.ints(2 * n, 0, m).toArray();
      int[] columns = random.ints(2 * n, 0, n).toArray();
      double[] x = random.doubles(n, -2, 2).toArray();
      double[] gaps = {0, 1e-9, 1e-5, 1, Double.POSITIVE_INFINITY};
      double[] lower = new double[n];
      double[] upper = new double[n];
      for (int j = 0; j < n; j++) {
        int below = random.nextInt(5);
        lower[j] = x[j] - gaps[below];
        upper[j] = x[j] + gaps[random.nextInt(below < 2 ? 2 : 0, 5)];
      }
      BiConsumer<double[], double[]> function =
          (at, values) -> {
            assertThat(IntStream.range(0, n)).allMatch(j -> at[j] >= lower[j] && at[j] <= upper[j]);
            for (int k = 0; k < rows.length; k++) {
              values[rows[k]] += Math.sin(at[columns[k]] + k);
            }
          };
      var differences = new Differences(function, m, Bounds.of(lower, upper), x);
      double[] quick = new double[rows.length];
      double[] careful = new double[rows.length];
      double[] errors = new double[rows.length];
      for (Group group : ColumnGroups.of(SparsePattern.of(rows, columns), m, n)) {
        differences.estimate(group, quick);
        differences.estimateCarefully(group, careful, errors);
      }
      double[][][] misses = new double[2][m][n];
      for (int k = 0; k < rows.length; k++) {
        misses[0][rows[k]][columns[k]] += quick[k] - Math.cos(x[columns[k]] + k);
        misses[1][rows[k]][columns[k]] += careful[k] - Math.cos(x[columns[k]] + k);
      }
      for (int k = 0; k < rows.length; k++) {
        assertThat(misses[0][rows[k]][columns[k]]).isCloseTo(0, within(1e-7));
        assertThat(misses[1][rows[k]][columns[k]]).isCloseTo(0, within(1e-7));
        assertThat(errors[k]).isLessThan(1e-6);
      }
    }
  }

  @Test
  void turnsAwayFromWhereTheFunctionIsUndefined() {
    for (int side : new int[] {-1, 1}) {
      var differences =
          new Differences(
              (at, f) -> f[0] = side * at[0] < 0 ? Double.NaN : Math.exp(at[0]),
              1,
              Bounds.free(1),
              new double[1]);
      double[] slope = new double[1];
      differences.estimate(Group.column(0, 1, 0), slope);
      assertThat(slope[0]).isCloseTo(1, within(1e-9));
    }
  }

  @Test
  void aCarefulEstimateIsWithinItsOwnErrorAtEveryScale() {
    for (double scale = 1e-7; scale < 1e4; scale *= 10) {
      for (double constant = 1; constant < 1e13; constant *= 100) {
        double width = scale;
        double height = constant;
        var differences =
            new Differences(
                (at, f) -> f[0] = height + Math.exp(at[0] / width),
                1,
                Bounds.free(1),
                new double[1]);
        double[] slope = new double[1];
        double[] error = new double[1];
        differences.estimateCarefully(Group.column(0, 1, 0), slope, error);
        assertThat(slope[0]).as("%s %s", width, height).isCloseTo(1 / width, within(2 * error[0]));
        assertThat(error[0]).isLessThan(0.1 * Math.max(1, slope[0]));
      }
    }
  }
}
