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
      Interval term = ranges.apply(roots[k]).times(slopes[k]);
      least = Interval.sum(least, term.lower());
      most = Interval.sum(most, term.upper());
    }
    return new Interval(least, most);
  }
}
