package dev.tiller.internal.form;

import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.Runs;
import dev.tiller.internal.support.store.Slice;
import dev.tiller.internal.support.store.Subset;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A sparse pattern stored by rows, with no position repeated, and the products that it allows. */
public final class RowPattern {
  public final int rowCount;
  public final int columnCount;

  /** Row i holds the entries from {@code start[i]} up to {@code start[i + 1]}. */
  public final int[] start;

  public final int[] column;

  /** Where each entry of the source adds in; empty in a selection. */
  private final int[] target;

  /** The entries of the source that a selection keeps. */
  private final @Nullable Runs selected;

  /** The last selection, which solves of one problem mostly ask for again. */
  private volatile @Nullable Selection selection;

  private record Selection(Subset rows, Subset columns, RowPattern pattern) {}

  /** Checks and sorts a user's pattern; {@code lower} folds every entry into the lower triangle. */
  RowPattern(String name, SparsePattern pattern, int rowCount, int columnCount, boolean lower) {
    this.rowCount = rowCount;
    this.columnCount = columnCount;
    int size = pattern.size();
    int[] entryRow = new int[size];
    int[] entryColumn = new int[size];
    start = new int[rowCount + 1];
    for (int k = 0; k < size; k++) {
      int i = pattern.row(k);
      int j = pattern.column(k);
      if (i < 0 || i >= rowCount || j < 0 || j >= columnCount) {
        throw new InvalidProblemException(
            "entry %d of the %s pattern is at row %d, column %d, outside a matrix of %d by %d"
                .formatted(k, name, i, j, rowCount, columnCount));
      }
      entryRow[k] = lower && j > i ? j : i;
      entryColumn[k] = lower && j > i ? i : j;
      start[entryRow[k] + 1]++;
    }
    int[] byRow = sortByRow(entryRow);
    selected = null;
    target = entryRow; // its place is reused
    column = merge(byRow, entryColumn);
  }

  /** Shares the arrays of a pattern that is in this form already. */
  RowPattern(CompressedRows rows) {
    this(rows.columnCount(), rows.start(), rows.column(), null);
  }

  private RowPattern(int columnCount, int[] start, int[] column, @Nullable Runs selected) {
    rowCount = start.length - 1;
    this.columnCount = columnCount;
    this.start = start;
    this.column = column;
    this.selected = selected;
    target = new int[0];
  }

  /** Returns the pattern of some rows and columns, with this as its source. */
  public RowPattern select(Subset rows, Subset columns) {
    if (rows.isWhole() && columns.isWhole()) {
      return this;
    }
    Selection last = selection;
    if (last != null && last.rows.isSame(rows) && last.columns.isSame(columns)) {
      return last.pattern;
    }
    int[] columnOf = columns.places();
    int[] rowOf = rows.isSame(columns) ? columnOf : rows.places();
    int[] starts = new int[rows.size + 1];
    int[] kept = new int[size()];
    var places = new Runs();
    for (int i = 0; i < rowCount; i++) {
      if (rowOf[i] >= 0) {
        starts[rowOf[i] + 1] = selectInRow(i, columnOf, kept, starts[rowOf[i]], places);
      }
    }
    var pattern =
        new RowPattern(columns.size, starts, Arrays.copyOf(kept, starts[rows.size]), places);
    selection = new Selection(rows, columns, pattern);
    return pattern;
  }

  /** Returns the same for some rows, in rising order, with all their entries. */
  public RowPattern selectRows(int[] rows) {
    return select(Subset.of(rowCount, rows), new Subset(columnCount));
  }

  /** Appends a row's chosen entries to those kept so far, and returns their new number. */
  private int selectInRow(int row, int[] columnOf, int[] kept, int before, Runs places) {
    int count = before;
    int from = start[row];
    for (int p = from; p < start[row + 1]; p++) {
      if (columnOf[column[p]] >= 0) {
        kept[count++] = columnOf[column[p]];
      } else {
        places.add(from, p);
        from = p + 1;
      }
    }
    places.add(from, start[row + 1]);
    return count;
  }

  /** Returns this pattern with a further row of one entry for each of some columns. */
  public RowPattern withUnitRows(int[] columns) {
    int[] starts = Arrays.copyOf(start, start.length + columns.length);
    int[] all = Arrays.copyOf(column, size() + columns.length);
    for (int k = 0; k < columns.length; k++) {
      all[size() + k] = columns[k];
      starts[start.length + k] = size() + k + 1;
    }
    return new RowPattern(columnCount, starts, all, null);
  }

  /** Returns the pattern of the transpose, whose rows list the rows that each column is in. */
  public RowPattern transposed() {
    int[] starts = new int[columnCount + 1];
    for (int j : column) {
      starts[j + 1]++;
    }
    for (int j = 0; j < columnCount; j++) {
      starts[j + 1] += starts[j];
    }
    int[] next = starts.clone();
    int[] rows = new int[size()];
    for (int i = 0; i < rowCount; i++) {
      for (int p = start[i]; p < start[i + 1]; p++) {
        rows[next[column[p]]++] = i;
      }
    }
    return new RowPattern(rowCount, starts, rows, null);
  }

