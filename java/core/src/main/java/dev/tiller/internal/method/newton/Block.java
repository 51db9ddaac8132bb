package dev.tiller.internal.method.newton;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some rows, as equations in at least as many variables, with all other variables held. Its
 * linearization measures each variable by its own value and each row by its own terms, so nothing
 * depends on the user's units.
 */
final class Block {
  /** Below this share of its typical size a variable is zero, when a row's terms are summed. */
  private static final double VANISHED = 1e-12;

  /** The least unit of a variable, as a share of its typical size: it may have far to grow. */
  private static final double LEAST_UNIT = 1e-6;

  /** A step that would cross a bound leaves at most this share of the distance to it. */
  private static final double KEPT_DISTANCE = 0.1;

  /** One round of {@link #restrain} shrinks a variable's unit by at most this. */
  private static final double MOST_RESTRAINT = 1e-2;

  final int[] rows;
  final int[] columns;

  /** The scale of each variable at the last linearization. */
  final double[] units;

  private final Equations system;
  private final RowPattern pattern;
  private final Box bounds;
  private final double[] x;
  private final double[] rowUnits;

  // Of each entry: its place in the Jacobian, its row and column here, and its scaled value.
  private final int[] entries;
  private final int[] entryRow;
  private final int[] entryColumn;
  private final double[] values;

  private @Nullable BlockMatrix matrix;

  Block(Equations system, int[] rows, int[] columns) {
    this.system = system;
    this.rows = rows;
    this.columns = columns;
    pattern = system.form.jacobian;
    bounds = system.form.bounds;
    x = system.point.x;
    units = new double[columns.length];
    rowUnits = new double[rows.length];
    for (int k = 0; k < columns.length; k++) {
      system.place[columns[k]] = k;
    }
    int[] found =
        new int[Arrays.stream(rows).map(i -> pattern.start[i + 1] - pattern.start[i]).sum()];
    int[] foundRow = new int[found.length];
    int count = 0;
    for (int k = 0; k < rows.length; k++) {
      for (int p = pattern.start[rows[k]]; p < pattern.start[rows[k] + 1]; p++) {
        if (system.place[pattern.column[p]] >= 0) {
          foundRow[count] = k;
          found[count++] = p;
        }
      }
    }
    entries = Arrays.copyOf(found, count);
    entryRow = Arrays.copyOf(foundRow, count);
    entryColumn = Arrays.stream(entries).map(p -> system.place[pattern.column[p]]).toArray();
    values = new double[count];
    for (int j : columns) {
      system.place[j] = -1;
    }
  }

  boolean isWide() {
    return rows.length < columns.length;
  }

  /** Returns a variable's typical size. */
  double size(int k) {
    return system.sizes[columns[k]];
  }

  double[] position() {
    double[] position = new double[columns.length];
    Arrays.setAll(position, k -> x[columns[k]]);
    return position;
  }

  void moveTo(double[] position) {
    for (int k = 0; k < columns.length; k++) {
      x[columns[k]] = position[k];
    }
  }

  /** Returns whether a variable is more than so many times its typical size. */
  boolean exceeds(double factor) {
    return Arrays.stream(columns).anyMatch(j -> Math.abs(x[j]) > factor * system.sizes[j]);
  }

  /** Moves the variables off zero and off their bounds, by a share of their sizes. */
  void nudge(double share) {
    for (int k = 0; k < columns.length; k++) {
      int j = columns[k];
      double margin = share * Math.min(size(k), bounds.upper[j] - bounds.lower[j]);
      double value = x[j] == 0 ? margin : x[j];
      x[j] = Math.max(bounds.lower[j] + margin, Math.min(bounds.upper[j] - margin, value));
    }
  }

