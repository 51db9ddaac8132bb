package dev.tiller.internal.verdict;

/**
 * What Newton's step from a first-order point promises.
 *
 * @param gain the fall in the objective
 * @param step the step in the variables
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Prospect(double gain, double[] step) {
  /**
   * A bound within this share of a variable's size holds it. What that variable could gain counts
   * in the gap, and not in the step.
   */
  public static final double HOLDING = 1e-2;

  /** Where the curvature is negative, there is no such step. */
  public static final Prospect SADDLE = new Prospect(Double.POSITIVE_INFINITY, new double[0]);

  boolean isSaddle() {
    return gain == Double.POSITIVE_INFINITY;
  }
}