  private int[] sortByRow(int[] entryRow) {
    for (int i = 0; i < rowCount; i++) {
      start[i + 1] += start[i];
    }
    int[] next = start.clone();
    int[] byRow = new int[start[rowCount]];
    for (int k = 0; k < entryRow.length; k++) {
      byRow[next[entryRow[k]]++] = k;
    }
    return byRow;
  }

  private int[] merge(int[] byRow, int[] entryColumn) {
    int[] merged = new int[byRow.length];
    int[] seenAt = new int[columnCount];
    Arrays.fill(seenAt, -1);
    int count = 0;
    for (int i = 0; i < rowCount; i++) {
      int from = start[i];
      start[i] = count;
      for (int p = from; p < start[i + 1]; p++) {
        int j = entryColumn[byRow[p]];
        if (seenAt[j] < start[i]) {
          seenAt[j] = count;
          merged[count++] = j;
        }
        target[byRow[p]] = seenAt[j];
      }
    }
    start[rowCount] = count;
    return count == merged.length ? merged : Arrays.copyOf(merged, count);
  }

  /** Returns a list of positions, checked and stored by rows. */
  public static RowPattern of(SparsePattern pattern, int rows, int columns) {
    return new RowPattern("given", pattern, rows, columns, false);
  }

  /** Returns a pattern with no entry. */
  public static RowPattern empty(int rows, int columns) {
    return new RowPattern(columns, new int[rows + 1], new int[0], null);
  }

  /** Returns the number of entries. */
  public int size() {
    return column.length;
  }

  /** Returns whether another pattern has the same shape and entries, in the same order. */
  public boolean hasSamePositions(RowPattern other) {
    return columnCount == other.columnCount
        && Arrays.equals(start, other.start)
        && Arrays.equals(column, other.column);
  }

  /** Returns the row of an entry, by a search. */
  public int rowOf(int entry) {
    int row = 0;
    while (start[row + 1] <= entry) {
      row++;
    }
    return row;
  }

  /** Returns the entries as a list of positions, in the order of their values. */
  public SparsePattern toSparsePattern() {
    return new CompressedRows(columnCount, start, column).toSparsePattern();
  }

  /** Returns the number of entries of the pattern that this one was made from. */
  int sourceSize() {
    return target.length;
  }

  /** Multiplies each entry by a factor for its row and one for its column. Null stands for ones. */
  public void scale(
      double[] values, double @Nullable [] rowFactors, double @Nullable [] columnFactors) {
    for (int i = 0; i < rowCount && (rowFactors != null || columnFactors != null); i++) {
      double factor = rowFactors == null ? 1 : rowFactors[i];
      if (columnFactors != null) {
        for (int p = start[i], end = start[i + 1]; p < end; p++) {
          values[p] *= factor * columnFactors[column[p]];
        }
      } else if (factor != 1) {
        for (int p = start[i], end = start[i + 1]; p < end; p++) {
          values[p] *= factor;
        }
      }
    }
  }

  /** Writes the values of a selection, given those of its source. */
  public void gather(Slice source, double[] values) {
    Objects.requireNonNull(selected).copy(source.array(), source.offset(), values);
  }

  /** Sums the source's values into the first {@link #size} places of an array. */
  public void gather(double[] source, double[] values) {
    if (selected != null) {
      selected.copy(source, values);
      return;
    }
    Arrays.fill(values, 0, size(), 0);
    for (int k = 0; k < target.length; k++) {
      values[target[k]] += source[k];
    }
  }

  /** Writes {@code A x}. */
  public void times(double[] values, double[] x, double[] result) {
    for (int i = 0; i < rowCount; i++) {
      double sum = 0;
      for (int p = start[i], end = start[i + 1]; p < end; p++) {
        sum += values[p] * x[column[p]];
      }
      result[i] = sum;
    }
  }

  /** Writes {@code A' y}. A row with no weight is not read, and need not be finite. */
  public void transposeTimes(double[] values, double[] y, double[] result) {
    Arrays.fill(result, 0, columnCount, 0);
    for (int i = 0; i < rowCount; i++) {
      double weight = y[i];
      for (int p = start[i], end = weight == 0 ? p : start[i + 1]; p < end; p++) {
        result[column[p]] += values[p] * weight;
      }
    }
  }

  /** Writes {@code S x}, for the symmetric S whose lower triangle this is. */
  public void symmetricTimes(double[] values, double[] x, double[] result) {
    for (int i = 0; i < rowCount; i++) {
      double sum = 0;
      for (int p = start[i], end = start[i + 1]; p < end; p++) {
        int j = column[p];
        sum += values[p] * x[j];
        if (j != i) {
          result[j] += values[p] * x[i];
        }
      }
      result[i] = sum; // later rows add the upper triangle's share
    }
  }
}
