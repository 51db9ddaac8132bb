package dev.tiller.internal.structure;

import dev.tiller.internal.form.RowPattern;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A largest set of entries of which no two share a row or a column (Hopcroft and Karp 1973). It
 * takes at most the entries times the root of the rows, and nearly linear time in practice.
 */
public final class Matching {
  /** The partner of a row or column that has none. */
  public static final int NONE = -1;

  /** Entries are admitted in rounds, down to each of these shares of their row's largest. */
  private static final double[] SHARES = {0.99, 0.5, 0.1, 1e-2, 1e-4, 1e-8, Double.MIN_VALUE};

  public final RowPattern pattern;

  private final int[] columnOf;
  private final int[] rowOf;
  private int size;

  private Matching(RowPattern pattern) {
    this.pattern = pattern;
    columnOf = new int[pattern.rowCount];
    rowOf = new int[pattern.columnCount];
    Arrays.fill(columnOf, NONE);
    Arrays.fill(rowOf, NONE);
  }

  /** Returns a maximum matching. */
  public static Matching of(RowPattern pattern) {
    var matching = new Matching(pattern);
    matching.grow(entry -> true);
    return matching;
  }

  /**
   * Returns a maximum matching that prefers entries that are large within their rows. A column once
   * matched stays so, and those left over are the ones that the rows say least about.
   *
   * @param sizes of the entries, none negative
   */
  public static Matching preferring(RowPattern pattern, double[] sizes) {
    double[] shares = new double[pattern.size()];
    for (int i = 0; i < pattern.rowCount; i++) {
      double largest = Double.MIN_NORMAL;
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        largest = Math.max(largest, sizes[p]);
      }
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        shares[p] = sizes[p] / largest;
      }
    }
    var matching = new Matching(pattern);
    for (double least : SHARES) {
      matching.grow(entry -> shares[entry] >= least);
    }
    matching.grow(entry -> true);
    return matching;
  }

  /** Returns the number of matched rows: the structural rank. */
  public int size() {
    return size;
  }

  /** Returns the column of a row, or {@link #NONE}. */
  public int columnOf(int row) {
    return columnOf[row];
  }

  /** Returns the row of a column, or {@link #NONE}. */
  public int rowOf(int column) {
    return rowOf[column];
  }

  private void grow(IntPredicate admitted) {
    int[] depth = new int[pattern.rowCount];
    int[] rows = new int[pattern.rowCount];
    int[] next = new int[pattern.rowCount];
    while (layer(admitted, depth, rows)) {
      System.arraycopy(pattern.start, 0, next, 0, next.length);
      for (int i = 0; i < pattern.rowCount; i++) {
        if (columnOf[i] == NONE) {
          augment(i, admitted, depth, rows, next);
        }
      }
    }
  }

  /**
   * Finds each row's distance from the unmatched rows along alternating paths, and returns whether
   * such a path reaches an unmatched column. Longer paths are kept too, which saves phases.
   */
  private boolean layer(IntPredicate admitted, int[] depth, int[] queue) {
    int end = 0;
    for (int i = 0; i < pattern.rowCount; i++) {
      depth[i] = columnOf[i] == NONE ? 0 : NONE;
      if (depth[i] == 0) {
        queue[end++] = i;
      }
    }
    boolean open = false;
    for (int k = 0; k < end; k++) {
      int i = queue[k];
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        int owner = rowOf[pattern.column[p]];
        if (owner == NONE) {
          open |= admitted.test(p);
        } else if (depth[owner] == NONE && admitted.test(p)) {
          depth[owner] = depth[i] + 1;
          queue[end++] = owner;
        }
      }
    }
    return open;
  }

  /** Searches down the layers from a row, and flips the path if it ends at an unmatched column. */
  private void augment(int root, IntPredicate admitted, int[] depth, int[] path, int[] next) {
    int top = 0;
    path[0] = root;
    while (top >= 0) {
      int i = path[top];
      if (next[i] == pattern.start[i + 1]) {
        top--;
        continue;
      }
      int p = next[i]++;
      int owner = rowOf[pattern.column[p]];
      if (owner == NONE && admitted.test(p)) {
        for (; top >= 0; top--) {
          int row = path[top];
          columnOf[row] = pattern.column[next[row] - 1];
          rowOf[columnOf[row]] = row;
          depth[row] = NONE; // the paths of one phase share no row
        }
        size++;
      } else if (owner != NONE && depth[owner] == depth[i] + 1 && admitted.test(p)) {
        path[++top] = owner;
      }
    }
  }
}
