package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import java.util.Arrays;

/** Chooses the units of the scaling link, as powers of two. */
final class Units {
  /** The largest gradient entry that scaling leaves at the start. */
  private static final double LARGEST_GRADIENT = 100;

  private static final double OUTGROWN = 1e6;
  private static final double GREATEST_UNIT = 0x1p27;

  private Units() {}

  /** Returns units in which no function is steep at a point of the unscaled form. */
  static Point at(StandardForm form, Iterate point) {
    double[] rows = new double[form.m];
    form.rowSizes(point, rows);
    Arrays.setAll(rows, i -> Math.min(GREATEST_UNIT, unitFor(rows[i])));
    double objective = Math.min(GREATEST_UNIT, unitFor(Vectors.maxNorm(point.gradient)));
    return Point.ofValues(Vectors.filled(form.n, 1), rows, objective);
  }

  /** Returns a larger unit for an objective whose gradient has outgrown the present one. */
  static Point tamed(Point units, Iterate point, Options options) {
    double gradient = Vectors.maxNorm(point.gradient);
    return options.get(GeneralOptions.SCALING) && gradient > OUTGROWN * LARGEST_GRADIENT
        ? Point.ofValues(units.x(), units.constraints(), units.objective() * unitFor(gradient))
        : units;
  }

  private static double unitFor(double gradient) {
    return gradient <= LARGEST_GRADIENT
        ? 1
        : Math.scalb(1.0, -Math.getExponent(LARGEST_GRADIENT / gradient));
  }
}
