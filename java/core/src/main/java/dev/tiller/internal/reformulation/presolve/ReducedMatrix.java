package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.DoubleList;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.store.Runs;
import java.util.Arrays;

/**
 * What remains of one of the user's matrices. Most entries are neighbours before and after, and are
 * copied in runs; the few of tied variables are then corrected one by one. Immutable.
 */
final class ReducedMatrix {
  final CompressedRows pattern;

  private final Runs runs = new Runs();

  // The entries of the runs that have a factor.
  private final IntList scaled = new IntList();
  private final DoubleList scales = new DoubleList();

  // The entries that are added to others: pairs of a place here and one in the user's matrix.
  private final IntList merged = new IntList();
  private final DoubleList factors = new DoubleList();

  /** Takes the entries row by row. */
  private final class Builder {
    private final int[] start;
    private final int[] column;

    /** One more than the last place that each column had. */
    private final int[] placeAfter;

    private int row;
    private int size;

    Builder(int rowCount, int columnCount, int mostEntries) {
      start = new int[rowCount + 1];
      column = new int[mostEntries];
      placeAfter = new int[columnCount];
    }

    void add(int j, int wholePlace, double factor) {
      if (placeAfter[j] > start[row]) {
        merged.add(placeAfter[j] - 1);
        merged.add(wholePlace);
        factors.add(factor);
        return;
      }
      runs.add(wholePlace);
      if (factor != 1) {
        scaled.add(size);
        scales.add(factor);
      }
      column[size++] = j;
      placeAfter[j] = size;
    }

    void addRow(RowPattern whole, int i, Columns columns) {
      for (int p = whole.start[i]; p < whole.start[i + 1]; p++) {
        int j = whole.column[p];
        if (columns.source[j] >= 0) {
          add(columns.source[j], p, columns.factor[j]);
        }
      }
    }

    void endRow() {
      start[++row] = size;
    }

    CompressedRows finish() {
      return new CompressedRows(placeAfter.length, start, Arrays.copyOf(column, size));
    }
  }

  /** Reduces a Jacobian to some rows. */
  ReducedMatrix(RowPattern whole, Columns columns, int[] rows) {
    var builder = new Builder(rows.length, columns.kept.length, whole.size());
    for (int i : rows) {
      builder.addRow(whole, i, columns);
      builder.endRow();
    }
    pattern = builder.finish();
  }

  /** Reduces the lower triangle of a Hessian. */
  ReducedMatrix(RowPattern whole, Columns columns) {
    int n = columns.kept.length;
    int[] source = columns.source;
    // The entries that land in each row, as a list in their order.
    int[] first = new int[n];
    Arrays.fill(first, -1);
    int[] next = new int[whole.size()];
    int[] wholeRows = new int[whole.size()];
    for (int i = whole.rowCount - 1; i >= 0; i--) {
      for (int p = whole.start[i + 1] - 1; p >= whole.start[i] && source[i] >= 0; p--) {
        if (source[whole.column[p]] >= 0) {
          int row = Math.max(source[i], source[whole.column[p]]);
          wholeRows[p] = i;
          next[p] = first[row];
          first[row] = p;
        }
      }
    }
    var builder = new Builder(n, n, whole.size());
    for (int row = 0; row < n; row++) {
      for (int p = first[row]; p >= 0; p = next[p]) {
        int i = wholeRows[p];
        int j = whole.column[p];
        // An entry that lands on the diagonal brings its mirror image.
        int images = i != j && source[i] == source[j] ? 2 : 1;
        builder.add(
            Math.min(source[i], source[j]), p, columns.factor[i] * columns.factor[j] * images);
      }
      builder.endRow();
    }
    pattern = builder.finish();
  }

  /** Writes the values, given those of the user's matrix from an offset on. */
  void gather(double[] whole, int offset, double[] values) {
    runs.copy(whole, offset, values);
    for (int k = 0; k < scales.size(); k++) {
      values[scaled.get(k)] *= scales.get(k);
    }
    for (int k = 0; k < factors.size(); k++) {
      values[merged.get(2 * k)] += whole[offset + merged.get(2 * k + 1)] * factors.get(k);
    }
  }
}
