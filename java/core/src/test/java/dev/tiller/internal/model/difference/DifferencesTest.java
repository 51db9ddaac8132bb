package dev.tiller.internal.model.difference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.model.difference.DifferencedProblem.Effort;
import dev.tiller.internal.model.difference.Differences.Care;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.problem.SparsePattern;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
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
      double[] ones = Sizes.unknown(n).reach();
      var stencil = new Stencil(function, m, new Sizes(Bounds.of(lower, upper), ones, ones), x);
      var differences = new Differences(m, rows.length);
      double[] quick = new double[rows.length];
      double[] careful = new double[rows.length];
      double[] errors = new double[rows.length];
      Group[] groups = ColumnGroups.of(SparsePattern.of(rows, columns), m, n);
      differences.estimate(stencil, groups, Care.QUICK, quick, errors);
      differences.estimate(stencil, groups, Care.BOUNDED, careful, errors);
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

  private record Slope(double value, double error) {}

  private static DifferencedProblem differenced(LambdaProblem problem) {
    return new DifferencedProblem(problem, problem.jacobianPattern(), () -> false);
  }

  private static Slope slope(DoubleUnaryOperator f, double start, double at, Effort effort) {
    var problem = differenced(LambdaProblem.minimize(x -> f.applyAsDouble(x[0]), start));
    double[] gradient = new double[1];
    problem.spend(effort);
    problem.gradient(new double[] {at}, gradient);
    return new Slope(gradient[0], problem.uncertainty(new double[0])[0]);
  }

  @Test
  void turnsAwayFromWhereTheFunctionIsUndefined() {
    for (int side : new int[] {-1, 1}) {
      Slope found = slope(x -> side * x < 0 ? Double.NaN : Math.exp(x), 0, 0, Effort.QUICK);
      assertThat(found.value).isCloseTo(1, within(1e-9));
    }
  }

  @Test
  void aCarefulEstimateIsWithinItsOwnErrorAtEveryScale() {
    for (double scale = 1e-7; scale < 1e4; scale *= 10) {
      for (double constant = 1; constant < 1e13; constant *= 100) {
        double width = scale;
        double height = constant;
        Slope found = slope(x -> height + Math.exp(x / width), 0, 0, Effort.CAREFUL);
        assertThat(found.value)
            .as("%s %s", width, height)
            .isCloseTo(1 / width, within(2 * found.error));
        assertThat(found.error).isLessThan(0.1 * Math.max(1, found.value));
      }
    }
  }

  /** Rounding to bits, to digits and to a grid that arithmetic then hides, and random noise. */
  @Test
  void theErrorCoversRoundingAndNoiseInAnyUnits() {
    var random = new SplittableRandom(3);
    for (int trial = 0; trial < 2000; trial++) {
      double unit = Math.pow(10, random.nextDouble(-9, 9));
      double height = Math.pow(10, random.nextDouble(-9, 9));
      double t = random.nextDouble(0.3, 2);
      int digits = random.nextInt(3, 10); // finer noise is at the limit of the search
      double grain = Math.pow(10, -digits);
      int kind = trial % 5;
      DoubleUnaryOperator f =
          x -> {
            double exact = 2 + Math.sin(x / unit);
            return height
                * switch (kind) {
                  case 0 -> (float) exact;
                  case 1 -> new BigDecimal(exact).round(new MathContext(1 + digits)).doubleValue();
                  case 2 ->
                      grain * Math.rint(Math.exp(x / unit) / grain) - Math.exp(x / unit) + exact;
                  case 3 -> exact + grain * new SplittableRandom(Double.hashCode(x)).nextDouble();
                  default -> exact;
                };
          };
      Slope found = slope(f, t * unit, t * unit, Effort.CAREFUL);
      assertThat(found.value)
          .as("trial %d, %d digits", trial, digits)
          .isCloseTo(Math.cos(t) * height / unit, within(found.error));
      double useful = kind == 4 ? 1e-9 : 30 * Math.pow(kind == 0 ? 1e-7 : grain, 2.0 / 3);
      assertThat(found.error * unit / height).as("trial %d", trial).isLessThan(useful);
    }
  }

  @Test
  void aKinkACliffOrARippleNearbyIsNoNoise() {
    List<DoubleUnaryOperator> additions =
        List.of(
            x -> Math.abs(x - 1.03) + x,
            x -> x > 1.02 ? 1e10 : 0,
            x -> Math.sqrt(Math.abs(x - 1.05)) + x * Math.sqrt(5),
            x -> 1e-4 * Math.cos(5000 * (x - 1)));
    for (DoubleUnaryOperator addition : additions) {
      Slope found = slope(x -> x * x + addition.applyAsDouble(x), 1, 1, Effort.CAREFUL);
      assertThat(found.value).isCloseTo(2, within(1e-7));
      assertThat(found.error).isLessThan(1e-7);
    }
    assertThat(slope(x -> 1 + Math.max(0, x - 1.1), 1, 1, Effort.CAREFUL).error).isLessThan(1e-9);
  }

  @Test
  void aQuickEstimateOutgrowsAMisleadingStart() {
    assertThat(slope(x -> 1 + x, 1e-20, 1e-20, Effort.QUICK).value).isCloseTo(1, within(1e-9));
    assertThat(slope(Math::exp, 1e5, 0, Effort.QUICK).value).isCloseTo(1, within(1e-6));
  }

  @Test
  void aSmoothGradientCostsTwoEvaluationsAVariableAtStepsThatFollowItsSize() {
    List<double[]> points = new ArrayList<>();
    var problem =
        differenced(
            LambdaProblem.minimize(
                    x -> {
                      points.add(x.clone());
                      return Math.exp(x[0] * 1e9) + Math.exp(x[1] / 1e9);
                    },
                    0,
                    0)
                .withNominalVariables(1e-9, 0));
    problem.useSizes(new double[] {0, 1e9});
    problem.objective(new double[2]);
    problem.gradient(new double[2], new double[2]);
    assertThat(points).hasSize(5);
    assertThat(points.get(1)[0]).isCloseTo(6e-15, within(1e-20));
    assertThat(points.get(3)[1]).isCloseTo(6e3, within(1e-3));
  }
}
