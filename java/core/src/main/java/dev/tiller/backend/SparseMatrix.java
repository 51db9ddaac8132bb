package dev.tiller.backend;

/** A general sparse matrix A in a backend's memory. The vectors of a product must not overlap. */
public interface SparseMatrix extends AutoCloseable {
  /** Sets the values, given in the order of the pattern's entries. */
  void setValues(double[] values);

  /** Sets {@code y = alpha A x + beta y}. With a zero beta, y is not read. */
  void multiply(double alpha, Vector x, double beta, Vector y);

  /** Sets {@code y = alpha A' x + beta y}. With a zero beta, y is not read. */
  void multiplyTransposed(double alpha, Vector x, double beta, Vector y);

  /** Frees the matrix, which must not be used afterwards. */
  @Override
  void close();
}
