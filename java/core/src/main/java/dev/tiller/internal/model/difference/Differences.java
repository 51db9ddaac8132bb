package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Bounds;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * Second-order differences of a vector function about one point. They are central where the bounds
 * leave room and the function is finite on both sides, and otherwise one-sided. A point inside the
 * bounds is never moved out of them.
 */
final class Differences {
  /** The cube root of the unit round-off balances a central difference's two errors. */
  private static final double STEP = 6e-6;

  /** The step of level k is the usual one times {@code RATIO^k}. */
  private static final double RATIO = 4;

  private static final int FINEST = -8;
  private static final int COARSEST = 6;

  /** An estimate with this error, relative to itself or to 1, needs no other step. */
  private static final double ENOUGH = 1e-8;

  /**
   * Above this error the step may be far too coarse, and a finer one need not do better at once.
   */
  private static final double ROUGH = 1e-3;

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

  /** The slopes of a group's entries at one step, and the round-off in each. */
  @SuppressWarnings("ArrayRecordComponent") // work space, never compared
  private record Level(double[] slopes, double[] noise) {}

  private final BiConsumer<double[], double[]> function;
  private final Bounds bounds;
  private final double[] x;
  private final double[] probe;
  private final double[] centre;
  private final double[] near;
  private final double[] far;

  /** Evaluates a function of {@code size} values at x. */
  Differences(BiConsumer<double[], double[]> function, int size, Bounds bounds, double[] x) {
    this.function = function;
    this.bounds = bounds;
    this.x = x;
    probe = x.clone();
    centre = new double[size];
    near = new double[size];
    far = new double[size];
    function.accept(probe, centre);
  }

  /** Returns whether the bounds leave a variable room for a difference. */
  boolean canMove(int j) {
    return x[j] + step(j) / RATIO != x[j];
  }

  /** Writes a group's entries from one difference: two evaluations. */
  void estimate(Group group, double[] values) {
    double[] slopes = level(group, 0).slopes;
    for (int e = 0; e < slopes.length; e++) {
      values[group.entries()[e]] = slopes[e];
    }
  }

  /**
   * Writes a group's entries and their errors, by Richardson extrapolation. Each entry moves to
   * finer and to coarser steps for as long as its error falls, so a badly scaled variable and a
   * large constant term both find a step that suits them.
   */
  void estimateCarefully(Group group, double[] values, double[] errors) {
    var levels = new Level[COARSEST - FINEST + 1];
    for (int e = 0; e < group.entries().length; e++) {
      double value = slope(group, levels, 0, e);
      double error = Double.POSITIVE_INFINITY;
      for (int way = -1; way <= 1; way += 2) {
        int k = Math.max(0, way);
        for (; k > FINEST && k < COARSEST && !isWithin(ENOUGH, value, error); k += way) {
          double trial = extrapolate(group, levels, k, e);
          double gap = Math.abs(trial - extrapolate(group, levels, k - 1, e));
          double trialError = gap + levels[k - FINEST].noise[e];
          if (trialError < error) {
            value = trial;
            error = trialError;
          } else if (way > 0 || isWithin(ROUGH, value, error)) {
            break;
          }
        }
      }
      values[group.entries()[e]] = value;
      errors[group.entries()[e]] = error;
    }
  }

  private static boolean isWithin(double share, double value, double error) {
    return error <= share * Math.max(1, Math.abs(value));
  }

  private double extrapolate(Group group, Level[] levels, int k, int entry) {
    double fine = slope(group, levels, k, entry);
    return fine + (fine - slope(group, levels, k + 1, entry)) / (RATIO * RATIO - 1);
  }

  private double slope(Group group, Level[] levels, int k, int entry) {
    if (levels[k - FINEST] == null) {
      levels[k - FINEST] = level(group, k);
    }
    return levels[k - FINEST].slopes[entry];
  }

  /** Takes one difference, and one-sided ones for the entries that it leaves undefined. */
  private Level level(Group group, int k) {
    int size = group.entries().length;
    var level = new Level(new double[size], new double[size]);
    for (int e = 0; e < size; e++) {
      level.slopes[e] = canMove(group.columns()[group.owners()[e]]) ? Double.NaN : 0;
    }
    for (Side side : Side.values()) {
      if (Vectors.firstNotFinite(level.slopes) >= 0) {
        difference(group, Math.pow(RATIO, k), side, level);
      }
    }
    return level;
  }

  private void difference(Group group, double factor, Side side, Level level) {
    int[] columns = group.columns();
    double[] a = new double[columns.length];
    double[] b = new double[columns.length];
    for (int c = 0; c < columns.length; c++) {
      int j = columns[c];
      double step = factor * step(j);
      Side used = side != Side.BOTH || fits(j, step, side) ? side : inward(j);
      boolean moves = canMove(j) && fits(j, step, used);
      a[c] = moves ? x[j] + used.near * step : x[j];
      b[c] = moves ? x[j] + used.far * step : x[j];
    }
    evaluate(columns, a, near);
    evaluate(columns, b, far);
    for (int e = 0; e < level.slopes.length; e++) {
      if (!Double.isFinite(level.slopes[e])) {
        int i = group.rows()[e];
        int c = group.owners()[e];
        double p = a[c] - x[columns[c]];
        double q = b[c] - x[columns[c]];
        // The slope at the centre of the parabola through the three points.
        level.slopes[e] = (q / p * (near[i] - centre[i]) - p / q * (far[i] - centre[i])) / (q - p);
        level.noise[e] = Math.ulp(centre[i]) / Math.abs(p);
      }
    }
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

  /** Returns the usual step, cut so that the next coarser one fits between narrow bounds. */
  private double step(int j) {
    double room = Math.max(upper(j) - x[j], x[j] - lower(j));
    return Math.min(STEP * Math.max(1, Math.abs(x[j])), room / (3 * RATIO));
  }

  private Side inward(int j) {
    return upper(j) - x[j] >= x[j] - lower(j) ? Side.AHEAD : Side.BEHIND;
  }

  private boolean fits(int j, double step, Side side) {
    return x[j] + Math.max(side.near, side.far) * step <= upper(j)
        && x[j] + Math.min(side.near, side.far) * step >= lower(j);
  }

  /** A point that is already outside, as under penalized bounds, only goes no further out. */
  private double lower(int j) {
    return Math.min(x[j], bounds.lower(j));
  }

  private double upper(int j) {
    return Math.max(x[j], bounds.upper(j));
  }
}
