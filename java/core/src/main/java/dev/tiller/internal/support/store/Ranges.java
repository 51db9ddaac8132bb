package dev.tiller.internal.support.store;

import dev.tiller.problem.Bounds;
import org.jspecify.annotations.Nullable;

/** Lower and upper limits in arrays that nobody may change, so that all their users share them. */
public final class Ranges {
  public final double[] lower;
  public final double[] upper;

  /** Immutable, so threads that race to set it do no harm. */
  private @Nullable Bounds copy;

  /** Wraps two arrays of one length. */
  public Ranges(double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
  }

  /** Returns a copy of a user's limits. */
  public static Ranges of(Bounds bounds) {
    var ranges = new Ranges(new double[bounds.size()], new double[bounds.size()]);
    for (int k = 0; k < bounds.size(); k++) {
      ranges.lower[k] = bounds.lower(k);
      ranges.upper[k] = bounds.upper(k);
    }
    return ranges;
  }

  /** Returns the number of entries. */
  public int size() {
    return lower.length;
  }

  /** Returns the limits in their public form, which is made on first use. */
  public Bounds toBounds() {
    Bounds bounds = copy;
    if (bounds == null) {
      bounds = Bounds.of(lower, upper);
      copy = bounds;
    }
    return bounds;
  }
}
