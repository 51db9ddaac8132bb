package dev.tiller.internal.structure;

import dev.tiller.internal.form.RowPattern;

/** A pattern stored by columns: column j has the rows {@code row[start[j]..start[j + 1])}. */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Columns(int[] start, int[] row) {
  /** Transposes a pattern. */
  public static Columns of(RowPattern pattern) {
    int[] start = new int[pattern.columnCount + 1];
    for (int j : pattern.column) {
      start[j + 1]++;
    }
    for (int j = 0; j < pattern.columnCount; j++) {
      start[j + 1] += start[j];
    }
    int[] next = start.clone();
    int[] row = new int[pattern.size()];
    for (int i = 0; i < pattern.rowCount; i++) {
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        row[next[pattern.column[p]]++] = i;
      }
    }
    return new Columns(start, row);
  }
}
