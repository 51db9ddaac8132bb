package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the units of the scaling link, as powers of two, which round nothing. */
public final class Units {
  /** The methods' constants suit functions of about this size, in variables of size 1. */
  private static final double FUNCTION_SIZE = 10;

  /** In the user's units, a function that is steeper than this at the start is scaled down. */
  private static final double STEEPEST = 100;

  /** But by no more than this, since it may be steep only there. */
  private static final double LARGEST_UNIT = 0x1p27;

  // Whatever its slope, a function gets a unit of its own if its size is outside this range.
  private static final double TINY = 1e-4;
  private static final double HUGE = 1e8;

  // Variables are of ordinary size within this factor of 1, and so many decades in the mean square.
  private static final double FURTHEST = 1e5;
  private static final double MEAN_DECADES = 2.5;

  /** Sizes that are all within this factor of 1 meet both, with no logarithm taken. */
  private static final double NEAR = 300;

  /** So few extreme numbers are no sign of odd units, which show wherever a quantity occurs. */
  private static final double EXCEPTIONS = 1e-3;

  /** An objective has outgrown its unit when it is this many times too steep. */
  private static final double OUTGROWN = 1e6;

  /** The bits of a double that hold its exponent. */
  private static final long EXPONENT = 0x7ffL << 52;

  private Units() {}

  /** Returns units that make the sizes ordinary, whatever units the problem was stated in. */
  public static Point natural(Sizes sizes) {
    Point typical = sizes.typical();
    return Point.ofValues(
        powers(typical.x(), 1),
        powers(typical.constraints(), FUNCTION_SIZE),
        power(typical.objective() / FUNCTION_SIZE));
  }

  private static double[] powers(double[] sizes, double divisor) {
    double[] units = new double[sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      units[k] = power(sizes[k] / divisor);
    }
    return units;
  }

  /** Returns whether the variables' sizes in the user's units are ordinary. */
  public static boolean areOrdinary(double[] sizes) {
    boolean near = true;
    for (int j = 0; j < sizes.length && near; j++) {
      near = sizes[j] < NEAR && sizes[j] > 1 / NEAR;
    }
    if (near) {
      return true;
    }
    double squares = 0;
    for (double size : sizes) {
      double decades = Math.log10(size);
      squares += decades * decades;
    }
    return squares <= MEAN_DECADES * MEAN_DECADES * sizes.length && areInRange(sizes, null);
  }

  /**
   * Returns whether no size is huge, and hardly any tiny. A size of zero says nothing.
   *
   * @param units the user's, if the sizes are not in them
   */
  public static boolean areInRange(double[] sizes, double @Nullable [] units) {
    int tiny = 0;
    for (int j = 0; j < sizes.length; j++) {
      double size = units == null ? sizes[j] : sizes[j] / units[j];
      if (size > FURTHEST) {
        return false;
      }
      tiny += size > 0 && !isOrdinary(size) ? 1 : 0;
    }
    return tiny <= EXCEPTIONS * sizes.length;
  }

  private static boolean isOrdinary(double size) {
    return size <= FURTHEST && size * FURTHEST >= 1;
  }

  /**
   * Returns whether the user's units look chosen with care, whatever the sizes: the start, the
   * limits, and the largest derivative of each row and of each variable are near 1, or zero. Fitted
   * sizes can mislead there, as along the many short steps of a trajectory.
   */
  public static boolean areBalanced(StandardForm any, Iterate point) {
    if (!(any instanceof SparseForm form) || form.m == 0) {
      return false;
    }
    double[] rows = new double[form.m];
    form.rowSizes(point, rows);
    double[] columns = new double[form.n];
    for (int j = 0; j < form.n; j++) {
      columns[j] = Math.abs(point.gradient[j]);
    }
    for (int p = 0; p < point.jacobian.length; p++) {
      int j = form.jacobian.column[p];
      columns[j] = Math.max(columns[j], Math.abs(point.jacobian[p]));
    }
    int count = 0;
    int extreme = 0;
    for (double[] values : List.of(point.x, form.rows.lower, form.rows.upper, rows, columns)) {
      for (double value : values) {
        double size = Site.sizeOf(value);
        if (size > 0 && size < Double.POSITIVE_INFINITY) {
          count++;
          extreme += isOrdinary(size) ? 0 : 1;
        }
      }
    }
    return extreme <= EXCEPTIONS * count;
  }

  /**
   * Returns the units of an unscaled form, but with no function steep at a point, or extreme in
   * size.
   */
  public static Point stated(StandardForm form, Iterate point, Sizes sizes) {
    double[] rows = new double[form.m];
    form.rowSizes(point, rows);
    double[] typical = sizes.typical().constraints();
    for (int i = 0; i < rows.length; i++) {
      rows[i] = stated(rows[i], typical[i]);
    }
    double objective = stated(Vectors.maxNorm(point.gradient), sizes.typical().objective());
    return Point.ofValues(form.floors.x(), rows, objective);
  }

  private static double stated(double slope, double size) {
    double unit = flattening(slope);
    return size < TINY * unit ? power(size) : size > HUGE * unit ? power(size / STEEPEST) : unit;
  }

  /** Returns a scale with a larger unit for an objective that has outgrown its own at a point. */
  public static Scale tamed(Scale scale, Iterate point) {
    double slope = Vectors.maxNorm(point.gradient);
    Point units = scale.units();
    double larger = units.objective() * flattening(slope);
    return slope > OUTGROWN * STEEPEST
        ? new Scale(scale.sizes(), Point.ofValues(units.x(), units.constraints(), larger))
        : scale;
  }

  private static double flattening(double slope) {
    return slope <= STEEPEST
        ? 1
        : Math.min(LARGEST_UNIT, Math.scalb(1.0, -Math.getExponent(STEEPEST / slope)));
  }

  private static double power(double size) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(size * Math.sqrt(2)) & EXPONENT);
  }
}
