package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;

/**
 * Tells when feasible points have gone far enough to call a problem unbounded. A huge objective
 * alone may be a matter of scale, so a variable must also have run off where it has no bound, or
 * the objective be near overflow.
 */
final class Divergence {
  /** A row runs off with the variables if it keeps this share of their growth and of its terms. */
  private static final double KEEPING_UP = 1e-3;

  private final Tolerances tolerances;

  // Revised sizes follow a slow divergence, and would hide it. So these are the first, in the
  // user's units. The objective's and the largest variable's are no less than 1.
  private final double firstObjective;
  private final double firstVariable;
  private final double[] firstRows;

  Divergence(Yardstick first, double[] firstRows, Tolerances tolerances) {
    this.firstRows = firstRows;
    this.tolerances = tolerances;
    Point typical = first.sizes.typical();
    Point units = first.form.floors;
    firstObjective = Math.max(1, typical.objective() / units.objective());
    double largest = 1;
    for (int j = 0; j < first.form.n; j++) {
      largest = Measurement.max(largest, typical.x()[j] / units.x()[j]);
    }
    firstVariable = largest;
  }

  /** Returns whether a feasible point, which the yardstick has just measured, is that far. */
  boolean isAt(Iterate point, Yardstick yardstick) {
    StandardForm form = yardstick.form;
    Point typical = yardstick.sizes.typical();
    double unit = form.floors.objective();
    double size =
        Math.max(typical.objective() / Yardstick.STRICTER, Math.min(typical.objective(), unit));
    double depth = -point.objective / Math.min(size, firstObjective * unit);
    if (!(depth >= tolerances.unbounded())) {
      return false;
    }
    double reach = 0;
    for (int j = 0; j < form.n; j++) {
      double x = point.x[j];
      if (Double.isInfinite(x > 0 ? form.bounds.upper[j] : form.bounds.lower[j])) {
        double own = Math.min(typical.x()[j], firstVariable * form.floors.x()[j]);
        reach = Math.max(reach, Math.abs(x) / own);
      }
    }
    return (reach >= tolerances.farPoint() || depth >= tolerances.farObjective())
        && !isHeadingForLimit(point, yardstick, Math.max(reach, tolerances.farPoint()));
  }

  /** Returns whether a row has grown about as much as the variables, and has a limit ahead. */
  private boolean isHeadingForLimit(Iterate point, Yardstick yardstick, double growth) {
    StandardForm form = yardstick.form;
    double[] typical = yardstick.sizes.typical().constraints();
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double first = Math.min(typical[i], firstRows[i] * form.floors.constraints()[i]);
      if (Double.isFinite(value > 0 ? form.rows.upper[i] : form.rows.lower[i])
          && Math.abs(value) >= KEEPING_UP * Math.max(growth * first, yardstick.terms[i])) {
        return true;
      }
    }
    return false;
  }
}
