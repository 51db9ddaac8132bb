package dev.tiller.internal.form;

import dev.tiller.internal.support.store.Ranges;
import dev.tiller.problem.InvalidProblemException;
import java.util.function.IntFunction;

/** Checked lower and upper limits, as arrays for inner loops. An absent limit is infinite. */
public final class Box {
  /** A limit of at least this size counts as absent, as modelling languages expect. */
  public static final double INFINITE = 1e19;

  public final double[] lower;
  public final double[] upper;

  /** Wraps two arrays. */
  public Box(double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
  }

  /** Shares a user's bounds if it can, and refuses any that no number satisfies. */
  static Box checked(Ranges bounds, String kind, IntFunction<String> names) {
    double[] lower = bounds.lower;
    double[] upper = bounds.upper;
    for (int k = 0; k < lower.length; k++) {
      double low = lower[k];
      double high = upper[k];
      if (!(low <= high) || low == Double.POSITIVE_INFINITY || high == Double.NEGATIVE_INFINITY) {
        String fault = low > high ? "lower bound above its upper" : "bound that nothing satisfies";
        throw new InvalidProblemException(
            kind + " " + names.apply(k) + " has a " + fault + ": [" + low + ", " + high + "]");
      }
      if (low <= -INFINITE && low > Double.NEGATIVE_INFINITY && low < high) {
        lower = lower == bounds.lower ? lower.clone() : lower;
        lower[k] = Double.NEGATIVE_INFINITY;
      }
      if (high >= INFINITE && high < Double.POSITIVE_INFINITY && low < high) {
        upper = upper == bounds.upper ? upper.clone() : upper;
        upper[k] = Double.POSITIVE_INFINITY;
      }
    }
    return new Box(lower, upper);
  }

  /** Returns the number of entries. */
  public int size() {
    return lower.length;
  }

  /** Returns whether an entry's two limits are equal. */
  public boolean isEquality(int k) {
    return lower[k] == upper[k];
  }

  /** Returns whether the two limits of any entry are equal. */
  boolean hasEquality() {
    for (int k = 0; k < lower.length; k++) {
      if (lower[k] == upper[k]) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether an entry has no limit. */
  public boolean isFree(int k) {
    return lower[k] == Double.NEGATIVE_INFINITY && upper[k] == Double.POSITIVE_INFINITY;
  }

  /** Returns how far a value lies outside an entry's limits; NaN for NaN. */
  public double violation(int k, double value) {
    return value > upper[k] ? value - upper[k] : value >= lower[k] ? 0 : lower[k] - value;
  }

  /** Returns the sum of the violations. */
  public double totalViolation(double[] values) {
    double sum = 0;
    for (int k = 0; k < lower.length; k++) {
      sum += violation(k, values[k]);
    }
    return sum;
  }

  /**
   * Returns a value moved inside an entry's limits, by a margin relative to the limit's size and to
   * the width between the limits. A margin of zero projects.
   */
  public double pushInside(int k, double value, double margin) {
    double width = upper[k] - lower[k];
    double result = value;
    if (lower[k] > Double.NEGATIVE_INFINITY) {
      double size = Math.min(Math.max(1, Math.abs(lower[k])), width);
      result = Math.max(result, lower[k] + margin * size);
    }
    if (upper[k] < Double.POSITIVE_INFINITY) {
      double size = Math.min(Math.max(1, Math.abs(upper[k])), width);
      result = Math.min(result, upper[k] - margin * size);
    }
    return result;
  }

  /** Moves every value inside its limits; see {@link #pushInside(int, double, double)}. */
  public void pushInside(double[] values, double margin) {
    for (int k = 0; k < lower.length; k++) {
      values[k] = pushInside(k, values[k], margin);
    }
  }
}
