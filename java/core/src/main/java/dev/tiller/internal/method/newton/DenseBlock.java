package dev.tiller.internal.method.newton;

import java.util.Arrays;

/** An LU factorization with partial pivoting of a square A, or of {@code [A -λ; λ A']}. */
final class DenseBlock implements BlockMatrix {
  /** Up to this order it costs less than the analysis of a sparse matrix. */
  static final int LARGEST = 32;

  private final int order;
  private final int[] row;
  private final int[] column;
  private double[][] lu = {};
  private int[] pivots = {};

  /** Prepares for a matrix, given by the row and column of each entry. */
  DenseBlock(int order, int[] row, int[] column) {
    this.order = order;
    this.row = row;
    this.column = column;
  }

  @Override
  public boolean factor(double[] values, double damping) {
    int size = damping > 0 ? 2 * order : order;
    lu = new double[size][size];
    pivots = new int[size];
    for (int k = 0; k < values.length; k++) {
      lu[row[k]][column[k]] = values[k];
      if (damping > 0) {
        lu[order + column[k]][order + row[k]] = values[k];
      }
    }
    for (int k = 0; k < size - order; k++) {
      lu[k][order + k] = -damping;
      lu[order + k][k] = damping;
    }
    for (int k = 0; k < size; k++) {
      if (!eliminate(k)) {
        return false;
      }
    }
    return true;
  }

  private boolean eliminate(int k) {
    pivots[k] = k;
    for (int i = k + 1; i < lu.length; i++) {
      pivots[k] = Math.abs(lu[i][k]) > Math.abs(lu[pivots[k]][k]) ? i : pivots[k];
    }
    double[] pivot = lu[pivots[k]];
    lu[pivots[k]] = lu[k];
    lu[k] = pivot;
    for (int i = k + 1; i < lu.length; i++) {
      double[] below = lu[i];
      if (below[k] != 0) {
        below[k] /= pivot[k];
        for (int j = k + 1; j < below.length; j++) {
          below[j] -= below[k] * pivot[j];
        }
      }
    }
    return pivot[k] != 0;
  }

  @Override
  public double[] solve(double[] rightSide) {
    double[] v = Arrays.copyOf(rightSide, lu.length);
    for (int i = 0; i < v.length; i++) {
      double sum = v[pivots[i]];
      v[pivots[i]] = v[i];
      for (int j = 0; j < i; j++) {
        sum -= lu[i][j] * v[j];
      }
      v[i] = sum;
    }
    for (int i = v.length - 1; i >= 0; i--) {
      for (int j = i + 1; j < v.length; j++) {
        v[i] -= lu[i][j] * v[j];
      }
      v[i] /= lu[i][i];
    }
    return Arrays.copyOf(v, order);
  }
}
