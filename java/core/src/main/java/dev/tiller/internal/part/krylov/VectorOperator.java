package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Vector;

/** A square matrix, or the inverse of one, known by its action on a backend's vectors. */
@FunctionalInterface
public interface VectorOperator {
  /** The identity, which as a preconditioner does nothing. */
  VectorOperator IDENTITY = (x, result) -> result.set(x);

  /** Writes the product with x into another vector. */
  void apply(Vector x, Vector result);
}
