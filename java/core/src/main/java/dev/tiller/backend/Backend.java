package dev.tiller.backend;

import dev.tiller.problem.SparsePattern;

/**
 * Does a solver's linear algebra. One thread at a time uses a backend and what it made. Closing it
 * closes all that it made.
 */
public interface Backend extends AutoCloseable {
  /** Returns the name of its provider. */
  String name();

  /**
   * Orders and analyses a pattern, once for any number of factorizations.
   *
   * @throws BackendException if the factors are predicted not to fit in memory
   */
  Factorization analyse(KktPattern pattern);

  /**
   * Like {@link #analyse(KktPattern)}, guided by typical values, which may save fill and delays.
   * Any values may be factored later.
   */
  default Factorization analyse(KktPattern pattern, double[] typicalValues) {
    return analyse(pattern);
  }

  /** Returns a new vector of zeros in this backend's memory. */
  Vector vector(int size);

  /** Returns a new general matrix with the given pattern and zero values. */
  SparseMatrix matrix(int rows, int columns, SparsePattern pattern);

  /** Frees this backend and all that it made. */
  @Override
  void close();
}
