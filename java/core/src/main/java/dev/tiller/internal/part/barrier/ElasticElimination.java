package dev.tiller.internal.part.barrier;

import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Eliminates the slacks of {@link ElasticSides} from Newton's equations. That leaves {@code dc - D
 * dLambda = t} for each side, with {@code D = r / (lambda - floor) + s / (1 - lambda)}, and the two
 * sides of a range share a row. In the arrays of the Newton system the rows follow n variables.
 *
 * <p>The target of each product is mu, plus an offset unless the offsets are null.
 */
public final class ElasticElimination {
  /** The slacks that the matrix was built with. */
  public final double[] gap;

  private final ElasticSides sides;
  private final int n;
  private final double[] values;
  private final double[] diagonal;

  /** The signed share of each side in its row's equation. */
  private final double[] weights;

  /** Prepares for a system with n variables. */
  public ElasticElimination(ElasticSides sides, int n) {
    this.sides = sides;
    this.n = n;
    gap = new double[sides.count];
    values = new double[sides.row.length];
    diagonal = new double[values.length];
    weights = new double[values.length];
  }

  /** Linearizes at the present slacks and multipliers, and writes the rows' diagonal. */
  public void linearize(double[] constraints, double[] result) {
    Vectors.copy(sides.gap, gap);
    for (int k = 0; k < values.length; k++) {
      values[k] = sides.value(k, constraints);
      diagonal[k] = gap[2 * k] / sides.z[2 * k] + gap[2 * k + 1] / sides.z[2 * k + 1];
      result[n + sides.row[k]] =
          sides.isSecond(k) ? 1 / (1 / diagonal[k - 1] + 1 / diagonal[k]) : diagonal[k];
    }
    for (int k = 0; k < values.length; k++) {
      weights[k] = sides.sign[k] * result[n + sides.row[k]] / diagonal[k];
    }
  }

  /** Writes the rows' right side, in which the constraints' values count with a weight. */
  public void rightSide(double mu, double @Nullable [] offsets, double weight, double[] result) {
    Arrays.fill(result, n, result.length, 0);
    for (int k = 0; k < values.length; k++) {
      result[n + sides.row[k]] += weights[k] * rightSideOf(k, mu, offsets, weight);
    }
  }

  private double rightSideOf(int k, double mu, double @Nullable [] offsets, double weight) {
    return target(2 * k + 1, mu, offsets) / sides.z[2 * k + 1]
        - target(2 * k, mu, offsets) / sides.z[2 * k]
        - weight * values[k];
  }

  private static double target(int pair, double mu, double @Nullable [] offsets) {
    return offsets == null ? mu : mu + offsets[pair];
  }

  /** Recovers the pairs' step from a solution of the system, and the rows' linear change dc. */
  public void recover(
      double mu, double @Nullable [] offsets, double[] solution, double[] dc, Pairs.Step step) {
    double[] dz = step.dz;
    for (int k = 0; k < values.length; k++) {
      int i = sides.row[k];
      dz[2 * k] = sides.sign[k] * solution[n + i];
      if (sides.isSecond(k)) {
        // Dividing by the smaller D would magnify round-off, so that side takes the rest.
        int far = diagonal[k - 1] > diagonal[k] ? k - 1 : k;
        int near = 2 * k - 1 - far;
        dz[2 * far] = (sides.sign[far] * dc[i] - rightSideOf(far, mu, offsets, 1)) / diagonal[far];
        dz[2 * near] += dz[2 * far];
      }
    }
    for (int p = 0; p < gap.length; p += 2) {
      dz[p + 1] = -dz[p];
      step.dGap[p] = (target(p, mu, offsets) - gap[p] * dz[p]) / sides.z[p] - gap[p];
      step.dGap[p + 1] =
          (target(p + 1, mu, offsets) + gap[p + 1] * dz[p]) / sides.z[p + 1] - gap[p + 1];
    }
  }
}
