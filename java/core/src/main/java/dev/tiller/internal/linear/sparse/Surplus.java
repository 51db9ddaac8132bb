package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/**
 * Proves a matrix singular by counting: if k rows have all their nonzeros in r columns, then at
 * least k - r eigenvalues are zero. The search takes linear time and may miss such rows.
 */
final class Surplus {
  /** The nonzeros of the rows without a diagonal entry. */
  private final int[] rows;

  private final int[] columns;
  private int count;
  private final boolean[] filled;

  /** Rows from the limit on are left out, as if they had a diagonal entry. */
  private Surplus(KktPattern pattern, double[] values, int limit) {
    filled = filledDiagonal(pattern, values);
    Arrays.fill(filled, limit, filled.length, true);
    SparsePattern entries = pattern.entries();
    int room = 0;
    for (int k = 0; k < values.length; k++) {
      room += values[k] == 0 || filled[entries.row(k)] ? 0 : 1;
      room += values[k] == 0 || filled[entries.column(k)] ? 0 : 1;
    }
    rows = new int[room];
    columns = new int[room];
    for (int k = 0; k < values.length; k++) {
      if (values[k] != 0) {
        offer(entries.row(k), entries.column(k));
        offer(entries.column(k), entries.row(k));
      }
    }
  }

  private void offer(int row, int column) {
    if (!filled[row]) {
      rows[count] = row;
      columns[count++] = column;
    }
  }

  private static boolean[] filledDiagonal(KktPattern pattern, double[] values) {
    boolean[] filled = new boolean[pattern.order()];
    for (int k = 0; k < values.length; k++) {
      int row = pattern.entries().row(k);
      filled[row] |= values[k] != 0 && row == pattern.entries().column(k);
    }
    return filled;
  }

  /**
   * Returns by how many one block's zero diagonal entries outnumber the other block's rows: a quick
   * guess at the surplus, and no proof.
   */
  static int guess(KktPattern pattern, double[] values) {
    boolean[] filled = filledDiagonal(pattern, values);
    int[] excess = {pattern.primal() - pattern.order(), -pattern.primal()};
    for (int row = 0; row < filled.length; row++) {
      excess[row < pattern.primal() ? 0 : 1] += filled[row] ? 0 : 1;
    }
    return Math.max(excess[0], excess[1]);
  }

  /** Returns a lower bound on the zero eigenvalues. */
  static int of(KktPattern pattern, double[] values) {
    return new Surplus(pattern, values, pattern.order()).bound();
  }

  /**
   * Returns a lower bound on the independent steps that keep every constraint and meet no
   * curvature. Each of them costs a KKT matrix a positive eigenvalue.
   */
  static int ofVariables(KktPattern pattern, double[] values) {
    return new Surplus(pattern, values, pattern.primal()).bound();
  }

  private int bound() {
    return Math.max(0, Math.max(without(matchGreedily()), without(filled)));
  }

  /** Counts the rows that lie wholly in the columns of those not spared, less these columns. */
  private int without(boolean[] spared) {
    boolean[] scarce = new boolean[filled.length];
    for (int k = 0; k < count; k++) {
      scarce[columns[k]] |= !spared[rows[k]];
    }
    boolean[] escapes = filled.clone();
    for (int k = 0; k < count; k++) {
      escapes[rows[k]] |= !scarce[columns[k]];
    }
    int surplus = 0;
    for (int i = 0; i < filled.length; i++) {
      surplus += (escapes[i] ? 0 : 1) - (scarce[i] ? 1 : 0);
    }
    return surplus;
  }

  private boolean[] matchGreedily() {
    boolean[] matched = new boolean[filled.length];
    boolean[] taken = new boolean[filled.length];
    for (int k = 0; k < count; k++) {
      if (!matched[rows[k]] && !taken[columns[k]]) {
        matched[rows[k]] = true;
        taken[columns[k]] = true;
      }
    }
    return matched;
  }
}
