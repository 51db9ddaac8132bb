package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.KktPattern;

/**
 * Proves a matrix singular by counting: if k rows have all their nonzeros in r columns, then at
 * least k - r eigenvalues are zero. The search takes linear time and may miss such rows.
 */
final class Surplus {
  /** An action on a nonzero. */
  private interface Visitor {
    void visit(int row, int column);
  }

  private Surplus() {}

  /**
   * Returns by how many one block's zero diagonal entries outnumber the other block's rows: a quick
   * guess at the surplus, and no proof.
   */
  static int guess(KktPattern pattern, double[] values) {
    boolean[] filled = new boolean[pattern.order()];
    for (int k = 0; k < values.length; k++) {
      int row = pattern.entries().row(k);
      filled[row] |= values[k] != 0 && row == pattern.entries().column(k);
    }
    int[] excess = {pattern.primal() - pattern.order(), -pattern.primal()};
    for (int row = 0; row < filled.length; row++) {
      excess[row < pattern.primal() ? 0 : 1] += filled[row] ? 0 : 1;
    }
    return Math.max(excess[0], excess[1]);
  }

  /** Returns a lower bound on the zero eigenvalues, given the value of each slot. */
  static int of(LowerTriangle matrix, double[] slots) {
    int order = matrix.columnStart().length - 1;
    boolean[] matched = new boolean[order];
    boolean[] taken = new boolean[order];
    inRowsWithoutDiagonal(
        matrix,
        slots,
        (row, column) -> {
          if (!matched[row] && !taken[column]) {
            matched[row] = true;
            taken[column] = true;
          }
        });

    // The columns that are fought over are those of the rows that a greedy matching leaves out.
    boolean[] scarce = new boolean[order];
    inRowsWithoutDiagonal(matrix, slots, (row, column) -> scarce[column] |= !matched[row]);
    boolean[] escapes = new boolean[order];
    inRowsWithoutDiagonal(matrix, slots, (row, column) -> escapes[row] |= !scarce[column]);
    int surplus = 0;
    for (int i = 0; i < order; i++) {
      surplus += slots[matrix.columnStart()[i]] == 0 && !escapes[i] ? 1 : 0;
      surplus -= scarce[i] ? 1 : 0;
    }
    return Math.max(0, surplus);
  }

  private static void inRowsWithoutDiagonal(LowerTriangle matrix, double[] slots, Visitor visitor) {
    int[] start = matrix.columnStart();
    for (int j = 0; j + 1 < start.length; j++) {
      for (int p = start[j] + 1; p < start[j + 1]; p++) {
        int i = matrix.rowIndex()[p];
        if (slots[p] != 0 && slots[start[i]] == 0) {
          visitor.visit(i, j);
        }
        if (slots[p] != 0 && slots[start[j]] == 0) {
          visitor.visit(j, i);
        }
      }
    }
  }
}
