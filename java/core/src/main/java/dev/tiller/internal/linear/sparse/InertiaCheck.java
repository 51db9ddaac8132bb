package dev.tiller.internal.linear.sparse;

import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * Tells whether factors that may be unstable have the inertia of their matrix.
 *
 * <p>The inertia of D is that of the product M of the factors. Between M and the matrix K lie the
 * matrices M (I - t G), with G = I - inv(M) K and t from 0 to 1. None is singular unless G has an
 * eigenvalue of at least 1. So if refinement, which multiplies an error by G, wipes out a random
 * one, then no eigenvalue changes sign on the way.
 */
final class InertiaCheck {
  /** About the chance that a random error has so little of an eigenvector that it hides it. */
  private static final double LEFT = 1e-4;

  /** Factors that need more steps than this make every solve dear, and are not worth keeping. */
  private static final int MOST_STEPS = 8;

  private final SparsePattern entries;
  private final SplittableRandom random = new SplittableRandom(1);
  private final double[] weight;
  private final double[] error;
  private final double[] work;

  InertiaCheck(int order, SparsePattern entries) {
    this.entries = entries;
    weight = new double[order];
    error = new double[order];
    work = new double[order];
  }

  /**
   * Checks nonsingular factors against the matrix with these values.
   *
   * @param factors overwrites a right side with the unrefined solution
   */
  boolean confirms(double[] values, Consumer<double[]> factors) {
    Arrays.fill(weight, Double.MIN_NORMAL);
    for (int k = 0; k < values.length; k++) {
      weight[entries.row(k)] += Math.abs(values[k]);
      weight[entries.column(k)] += Math.abs(values[k]);
    }
    for (int i = 0; i < error.length; i++) {
      weight[i] = Math.sqrt(weight[i]);
      error[i] = random.nextDouble(-1, 1) / weight[i];
    }
    for (int step = 0; step < MOST_STEPS; step++) {
      multiply(values);
      factors.accept(work);
      double squares = 0;
      for (int i = 0; i < error.length; i++) {
        error[i] -= work[i];
        double weighted = weight[i] * error[i];
        squares += weighted * weighted;
      }
      if (squares <= LEFT * LEFT) {
        return true;
      }
    }
    return false;
  }

  private void multiply(double[] values) {
    Arrays.fill(work, 0);
    for (int k = 0; k < values.length; k++) {
      int row = entries.row(k);
      int column = entries.column(k);
      work[row] += values[k] * error[column];
      if (row != column) {
        work[column] += values[k] * error[row];
      }
    }
  }
}
