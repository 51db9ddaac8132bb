package dev.tiller.internal.reformulation.presolve;

import java.util.function.IntFunction;

/**
 * A row as a constant plus multiples of the roots that are not fixed.
 *
 * @param size the sum of the sizes of the terms that make up the constant
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record LinearRow(int[] roots, double[] slopes, double constant, double size) {
  int length() {
    return roots.length;
  }

  /** Returns the values that the row takes while each root stays in a range. */
  Interval activity(IntFunction<Interval> ranges) {
    double least = constant;
    double most = constant;
    for (int k = 0; k < roots.length; k++) {
      Interval range = ranges.apply(roots[k]);
      double slope = slopes[k];
      least = Interval.sum(least, slope * (slope > 0 ? range.lower() : range.upper()));
      most = Interval.sum(most, slope * (slope > 0 ? range.upper() : range.lower()));
    }
    return new Interval(least, most);
  }
}
