package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.problem.SparsePattern;

/** A general sparse matrix in Java arrays, stored by rows. */
final class HostMatrix implements SparseMatrix {
  private final int rows;
  private final int columns;
  private final int[] rowStart;
  private final int[] columnIndex;
  private final int[] entry;
  private final double[] values;

  public HostMatrix(int rows, int columns, SparsePattern pattern) {
    Arguments.requireInside(rows, columns, pattern);
    this.rows = rows;
    this.columns = columns;
    rowStart = new int[rows + 1];
    columnIndex = new int[pattern.size()];
    entry = new int[pattern.size()];
    values = new double[pattern.size()];
    for (int k = 0; k < pattern.size(); k++) {
      rowStart[pattern.row(k) + 1]++;
    }
    Indices.accumulate(rowStart);
    int[] next = rowStart.clone();
    for (int k = 0; k < pattern.size(); k++) {
      int slot = next[pattern.row(k)]++;
      columnIndex[slot] = pattern.column(k);
      entry[slot] = k;
    }
  }

  @Override
  public void setValues(double[] values) {
    Arguments.requireLength("values", values, entry.length);
    for (int slot = 0; slot < entry.length; slot++) {
      this.values[slot] = values[entry[slot]];
    }
  }

  @Override
  public void multiply(double alpha, Vector x, double beta, Vector y) {
    HostVector source = HostVector.operand(x, columns);
    HostVector target = HostVector.operand(y, rows);
    for (int row = 0; row < rows; row++) {
      double sum = 0;
      for (int p = rowStart[row], to = rowStart[row + 1]; p < to; p++) {
        sum += values[p] * source.data[source.start + columnIndex[p]];
      }
      int i = target.start + row;
      target.data[i] = beta == 0 ? alpha * sum : alpha * sum + beta * target.data[i];
    }
  }

  @Override
  public void multiplyTransposed(double alpha, Vector x, double beta, Vector y) {
    HostVector source = HostVector.operand(x, rows);
    HostVector target = HostVector.operand(y, columns);
    if (beta == 0) {
      target.clear();
    } else if (beta != 1) {
      target.scale(beta);
    }
    for (int row = 0; row < rows; row++) {
      double factor = alpha * source.data[source.start + row];
      for (int p = rowStart[row], to = rowStart[row + 1]; p < to; p++) {
        target.data[target.start + columnIndex[p]] += factor * values[p];
      }
    }
  }

  @Override
  public void close() {}
}
