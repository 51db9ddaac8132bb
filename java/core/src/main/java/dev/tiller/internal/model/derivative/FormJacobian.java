package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.store.Slice;
import java.util.Arrays;

/**
 * Turns the Jacobian by variables and {@link Forms} into that by the variables alone. Immutable.
 */
final class FormJacobian {
  final CompressedRows pattern;

  private final Forms forms;
  private final CompressedRows inner;

  /** For each inner entry, its place; for that of a form, the first place of its block. */
  private final int[] targets;

  FormJacobian(Forms forms, CompressedRows inner, int columnCount) {
    this.forms = forms;
    this.inner = inner;
    targets = new int[inner.column().length];
    int[] start = new int[inner.start().length];
    var columns = new IntList();
    int[] blockStarts = new int[forms.blocks.size()];
    Arrays.fill(blockStarts, -1);
    for (int row = 0; row + 1 < start.length; row++) {
      addRow(row, columns, blockStarts);
      start[row + 1] = columns.size();
    }
    pattern = new CompressedRows(columnCount, start, columns.toArray());
  }

  private void addRow(int row, IntList columns, int[] blockStarts) {
    int rowStart = columns.size();
    for (int p = inner.start()[row]; p < inner.start()[row + 1]; p++) {
      int form = inner.column()[p] - forms.firstColumn;
      if (form >= 0) {
        int block = forms.blockOfForm[form];
        if (blockStarts[block] < rowStart) {
          blockStarts[block] = columns.size();
          for (int variable : forms.blocks.get(block).variables()) {
            columns.add(variable);
          }
          Room.requireForJacobian(columns.size());
        }
        targets[p] = blockStarts[block];
      }
    }
    for (int p = inner.start()[row]; p < inner.start()[row + 1]; p++) {
      int column = inner.column()[p];
      int block = forms.blockOf(column);
      if (block >= 0 && blockStarts[block] >= rowStart) {
        targets[p] = blockStarts[block] + forms.place(column);
      } else if (column < forms.firstColumn) {
        targets[p] = columns.size();
        columns.add(column);
      }
    }
  }

  void evaluate(Slice innerValues, double[] values) {
    Arrays.fill(values, 0, pattern.column().length, 0);
    for (int p = 0; p < targets.length; p++) {
      int form = inner.column()[p] - forms.firstColumn;
      double value = innerValues.array()[innerValues.offset() + p];
      if (form < 0) {
        values[targets[p]] += value;
      } else if (value != 0) {
        addMultiple(value, forms.coefficients[form], values, targets[p]);
      }
    }
  }

  private static void addMultiple(double factor, double[] terms, double[] sums, int offset) {
    for (int k = 0; k < terms.length; k++) {
      sums[offset + k] += factor * terms[k];
    }
  }
}
