package dev.tiller.internal.verdict;

/**
 * What Newton's step from a first-order point promises.
 *
 * @param gain the fall in the objective
 * @param step the step in the variables
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Prospect(double gain, double[] step) {
  /** Where the curvature is negative, there is no such step. */
  public static final Prospect SADDLE = new Prospect(Double.POSITIVE_INFINITY, new double[0]);

  boolean isSaddle() {
    return gain == Double.POSITIVE_INFINITY;
  }
}
