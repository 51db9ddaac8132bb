package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.Cancellation;

/** Applies a panel of pivots to the rest of a {@link Front} by matrix products. */
final class BlockUpdate {
  /** The pivots in a panel. More would speed the products, and slow the search for pivots. */
  static final int PANEL = 64;

  /** The columns in one product, half of whose square at the diagonal is wasted. */
  private static final int BLOCK = 64;

  /** Copying to and fro does not repay itself for fewer rows or pivots than these. */
  private static final int LEAST_ROWS = 48;

  private static final int LEAST_PIVOTS = 12;

  private final Gemm gemm;
  private final Cancellation cancellation;
  private double[] left = new double[0];
  private double[] right = new double[0];
  private double[] block = new double[0];

  BlockUpdate(Gemm gemm, Cancellation cancellation) {
    this.gemm = gemm;
    this.cancellation = cancellation;
  }

  static boolean repays(int rows, int pivots) {
    return rows >= LEAST_ROWS && pivots >= LEAST_PIVOTS;
  }

  /** Updates the uneliminated columns by the last pivots, whose columns of L D are given. */
  void apply(Front front, double[][] products, int pivots) {
    int from = front.eliminated;
    int rows = front.size - from;
    if (block.length < rows * BLOCK) {
      left = new double[front.rows.length * (PANEL + 1)];
      right = new double[left.length];
      block = new double[front.rows.length * BLOCK];
    }
    for (int p = 0; p < pivots; p++) {
      System.arraycopy(front.columns[from - pivots + p], from, left, p * rows, rows);
      System.arraycopy(products[p], from, right, p * rows, rows);
    }
    for (int first = from; first < front.size; first += BLOCK) {
      int height = front.size - first;
      int width = Math.min(BLOCK, height);
      for (int j = 0; j < width; j++) {
        System.arraycopy(front.columns[first + j], first, block, j * height, height);
      }
      gemm.subtract(height, width, pivots, left, right, first - from, rows, block);
      for (int j = 0; j < width; j++) {
        System.arraycopy(block, j * height + j, front.columns[first + j], first + j, height - j);
      }
      cancellation.advance((long) height * width * pivots);
    }
  }
}
