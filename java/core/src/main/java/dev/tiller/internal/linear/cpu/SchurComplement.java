package dev.tiller.internal.linear.cpu;

import java.util.Arrays;

/**
 * The columns of a {@link Front} that cannot become pivots, laid out for a BLAS. No pivot search
 * reads them, so all the front's pivots are applied at its end, in place and by deep products.
 *
 * <p>The columns form strips. A strip is a rectangle, from its first column's diagonal down.
 */
final class SchurComplement {
  /** Narrower strips waste less above the diagonal, and make the BLAS pack more often. */
  private static final int STRIP = 64;

  /** A smaller one does not repay a call of the BLAS. */
  private static final int LEAST_ORDER = 40;

  private static final int LEAST_PIVOTS = 6;

  /** Up to this order the strips fit one array. */
  private static final int MOST_ORDER = 40_000;

  double[] values = new double[0];

  private final Gemm gemm;
  private int order;
  private int pivots;

  /** The pivots' columns of L and of L D, in these rows. */
  private double[] left = new double[0];

  private double[] right = new double[0];

  SchurComplement(Gemm gemm) {
    this.gemm = gemm;
  }

  static boolean suits(int order, int mostPivots) {
    return order >= LEAST_ORDER
        && order <= MOST_ORDER
        && mostPivots >= LEAST_PIVOTS
        && mostPivots <= MOST_ORDER;
  }

  /** Starts a zero matrix. */
  void reset(int newOrder, int mostPivots) {
    order = newOrder;
    pivots = 0;
    int length = columnStart(order - 1) + order;
    if (values.length < length) {
      values = new double[length + length / 2];
    } else {
      Arrays.fill(values, 0, length, 0);
    }
    if (left.length < order * mostPivots) {
      left = new double[order * mostPivots / 4 * 5 + 4];
      right = new double[left.length];
    }
  }

  /** Entry (i, j) lies at {@code columnStart(j) + i}. */
  int columnStart(int j) {
    int first = j - j % STRIP;
    return first * (order - (first - STRIP) / 2) + (j - first) * (order - first) - first;
  }

  /** Takes a pivot's columns of L and of L D, whose part in these rows starts at the offset. */
  void addPivot(double[] multipliers, double[] product, int offset) {
    System.arraycopy(multipliers, offset, left, pivots * order, order);
    System.arraycopy(product, offset, right, pivots++ * order, order);
  }

  int strips() {
    return pivots == 0 ? 0 : (order + STRIP - 1) / STRIP;
  }

  /** Applies the pivots to a strip, and returns the multiplications. */
  long update(int strip) {
    int first = strip * STRIP;
    int height = order - first;
    int width = Math.min(STRIP, height);
    gemm.subtract(
        height, width, pivots, left, right, first, order, values, columnStart(first) + first);
    return (long) height * width * pivots;
  }
}
