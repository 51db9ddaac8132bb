package dev.tiller.internal.linear.sparse;

import java.util.Arrays;

/**
 * The values of a permuted symmetric matrix K, held as S K S with a diagonal S that brings the
 * largest entry of each row near 1. The scales are powers of two, so scaling rounds nothing.
 */
final class ScaledMatrix {
  private static final int MAX_SWEEPS = 12;

  /** Keeps the product of two scales finite and normal. */
  private static final double MAX_SCALE = 0x1p500;

  private final int[] columnStart;
  private final int[] rowIndex;
  private final int[] entrySlot;
  private final double[] values;
  private final double[] scale;
  private final double[] work;

  /** The exponent of each row's largest entry; integers compare without branches. */
  private final int[] rowMaximum;

  private double norm = Double.NaN;

  public ScaledMatrix(LowerTriangle pattern) {
    columnStart = pattern.columnStart();
    rowIndex = pattern.rowIndex();
    entrySlot = pattern.entrySlot();
    values = new double[pattern.size()];
    scale = new double[columnStart.length - 1];
    rowMaximum = new int[scale.length];
    work = new double[scale.length];
  }

  /** Returns the scaled value of each slot. */
  public double[] values() {
    return values;
  }

  /** Returns the diagonal of S. */
  public double[] scale() {
    return scale;
  }

  /**
   * Takes new values, in the order of the caller's pattern, and scales them.
   *
   * @throws IllegalArgumentException if a value is not finite or the length is wrong
   */
  public void set(double[] entries) {
    Arguments.requireLength("values", entries, entrySlot.length);
    gather(entries);
    // Ruiz's iteration: each sweep halves the exponent of every row's largest entry.
    Arrays.fill(scale, 1);
    for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
      findRowMaxima();
      if (!rescale()) {
        break;
      }
    }
    applyScale();
    norm = Double.NaN;
  }

  /** Returns the largest absolute row sum. */
  public double norm() {
    if (Double.isNaN(norm)) {
      Arrays.fill(work, 0);
      for (int column = 0; column < work.length; column++) {
        double sum = Math.abs(values[columnStart[column]]);
        for (int p = columnStart[column] + 1; p < columnStart[column + 1]; p++) {
          sum += Math.abs(values[p]);
          work[rowIndex[p]] += Math.abs(values[p]);
        }
        work[column] += sum;
      }
      norm = maxNorm(work);
    }
    return norm;
  }

  /** Sets {@code residual = b - (S K S) x}. */
  public void residual(double[] b, double[] x, double[] residual) {
    System.arraycopy(b, 0, residual, 0, b.length);
    for (int column = 0; column < b.length; column++) {
      int first = columnStart[column];
      double unknown = x[column];
      double sum = values[first] * unknown;
      for (int p = first + 1, to = columnStart[column + 1]; p < to; p++) {
        int row = rowIndex[p];
        sum += values[p] * x[row];
        residual[row] -= values[p] * unknown;
      }
      residual[column] -= sum;
    }
  }

  /** Returns the largest magnitude, or NaN if there is one. */
  static double maxNorm(double[] x) {
    // The bits of non-negative doubles, NaN included, are ordered as integers.
    long largest = 0;
    for (double value : x) {
      largest = Math.max(largest, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(largest);
  }

  private void gather(double[] entries) {
    Arrays.fill(values, 0);
    for (int k = 0; k < entries.length; k++) {
      double sum = values[entrySlot[k]] + entries[k];
      if (!Double.isFinite(sum)) {
        throw new IllegalArgumentException(
            Double.isFinite(entries[k])
                ? "entry " + k + " of the matrix overflows when added to its duplicates"
                : "entry " + k + " of the matrix is " + entries[k]);
      }
      values[entrySlot[k]] = sum;
    }
  }

  private void findRowMaxima() {
    Arrays.fill(rowMaximum, Double.MIN_EXPONENT - 1);
    for (int column = 0; column < work.length; column++) {
      double columnScale = scale[column];
      int largest = rowMaximum[column];
      for (int p = columnStart[column], to = columnStart[column + 1]; p < to; p++) {
        int row = rowIndex[p];
        int size = Math.getExponent(values[p] * (columnScale * scale[row]));
        largest = Math.max(largest, size);
        rowMaximum[row] = Math.max(rowMaximum[row], size);
      }
      rowMaximum[column] = largest;
    }
  }

  /** Returns whether some row was far enough from 1 to need another sweep. */
  private boolean rescale() {
    boolean far = false;
    for (int row = 0; row < work.length; row++) {
      if (rowMaximum[row] >= Double.MIN_EXPONENT) {
        int exponent = (rowMaximum[row] + 1) >> 1;
        double factor = Double.longBitsToDouble((long) (Double.MAX_EXPONENT - exponent) << 52);
        scale[row] = Math.min(MAX_SCALE, Math.max(1 / MAX_SCALE, scale[row] * factor));
        far |= Math.abs(exponent) > 1;
      }
    }
    return far;
  }

  private void applyScale() {
    for (int column = 0; column < scale.length; column++) {
      double columnScale = scale[column];
      for (int p = columnStart[column], to = columnStart[column + 1]; p < to; p++) {
        values[p] *= columnScale * scale[rowIndex[p]];
      }
    }
  }
}
