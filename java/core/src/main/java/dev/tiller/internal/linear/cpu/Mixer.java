package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.linear.sparse.Fronts;
import dev.tiller.internal.linear.sparse.Pivoting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps delayed pivots from piling up.
 *
 * <p>If k columns are delayed because of their entries in only r update rows, then k - r
 * combinations of them have no entry in those rows. Gaussian elimination among the columns finds
 * them. It is applied to the rows as well, so it is a congruence and keeps the inertia. The parent
 * can then take the freed columns as pivots, and only r stay delayed.
 */
final class Mixer {
  /**
   * Of a row's entries within this share of the largest, the one that spreads least error is used.
   */
  private static final double THRESHOLD = 0.25;

  /** A 2x2 pivot's multipliers can exceed the ratio of its columns' entries by about this much. */
  private static final double PAIR_MARGIN = 4;

  private final Front front;
  private final PivotRule rule;
  private final Cancellation cancellation;
  private int summed;
  private double flops;

  Mixer(Front front, PivotRule rule, Cancellation cancellation) {
    this.front = front;
    this.rule = rule;
    this.cancellation = cancellation;
  }

  /** Returns the flops of the last call of {@link #mix}. */
  double flops() {
    return flops;
  }

  /** Frees what it can of the delayed columns, and moves the others to their end. */
  @Nullable Mixing mix(int fullySummed, Pivoting pivoting) {
    summed = fullySummed;
    int first = front.eliminated;
    int delayed = summed - first;
    flops =
        delayed < Fronts.CROWD ? 0 : (double) delayed * front.size; // to test them and hand them on
    if (delayed < Fronts.CROWD || !pivoting.mix()) {
      return null;
    }
    int[] blocking = blockingRows(1 / (pivoting.threshold() * PAIR_MARGIN));
    // The steps run at a fraction of the speed of a factorization, so they must free enough.
    if (2 * delayed < 3 * blocking.length + Fronts.CROWD) {
      return null;
    }
    List<double[]> steps = new ArrayList<>();
    for (int row : blocking) {
      int last = summed - 1 - steps.size();
      int kept = chooseKept(row, last + 1);
      if (kept >= 0) {
        front.exchange(kept, last);
        for (double[] step : steps) {
          Front.swap(step, kept - first, step, last - first);
        }
        steps.add(clearRow(row, last));
        cancellation.advance((long) delayed * front.size);
      }
    }
    return steps.isEmpty()
        ? null
        : new Mixing(Arrays.copyOfRange(front.rows, first, summed), steps.toArray(new double[0][]));
  }

  /** Returns the update rows that keep some column from being a pivot. */
  private int[] blockingRows(double ratio) {
    double[] own = front.candidate(0);
    boolean[] blocks = new boolean[front.size];
    for (int j = front.eliminated; j < summed; j++) {
      own[j] = Math.abs(rule.significant(front.rows[j], front.columns[j][j]));
    }
    for (int j = front.eliminated; j < summed; j++) {
      double[] column = front.columns[j];
      for (int i = j + 1; i < summed; i++) {
        own[j] = Math.max(own[j], Math.abs(column[i]));
        own[i] = Math.max(own[i], Math.abs(column[i]));
      }
      double bound = Math.max(PivotRule.OFF_DIAGONAL, ratio * own[j]);
      for (int i = summed; i < front.size; i++) {
        blocks[i] |= Math.abs(column[i]) > bound;
      }
    }
    int[] rows = new int[front.size - summed];
    int count = 0;
    for (int i = summed; i < front.size; i++) {
      if (blocks[i]) {
        rows[count++] = i;
      }
    }
    return Arrays.copyOf(rows, count);
  }

  /** Returns the column before the end with which to clear a row, or -1 if the row is clear. */
  private int chooseKept(int row, int end) {
    double largest = 0;
    for (int j = front.eliminated; j < end; j++) {
      largest = Math.max(largest, Math.abs(front.columns[j][row]));
    }
    int kept = -1;
    double best = -1;
    for (int j = front.eliminated; largest > PivotRule.OFF_DIAGONAL && j < end; j++) {
      double entry = Math.abs(front.columns[j][row]);
      double merit = entry * entry / (rule.magnitude[front.rows[j]] + PivotRule.FLOOR);
      if (entry >= THRESHOLD * largest && merit > best) {
        best = merit;
        kept = j;
      }
    }
    return kept;
  }

  /**
   * Clears a row in the delayed columns before the kept one, by subtracting l[j] times that from
   * column j, and likewise for their rows. Returns l.
   */
  private double[] clearRow(int row, int kept) {
    double[] source = front.columns[kept];
    double[] l = front.candidate(0);
    double[] w = front.candidate(1);
    double diagonal = rule.significant(front.rows[kept], source[kept]);
    double magnitude = rule.magnitude[front.rows[kept]];
    for (int j = front.eliminated; j < kept; j++) {
      double[] column = front.columns[j];
      l[j] = column[row] / source[row];
      w[j] = column[kept] - 0.5 * l[j] * diagonal;
      // The kept column's error is inherited, but not added: along a chain that would compound.
      double terms = Math.abs(l[j]) * (Math.abs(l[j] * diagonal) + 2 * Math.abs(column[kept]));
      int position = front.rows[j];
      rule.magnitude[position] =
          Math.max(rule.magnitude[position] + terms, l[j] * l[j] * magnitude);
      column[kept] -= l[j] * diagonal;
    }
    for (int j = front.eliminated; j < kept; j++) {
      double[] column = front.columns[j];
      subtract(column, w[j], l, j, kept);
      subtract(column, l[j], w, j, kept);
      subtract(column, l[j], source, kept + 1, front.size);
      column[row] = 0;
    }
    return Arrays.copyOfRange(l, front.eliminated, kept);
  }

  private void subtract(double[] column, double factor, double[] x, int from, int to) {
    if (factor != 0) {
      for (int i = from; i < to; i++) {
        column[i] -= factor * x[i];
      }
      flops += 2.0 * (to - from);
    }
  }
}
