package dev.tiller.internal.method.squares;

/** Cholesky's method on a dense lower triangle that is packed by rows. */
public final class Cholesky {
  /** The matrix, and after {@link #factor} its factor. */
  public final double[] entries;

  private final int n;

  /**
   * The inverse of the factor's diagonal: in a small system, divisions would take most of the time.
   */
  private final double[] inverses;

  /** Makes room for a matrix of order n. */
  public Cholesky(int n) {
    this.n = n;
    entries = new double[DenseModel.place(n, 0)];
    inverses = new double[n];
  }

  /**
   * Factors in place, and returns false at a pivot that is not above a share of its diagonal entry.
   */
  public boolean factor(double share) {
    for (int i = 0, row = 0; i < n; row += ++i) {
      double pivot = entries[row + i];
      for (int j = 0, other = 0; j < i; other += ++j) {
        double sum = entries[row + j];
        for (int k = 0; k < j; k++) {
          sum -= entries[row + k] * entries[other + k];
        }
        sum *= inverses[j];
        entries[row + j] = sum;
        pivot -= sum * sum;
      }
      if (!(pivot > share * Math.abs(entries[row + i]))) {
        return false;
      }
      entries[row + i] = Math.sqrt(pivot);
      inverses[i] = 1 / entries[row + i];
    }
    return true;
  }

  /** Replaces a right side by the solution. */
  public void solve(double[] v) {
    int row = 0;
    for (int i = 0; i < n; row += ++i) {
      v[i] = (v[i] - Products.dot(entries, row, v, i)) * inverses[i];
    }
    for (int i = n - 1; i >= 0; i--) {
      row -= i + 1;
      double value = v[i] * inverses[i];
      v[i] = value;
      for (int k = 0; k < i; k++) {
        v[k] -= entries[row + k] * value;
      }
    }
  }
}
