package dev.tiller.internal.linear.cpu;

/** Subtracts a combination of columns from another, four at a time and skipping zero factors. */
final class ColumnUpdate {
  private final int[] source;
  private final double[] factor;

  ColumnUpdate(int maxWidth) {
    source = new int[maxWidth + 1];
    factor = new double[maxWidth + 1];
  }

  /** Subtracts {@code columns[first + p][i] * products[p][row]}, p below width, from target[i]. */
  void subtract(
      double[] target,
      int from,
      int to,
      double[][] columns,
      int first,
      double[][] products,
      int width,
      int row) {
    int count = 0;
    for (int p = 0; p < width; p++) {
      source[count] = first + p;
      factor[count] = products[p][row];
      count += factor[count] != 0 ? 1 : 0;
    }
    int p = 0;
    for (; p + 4 <= count; p += 4) {
      subtractFour(target, from, to, columns, p);
    }
    if (p + 2 <= count) {
      subtractTwo(target, from, to, columns, p);
      p += 2;
    }
    if (p < count) {
      double[] x = columns[source[p]];
      double a = factor[p];
      for (int i = from; i < to; i++) {
        target[i] -= a * x[i];
      }
    }
  }

  private void subtractFour(double[] target, int from, int to, double[][] columns, int p) {
    double[] x0 = columns[source[p]];
    double[] x1 = columns[source[p + 1]];
    double[] x2 = columns[source[p + 2]];
    double[] x3 = columns[source[p + 3]];
    double a0 = factor[p];
    double a1 = factor[p + 1];
    double a2 = factor[p + 2];
    double a3 = factor[p + 3];
    for (int i = from; i < to; i++) {
      target[i] -= (a0 * x0[i] + a1 * x1[i]) + (a2 * x2[i] + a3 * x3[i]);
    }
  }

  private void subtractTwo(double[] target, int from, int to, double[][] columns, int p) {
    double[] x0 = columns[source[p]];
    double[] x1 = columns[source[p + 1]];
    double a0 = factor[p];
    double a1 = factor[p + 1];
    for (int i = from; i < to; i++) {
      target[i] -= a0 * x0[i] + a1 * x1[i];
    }
  }
}
