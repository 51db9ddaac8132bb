package dev.tiller.internal.verdict;

import dev.tiller.solve.Residuals;

/**
 * How far a point is from a solution. The first three errors decide the verdict, and are relative
 * to the problem's own sizes. Whatever cannot be evaluated has an infinite error.
 *
 * @param violation the largest violation, relative to the terms of its row
 * @param optimality the largest error in stationarity or complementarity, as a change in the
 *     objective relative to its size
 * @param gap the open part of the objective, relative to its magnitude
 * @param objective what those two are relative to
 * @param stated the errors in the user's units
 */
public record Errors(
    double violation, double optimality, double gap, Objective objective, Stated stated) {
  private static final double NONE = Double.POSITIVE_INFINITY;

  /** The errors before any point has been measured. */
  static final Errors UNKNOWN =
      new Errors(NONE, NONE, NONE, new Objective(1, 1, NONE), new Stated(NONE, NONE, NONE, NONE));

  /** The gap is a sum of many terms, so it gets this much more room than the other errors. */
  static final double GAP_ALLOWANCE = 10;

  /**
   * Measures of the objective, in the user's units.
   *
   * @param size the change that a variable's move by its size would cause
   * @param magnitude the value's size, or a share of its terms where they cancel
   * @param open what complementarity, and multipliers times violations, leave undecided
   */
  public record Objective(double size, double magnitude, double open) {
    /** An objective beyond this share of its size is no round-off. */
    private static final double RESOLVED = 1e-12;

    boolean isResolved() {
      return magnitude > RESOLVED * size;
    }

    /** Returns whether the size is so much larger that errors relative to it say little. */
    boolean isDwarfed() {
      return magnitude < Yardstick.DEEPEST * size;
    }

    /**
     * Returns whether a value of this objective is negative by more than round-off or violations.
     */
    boolean isBelowZero(double value) {
      return value < -Math.max(open, magnitude / 2);
    }
  }

  /** The errors that a result reports, which count sizes below 1 in the user's units as 1. */
  public record Stated(double violation, double relativeViolation, double optimality, double gap)
      implements Residuals {
    double overall() {
      return Math.max(gap / GAP_ALLOWANCE, Math.max(relativeViolation, optimality));
    }
  }

  /** Returns the errors of a feasible point of which only the objective's slope is known. */
  public static Errors ofSlope(double slope) {
    return new Errors(0, NONE, NONE, UNKNOWN.objective, new Stated(0, 0, Math.min(1, slope), 0));
  }

  /** Returns the one number that the stopping test compares with the tolerance. */
  public double overall() {
    return Math.max(Math.max(violation, optimality), gap / GAP_ALLOWANCE);
  }

  /** Returns the larger of that and its counterpart in the user's units. */
  double strictest() {
    return Math.max(overall(), stated.overall());
  }
}
