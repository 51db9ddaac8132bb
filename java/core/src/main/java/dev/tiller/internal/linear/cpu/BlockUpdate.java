package dev.tiller.internal.linear.cpu;

/** Applies a panel of pivots to the rest of a {@link Front} by matrix products. */
final class BlockUpdate {
  /** Copying to and fro does not repay itself for fewer rows or pivots than these. */
  private static final int LEAST_ROWS = 16;

  private static final int LEAST_PIVOTS = 3;

  private final Gemm gemm;
  private double[] left = new double[0];
  private double[] right = new double[0];

  /** One for each thread. */
  private final double[][] blocks;

  BlockUpdate(Gemm gemm, int threads) {
    this.gemm = gemm;
    blocks = new double[threads][0];
  }

  static boolean repays(int rows, int pivots) {
    return rows >= LEAST_ROWS && pivots >= LEAST_PIVOTS;
  }

  /** Copies the last pivots' columns of L, and those of L D, which are given. */
  void pack(Front front, double[][] products, int pivots) {
    int from = front.eliminated;
    int rows = front.size - from;
    if (left.length < rows * pivots) {
      left = new double[front.rows.length * (Front.PANEL + 1)];
      right = new double[left.length];
    }
    for (int p = 0; p < pivots; p++) {
      System.arraycopy(front.columns[from - pivots + p], from, left, p * rows, rows);
      System.arraycopy(products[p], from, right, p * rows, rows);
    }
  }

  /** Updates at most a block of the uneliminated columns by the packed pivots. */
  void apply(Front front, int first, int end, int pivots, int thread) {
    int height = front.size - first;
    int width = end - first;
    if (blocks[thread].length < height * width) {
      blocks[thread] = new double[front.rows.length * Front.BLOCK];
    }
    double[] block = blocks[thread];
    for (int j = 0; j < width; j++) {
      System.arraycopy(front.columns[first + j], first, block, j * height, height);
    }
    int from = front.eliminated;
    gemm.subtract(height, width, pivots, left, right, first - from, front.size - from, block, 0);
    for (int j = 0; j < width; j++) {
      System.arraycopy(block, j * height + j, front.columns[first + j], first + j, height - j);
    }
  }
}
