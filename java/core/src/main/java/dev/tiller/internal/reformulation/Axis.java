package dev.tiller.internal.reformulation;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.store.Subset;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The variables or the rows of a {@link DiagonalMap}: which of the outer entries remain, or else
 * the unit of each. Values are divided by their unit on the way in, and rates by them are
 * multiplied.
 */
final class Axis {
  final Subset kept;

  // Both are null if every unit is 1, as it is wherever something is dropped.
  final double @Nullable [] unit;
  final double @Nullable [] inverse;

  /** Drops entries. */
  Axis(Subset kept) {
    this.kept = kept;
    unit = null;
    inverse = null;
  }

  /** Changes units. */
  Axis(double[] units) {
    kept = new Subset(units.length);
    boolean plain = Vectors.areOnes(units);
    unit = plain ? null : units;
    inverse = plain ? null : reciprocals(units);
  }

  private static double[] reciprocals(double[] units) {
    double[] reciprocals = new double[units.length];
    for (int k = 0; k < units.length; k++) {
      reciprocals[k] = 1 / units[k];
    }
    return reciprocals;
  }

  /** Returns whether it changes nothing. */
  boolean isNeutral() {
    return unit == null && kept.isWhole();
  }

  /**
   * Writes the remaining entries of an outer vector, each times its factor and a common one. If
   * none is dropped, the two vectors may be one.
   */
  double[] gather(double[] outer, double @Nullable [] factors, double common, double[] inner) {
    if (kept.isWhole()) {
      return multiply(outer, factors, common, inner);
    }
    kept.gather(outer, inner);
    return inner;
  }

  /** The reverse of {@link #gather}, which leaves the other outer entries alone. */
  double[] scatter(double[] inner, double @Nullable [] factors, double common, double[] outer) {
    if (kept.isWhole()) {
      return multiply(inner, factors, common, outer);
    }
    kept.scatter(inner, outer);
    return outer;
  }

  private double[] multiply(
      double[] source, double @Nullable [] factors, double common, double[] target) {
    int size = kept.size;
    if (factors != null) {
      for (int k = 0; k < size; k++) {
        target[k] = source[k] * factors[k] * common;
      }
    } else if (common != 1) {
      for (int k = 0; k < size; k++) {
        target[k] = source[k] * common;
      }
    } else if (source != target) {
      System.arraycopy(source, 0, target, 0, size);
    }
    return target;
  }

  /** Returns what {@link #gather} makes of a part of a point, which may be absent. */
  double[] inward(double[] outer, double @Nullable [] factors, double common) {
    if (factors != null
        && common == 1
        && outer.length == factors.length
        && Vectors.areOnes(outer)) {
      return factors;
    }
    return outer.length < kept.outerSize || (isNeutral() && common == 1)
        ? outer
        : gather(outer, factors, common, new double[kept.size]);
  }

  /** Returns the same for {@link #scatter}, with zeros for the entries that were dropped. */
  double[] outward(double[] inner, double @Nullable [] factors, double common) {
    return inner.length < kept.size || (isNeutral() && common == 1)
        ? inner
        : scatter(inner, factors, common, new double[kept.outerSize]);
  }

  Box limitsIn(Box outer) {
    return new Box(inward(outer.lower, inverse, 1), inward(outer.upper, inverse, 1));
  }
}
