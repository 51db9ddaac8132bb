package dev.tiller.internal.method.newton;

/** Solves {@code A d = b} for the shortest d; with a damping λ, minimizes |Ad - b|² + λ²|d|². */
interface BlockMatrix {
  /** Factors finite values, and returns false if the matrix is singular. */
  boolean factor(double[] values, double damping);

  /** Returns d. */
  double[] solve(double[] rightSide);

  /** Gives back what the backend has lent. */
  default void release() {}
}
