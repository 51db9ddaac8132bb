package dev.tiller.backend;

import dev.tiller.problem.SparsePattern;

/**
 * The pattern of a symmetric matrix {@code [H A'; A -D]}. The split into blocks is a hint for the
 * ordering: any symmetric matrix factors correctly under any split.
 *
 * @param order the number of rows
 * @param primal the order of H; the later rows are constraints, whose diagonal may be zero
 * @param entries each off-diagonal pair once, in either triangle; duplicates add up, and diagonal
 *     entries may be absent
 */
public record KktPattern(int order, int primal, SparsePattern entries) {
  /**
   * Checks the pattern, whose rows and columns count from 0.
   *
   * @throws IllegalArgumentException if an entry or the primal block lies outside the matrix
   */
  public KktPattern {
    if (primal < 0 || primal > order) {
      throw new IllegalArgumentException(
          "a primal block of " + primal + " does not fit a matrix of order " + order);
    }
    for (int k = 0; k < entries.size(); k++) {
      int row = entries.row(k);
      int column = entries.column(k);
      if (Math.min(row, column) < 0 || Math.max(row, column) >= order) {
        throw new IllegalArgumentException(
            "entry "
                + k
                + " at ("
                + row
                + ", "
                + column
                + ") is outside a matrix of order "
                + order);
      }
    }
  }
}