  /** Returns the largest residual relative to its row's terms; infinite if one is undefined. */
  double error() {
    double error = 0;
    for (int i : rows) {
      double residual = Math.abs(system.residual(i));
      double terms = residual + Math.abs(system.form.rows.lower[i]);
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        int j = pattern.column[p];
        double term =
            Math.abs(system.point.jacobian[p])
                * Math.max(Math.abs(x[j]), VANISHED * system.sizes[j]);
        terms += Double.isFinite(term) ? term : 0;
      }
      error = Math.max(error, residual == 0 ? 0 : residual / terms);
    }
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  /** Takes the Jacobian at the point, and scales it; false if it is not finite. */
  boolean linearize() {
    Arrays.setAll(
        units,
        k ->
            x[columns[k]] == 0 ? size(k) : Math.max(Math.abs(x[columns[k]]), LEAST_UNIT * size(k)));
    Arrays.fill(rowUnits, 0);
    for (int e = 0; e < entries.length; e++) {
      values[e] = system.point.jacobian[entries[e]] * units[entryColumn[e]];
      rowUnits[entryRow[e]] += Math.abs(values[e]);
    }
    for (int k = 0; k < rows.length; k++) {
      if (rowUnits[k] == 0) {
        rowUnits[k] = Math.max(Double.MIN_NORMAL, Math.abs(system.residual(rows[k])));
      }
    }
    Arrays.setAll(values, e -> values[e] / rowUnits[entryRow[e]]);
    return Vectors.firstNotFinite(rowUnits) < 0;
  }

  /** Returns the negated residuals, in the scale of the last linearization. */
  double[] shortfall() {
    double[] shortfall = new double[rows.length];
    Arrays.setAll(shortfall, k -> -system.residual(rows[k]) / rowUnits[k]);
    return shortfall;
  }

  /** Factors the last linearization, and returns false if it is singular. */
  boolean factor(double damping) {
    if (matrix == null) {
      boolean small = !isWide() && rows.length <= DenseBlock.LARGEST;
      matrix = small ? new DenseBlock(rows.length, entryRow, entryColumn) : sparse();
    }
    return matrix.factor(values, damping);
  }

  private SparseBlock sparse() {
    return new SparseBlock(
        rows.length, columns.length, entryRow, entryColumn, values, system.run.backend);
  }

  /** Returns the step that makes up a shortfall, by the last factors. */
  double[] correction(double[] shortfall) {
    double[] step = Objects.requireNonNull(matrix).solve(shortfall);
    Arrays.setAll(step, k -> step[k] * units[k]);
    return step;
  }

  /**
   * Gives the point the multipliers that best cancel the objective's gradient, if there are any.
   */
  void estimateMultipliers() {
    SparseBlock factors = sparse();
    double[] slopes = new double[columns.length];
    Arrays.setAll(slopes, k -> -system.point.gradient[columns[k]] * units[k]);
    if (Vectors.firstNotFinite(slopes) < 0 && factors.factor(values, 0)) {
      double[] weights = factors.solveTransposed(slopes);
      for (int k = 0; k < rows.length; k++) {
        system.point.y[rows[k]] = weights[k] / rowUnits[k];
      }
    }
    factors.release();
  }

  /**
   * Returns where a variable ends that moves from one value towards another. What would cross a
   * bound is reflected by it, so that a root on the bound is still reached quadratically.
   */
  double confine(int k, double from, double to) {
    double bound = bounds.pushInside(columns[k], to, 0);
    double room = Math.min(KEPT_DISTANCE * Math.abs(from - bound), Math.abs(to - bound));
    return bound + Math.copySign(room, bound - to);
  }

  /**
   * Shrinks the units of the variables that a step takes past a bound, so that the shortest step
   * moves others instead. Returns whether there were any.
   */
  boolean restrain(double[] step) {
    double[] factors = Vectors.filled(columns.length, 1);
    boolean any = false;
    for (int k = 0; k < columns.length; k++) {
      double beyond = bounds.violation(columns[k], x[columns[k]] + step[k]);
      if (beyond > 0) {
        double allowed = Math.max(0, 1 - beyond / Math.abs(step[k]));
        factors[k] = Math.max(MOST_RESTRAINT, Math.sqrt(allowed / 2)); // a step goes as unit²
        units[k] *= factors[k];
        any = true;
      }
    }
    Arrays.setAll(values, e -> values[e] * factors[entryColumn[e]]);
    return any;
  }

  void release() {
    if (matrix != null) {
      matrix.release();
      matrix = null;
    }
  }
}
