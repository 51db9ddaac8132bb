package dev.tiller.cuda;

import dev.tiller.internal.linear.sparse.LowerTriangle;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A pattern as cuSPARSE wants it, sorted and without duplicates.
 *
 * @param columns the number of columns
 * @param rows the columns of each row's entries
 * @param sources for each entry, the caller's values that add up to it
 */
record CompressedRows(int columns, Groups rows, Groups sources) {
  private static final int NO_SOURCE = -1;

  static CompressedRows of(int rows, int columns, SparsePattern pattern) {
    int[] entries = IntStream.range(0, pattern.size()).toArray();
    return compress(
        rows,
        columns,
        Arrays.stream(entries).map(pattern::row).toArray(),
        Arrays.stream(entries).map(pattern::column).toArray(),
        entries);
  }

  static CompressedRows transposed(int rows, int columns, SparsePattern pattern) {
    int[] entries = IntStream.range(0, pattern.size()).toArray();
    return compress(
        columns,
        rows,
        Arrays.stream(entries).map(pattern::column).toArray(),
        Arrays.stream(entries).map(pattern::row).toArray(),
        entries);
  }

  /** Returns both triangles of a symmetric matrix, with its whole diagonal. */
  static CompressedRows symmetric(LowerTriangle lower) {
    int order = lower.columnStart().length - 1;
    int[] slotColumn = new int[lower.size()];
    IntStream.Builder row = IntStream.builder();
    IntStream.Builder column = IntStream.builder();
    IntStream.Builder source = IntStream.builder();
    for (int i = 0; i < order; i++) {
      Arrays.fill(slotColumn, lower.columnStart()[i], lower.columnStart()[i + 1], i);
      row.add(i);
      column.add(i);
      source.add(NO_SOURCE);
    }
    int[] slotRow = lower.rowIndex();
    for (int k = 0; k < lower.entrySlot().length; k++) {
      int i = slotRow[lower.entrySlot()[k]];
      int j = slotColumn[lower.entrySlot()[k]];
      row.add(i);
      column.add(j);
      source.add(k);
      if (i != j) {
        row.add(j);
        column.add(i);
        source.add(k);
      }
    }
    return compress(
        order, order, row.build().toArray(), column.build().toArray(), source.build().toArray());
  }

  private static CompressedRows compress(
      int rows, int columns, int[] row, int[] column, int[] source) {
    int[] byColumn = Groups.of(columns, column).items();
    Groups byRow = Groups.of(rows, Arrays.stream(byColumn).map(k -> row[k]).toArray(), byColumn);
    int[] start = new int[rows + 1];
    int[] entryColumn = new int[row.length];
    int[] sourceStart = new int[row.length + 1];
    int[] sources = new int[row.length];
    int entries = 0;
    int sourceCount = 0;
    for (int i = 0; i < rows; i++) {
      for (int p = byRow.start()[i]; p < byRow.start()[i + 1]; p++) {
        int k = byRow.items()[p];
        if (entries == start[i] || entryColumn[entries - 1] != column[k]) {
          entryColumn[entries++] = column[k];
        }
        if (source[k] != NO_SOURCE) {
          sources[sourceCount++] = source[k];
        }
        sourceStart[entries] = sourceCount;
      }
      start[i + 1] = entries;
    }
    return new CompressedRows(
        columns,
        new Groups(start, Arrays.copyOf(entryColumn, entries)),
        new Groups(Arrays.copyOf(sourceStart, entries + 1), Arrays.copyOf(sources, sourceCount)));
  }
}
