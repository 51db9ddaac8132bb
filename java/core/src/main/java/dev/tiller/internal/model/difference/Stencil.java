package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;

/**
 * Second-order differences of a vector function about one point. They are central where the bounds
 * leave room and the function is finite on both sides, and otherwise one-sided. A point inside the
 * bounds is never moved out of them.
 */
final class Stencil {
  /** The step of level k is the usual one times {@code RATIO^k}. */
  static final double RATIO = 4;

  /** At 4e-13 of the scale a step still moves its variable. */
  static final int FINEST = -12;

  /** At 0.4 of the scale two steps still keep a variable's sign. */
  static final int COARSEST = 8;

  /** The cube root of the unit round-off balances a central difference's two errors. */
  private static final double STEP = 6e-6;

  /** The two points of a difference, in steps from the centre. */
  private enum Side {
    BOTH(1, -1),
    AHEAD(1, 2),
    BEHIND(-1, -2);

    final int near;
    final int far;

    Side(int near, int far) {
      this.near = near;
      this.far = far;
    }
  }

  /**
   * The parabola through one function's three values.
   *
   * @param slope its slope at the centre
   * @param bend its second derivative times the square of the step
   * @param step the distance to the near point, with its sign
   * @param gain what an error of 1 in each value can do to the slope
   */
  record Parabola(double slope, double bend, double step, double gain) {
    static final Parabola UNDEFINED = new Parabola(Double.NaN, Double.NaN, Double.NaN, Double.NaN);

    boolean isFlat() {
      return slope == 0 && bend == 0;
    }

    /** Returns whether errors of some size in the values explain another step's slope. */
    boolean agreesWith(Parabola longer, double blur) {
      return Math.abs(longer.slope - slope) <= 2 * blur * gain;
    }

    /** Returns the second derivative. */
    double curvature() {
      return bend / (step * step);
    }

    /** Returns the change over one step that is due to the slope. */
    double rise() {
      return Math.abs(slope * step);
    }
  }

  final double[] x;
  final double[] centre;

  private final BiConsumer<double[], double[]> function;
  private final Sizes sizes;
  private final double[] probe;
  private final double[] near;
  private final double[] far;

  /** Evaluates a function of {@code size} values at x. */
  Stencil(BiConsumer<double[], double[]> function, int size, Sizes sizes, double[] x) {
    this.function = function;
    this.sizes = sizes;
    this.x = x.clone();
    probe = x.clone();
    near = new double[size];
    far = new double[size];
    centre = valuesAt(probe);
  }

  double[] valuesAt(double[] point) {
    double[] values = new double[near.length];
    function.accept(point, values);
    return values;
  }

  /** Returns the unit in the last place of a function's value. */
  double unit(int row) {
    return Math.ulp(centre[row]);
  }

  /** Returns the size on which a variable's steps are based: its own, or its whole reach. */
  double scale(int j, boolean wide) {
    return Math.max(sizes.scale(j, x[j]), wide ? sizes.reach()[j] : 0);
  }

  /** Returns whether a variable's reach offers steps that are two levels longer. */
  boolean canWiden(int j) {
    return step(j, 0, true) >= RATIO * RATIO * step(j, 0, false);
  }

  /** Returns whether the bounds leave a variable room for a difference. */
  boolean canMove(int j) {
    return x[j] + step(j, -1, false) != x[j];
  }

  /** Returns the step of a level. Between narrow bounds it is cut so that level 1 fits. */
  double step(int j, int level, boolean wide) {
    return Math.min(STEP * scale(j, wide), room(j) / (3 * RATIO)) * Math.pow(RATIO, level);
  }

  /** Returns the coarsest level that fits between a variable's bounds. */
  int top(int j, boolean wide) {
    int level = COARSEST;
    while (level > 1 && !fits(j, step(j, level, wide), inward(j))) {
      level--;
    }
    return level;
  }

  /** Takes one difference, and one-sided ones for the entries that it leaves undefined. */
  Parabola[] differences(Group group, IntToDoubleFunction stepOfColumn) {
    double[] steps = Arrays.stream(group.columns()).mapToDouble(stepOfColumn).toArray();
    var found = new Parabola[group.rows().length];
    Arrays.fill(found, Parabola.UNDEFINED);
    for (Side side : Side.values()) {
      if (!difference(group, steps, side, found)) {
        break;
      }
    }
    return found;
  }

  /** Fills undefined entries, and returns whether one is left whose variable did move. */
  private boolean difference(Group group, double[] steps, Side side, Parabola[] found) {
    int[] columns = group.columns();
    double[] a = new double[columns.length];
    double[] b = new double[columns.length];
    for (int c = 0; c < columns.length; c++) {
      int j = columns[c];
      Side used = fits(j, steps[c], side) ? side : inward(j);
      boolean moves = canMove(j) && fits(j, steps[c], used);
      a[c] = moves ? x[j] + used.near * steps[c] : x[j];
      b[c] = moves ? x[j] + used.far * steps[c] : x[j];
    }
    evaluate(columns, a, near);
    evaluate(columns, b, far);
    boolean left = false;
    for (int e = 0; e < found.length; e++) {
      int i = group.rows()[e];
      int c = group.owners()[e];
      double p = a[c] - x[columns[c]];
      double q = b[c] - x[columns[c]];
      if (p != 0 && !Double.isFinite(found[e].slope)) {
        double toNear = (near[i] - centre[i]) / p;
        double toFar = (far[i] - centre[i]) / q;
        found[e] =
            new Parabola(
                (q * toNear - p * toFar) / (q - p),
                2 * p * p * (toFar - toNear) / (q - p),
                p,
                (p * q < 0 ? 1 : 4) / Math.abs(p));
        left |= !Double.isFinite(found[e].slope);
      }
    }
    return left;
  }

  private void evaluate(int[] columns, double[] moved, double[] values) {
    for (int c = 0; c < columns.length; c++) {
      probe[columns[c]] = moved[c];
    }
    Arrays.fill(values, 0);
    function.accept(probe, values);
    for (int j : columns) {
      probe[j] = x[j];
    }
  }

  double room(int j) {
    return Math.max(upper(j) - x[j], x[j] - lower(j));
  }

  /** Returns whether a variable has its larger room above it. */
  boolean goesAhead(int j) {
    return upper(j) - x[j] >= x[j] - lower(j);
  }

  private Side inward(int j) {
    return goesAhead(j) ? Side.AHEAD : Side.BEHIND;
  }

  private boolean fits(int j, double step, Side side) {
    double a = x[j] + side.near * step;
    double b = x[j] + side.far * step;
    return Math.max(a, b) <= upper(j) && Math.min(a, b) >= lower(j);
  }

  /** A point that is already outside, as under penalized bounds, only goes no further out. */
  double lower(int j) {
    return Math.min(x[j], sizes.bounds().lower(j));
  }

  double upper(int j) {
    return Math.max(x[j], sizes.bounds().upper(j));
  }
}
