package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/** Each of the user's variables as a constant, or an affine function of one that remains. */
final class Columns {
  /** The user's index of each variable that remains. */
  final int[] kept;

  /** The remaining variable that each of the user's follows, or -1 if it is fixed. */
  final int[] source;

  final double[] factor;
  final double[] offset;
  final Box bounds;
  private final Box stated;

  Columns(Groups groups, Box stated) {
    this.stated = stated;
    int n = stated.size();
    kept = Vectors.indices(n, j -> groups.parent[j] == j && !groups.isFixed(j));
    source = new int[n];
    factor = new double[n];
    offset = new double[n];
    bounds = new Box(new double[kept.length], new double[kept.length]);
    Arrays.fill(source, -1);
    for (int k = 0; k < kept.length; k++) {
      source[kept[k]] = k;
      bounds.lower[k] = groups.bounds(kept[k]).lower();
      bounds.upper[k] = groups.bounds(kept[k]).upper();
    }
    for (int j = 0; j < n; j++) {
      Groups.Tie tie = groups.tie(j);
      source[j] = source[tie.root()];
      factor[j] = source[j] < 0 ? 0 : tie.factor();
      offset[j] = source[j] < 0 ? groups.value(j) : tie.offset();
    }
  }

  /** Writes the user's point, which round-off never takes outside the user's bounds. */
  double[] expand(double[] x, double[] whole) {
    for (int j = 0; j < whole.length; j++) {
      double value = source[j] < 0 ? offset[j] : factor[j] * x[source[j]] + offset[j];
      whole[j] =
          value < stated.lower[j]
              ? stated.lower[j]
              : value > stated.upper[j] ? stated.upper[j] : value;
    }
    return whole;
  }

  /**
   * Returns the remaining variables' values. Where those of a group disagree, one inside the bounds
   * wins, then one that is not the default of zero, then the one with the most uses.
   */
  double[] contract(double[] whole, int[] uses) {
    double[] x = new double[kept.length];
    long[] merits = new long[kept.length];
    for (int j = 0; j < whole.length; j++) {
      int k = source[j];
      if (k >= 0) {
        double value = (whole[j] - offset[j]) / factor[j];
        long rank = (bounds.violation(k, value) == 0 ? 2L : 0L) + (whole[j] != 0 ? 1 : 0);
        long merit = (rank << Integer.SIZE) + uses[j] + 1;
        if (merit > merits[k] && Double.isFinite(value)) {
          merits[k] = merit;
          x[k] = value;
        }
      }
    }
    return x;
  }
}
