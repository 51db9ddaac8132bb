package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/**
 * Finds out whether a point lies on a kink or a step of some function. It compares the two sides of
 * the point at two distances: what is smooth differs less and less, and what jumps does not.
 */
final class KinkProbe {
  // The distances, relative to each variable's size. A stalled method is well within the smaller.
  private static final double NEAR = 1e-5;
  private static final double FAR = 1e-4;

  /** A jump below this share of its function's terms is taken for round-off, or does no harm. */
  private static final double LEAST_JUMP = 1e-3;

  private final SparseForm form;
  private final double[] reach;

  /** The points on the two sides, first the near ones and then the far ones. */
  private final Iterate[] sides = new Iterate[4];

  private double largest = LEAST_JUMP;
  private String found = "";

  private KinkProbe(SparseForm form, double[] x, double[] sizes) {
    this.form = form;
    reach = new double[form.n];
    Arrays.setAll(reach, j -> Math.max(Math.abs(x[j]), sizes[j]));
  }

  /** Describes the largest jump at a point, or returns an empty string if there is none. */
  static String describe(SparseForm form, double[] x, double[] sizes) {
    var probe = new KinkProbe(form, x, sizes);
    if (probe.evaluateAround(x)) {
      for (int row = -1; row < form.m; row++) {
        probe.examine(row);
      }
    }
    return probe.found;
  }

  /** A variable near a bound stays, since a slope may well be infinite there. */
  private boolean evaluateAround(double[] x) {
    double[] distances = {NEAR, -NEAR, FAR, -FAR};
    double[] direction = new SplittableRandom(0).doubles(form.n, -1, 1).toArray();
    for (int j = 0; j < form.n; j++) {
      double room = Math.min(x[j] - form.bounds.lower[j], form.bounds.upper[j] - x[j]);
      double share = Math.copySign(0.5, direction[j]) + direction[j] / 2;
      direction[j] = room > 2 * FAR * reach[j] ? share * reach[j] : 0;
    }
    for (int k = 0; k < sides.length; k++) {
      sides[k] = form.newIterate();
      Vectors.add(x, distances[k], direction, sides[k].x);
      if (!form.evaluate(sides[k]) || !form.differentiate(sides[k])) {
        return false;
      }
    }
    return true;
  }

  /** Examines a constraint, or the objective as row -1. */
  private void examine(int row) {
    RowPattern pattern = form.jacobian;
    int from = row < 0 ? 0 : pattern.start[row];
    int to = row < 0 ? form.n : pattern.start[row + 1];
    ToDoubleFunction<Iterate> value = side -> row < 0 ? side.objective : side.constraints[row];
    double terms = Math.abs(value.applyAsDouble(sides[0]));
    for (int p = from; p < to; p++) {
      double slope =
          Math.max(Math.abs(slopes(sides[0], row)[p]), Math.abs(slopes(sides[1], row)[p]));
      terms = Math.max(terms, slope * reach[row < 0 ? p : pattern.column[p]]);
    }
    if (isLargest(jump(value) / terms)) {
      found = name(row) + " has a step, where its value jumps";
    }
    for (int p = from; p < to; p++) {
      int entry = p;
      int j = row < 0 ? p : pattern.column[p];
      if (isLargest(jump(side -> slopes(side, row)[entry]) * reach[j] / terms)) {
        found =
            name(row) + " has a kink, where its slope in " + form.stage.variableName(j) + " jumps";
      }
    }
  }

  private static double[] slopes(Iterate side, int row) {
    return row < 0 ? side.gradient : side.jacobian;
  }

  /** Returns the difference between the near sides, if the far ones differ by about as much. */
  private double jump(ToDoubleFunction<Iterate> quantity) {
    double near = quantity.applyAsDouble(sides[0]) - quantity.applyAsDouble(sides[1]);
    double far = quantity.applyAsDouble(sides[2]) - quantity.applyAsDouble(sides[3]);
    return Math.abs(far - near) < Math.abs(near) / 2 ? Math.abs(near) : 0;
  }

  private boolean isLargest(double jump) {
    boolean exceeds = jump > largest;
    largest = exceeds ? jump : largest;
    return exceeds;
  }

  private String name(int row) {
    return row < 0 ? "the objective" : "constraint " + form.stage.rowName(row);
  }
}
