package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Box;
import java.util.HashMap;
import java.util.Map;

/** Finds linear rows that are multiples of one another, and keeps one with the limits of all. */
final class DuplicateRows {
  /** An odd number with well mixed bits: 2^64 over the golden ratio. */
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  private DuplicateRows() {}

  static void remove(Reducer reducer) {
    Map<Long, Integer> firstRows = new HashMap<>();
    double[] scattered = new double[reducer.groups.parent.length];
    for (int i = 0; i < reducer.removed.length; i++) {
      if (!reducer.isLive(i) || !reducer.linear.contains(i)) {
        continue;
      }
      LinearRow row = reducer.linear.read(i);
      Integer twin = row.length() < 2 ? null : firstRows.putIfAbsent(hash(row), i);
      if (twin != null) {
        LinearRow other = reducer.linear.read(twin);
        double ratio = ratio(row, other, scattered);
        if (ratio != 0) {
          merge(reducer, new Pair(i, row, twin, other), ratio);
        }
      }
    }
  }

  private record Pair(int row, LinearRow terms, int twin, LinearRow twinTerms) {}

  private static void merge(Reducer reducer, Pair pair, double ratio) {
    Box limits = reducer.limits;
    Interval before = Interval.of(limits, pair.twin);
    Interval implied =
        Interval.of(limits, pair.row)
            .plus(-pair.terms.constant())
            .over(ratio)
            .plus(pair.twinTerms.constant());
    if (implied.isOrdinary()) {
      double size = pair.terms.size() / Math.abs(ratio) + pair.twinTerms.size();
      Interval both = reducer.meet(before, implied, size);
      limits.lower[pair.twin] = both.lower();
      limits.upper[pair.twin] = both.upper();
      var sides = Removal.Sides.tightened(before, before.isPoint() ? before : implied);
      reducer.remove(new Removal.Duplicate(pair.row, pair.twin, ratio, sides));
    }
  }

  /** Returns a number that depends neither on the order of the terms nor on a common factor. */
  private static long hash(LinearRow row) {
    int lead = 0;
    for (int k = 1; k < row.length(); k++) {
      lead = row.roots()[k] < row.roots()[lead] ? k : lead;
    }
    long hash = 0;
    for (int k = 0; k < row.length(); k++) {
      int rounded = Float.floatToIntBits((float) (row.slopes()[k] / row.slopes()[lead]));
      long mixed = (((long) row.roots()[k] << Integer.SIZE) + rounded) * MIXER;
      hash += (mixed ^ (mixed >>> Integer.SIZE)) * MIXER;
    }
    return hash;
  }

  /** Returns the factor that turns the second row into the first, or 0 if none does. */
  private static double ratio(LinearRow row, LinearRow other, double[] scattered) {
    for (int k = 0; k < other.length(); k++) {
      scattered[other.roots()[k]] = other.slopes()[k];
    }
    double ratio = row.slopes()[0] / scattered[row.roots()[0]];
    boolean same = row.length() == other.length();
    for (int k = 0; k < row.length(); k++) {
      double slope = row.slopes()[k];
      double error = slope - ratio * scattered[row.roots()[k]];
      same &= Math.abs(error) <= LinearRows.CANCELLED * Math.abs(slope);
    }
    for (int root : other.roots()) {
      scattered[root] = 0;
    }
    return same ? ratio : 0;
  }
}
