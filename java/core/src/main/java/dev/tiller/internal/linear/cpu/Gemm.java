package dev.tiller.internal.linear.cpu;

/** A dense matrix product, on matrices that are stored by columns. */
interface Gemm {
  /**
   * Subtracts A B' from the m by n matrix C, which starts at its own offset and has no gaps. A is m
   * by k and B is n by k; both start at the offset, and their columns are a stride apart.
   */
  void subtract(
      int m, int n, int k, double[] a, double[] b, int offset, int stride, double[] c, int cOffset);
}
