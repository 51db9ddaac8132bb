package dev.tiller.internal.method.inexact;

import dev.tiller.internal.part.krylov.VectorOperator;

/** An approximate inverse of {@code [G, J'; J, -D]} for an explicit J, and diagonal G and D. */
interface MatrixPreconditioner extends VectorOperator {
  /**
   * Takes new values.
   *
   * @param diagonal G, then D; none negative
   */
  void prepare(double[] jacobian, double[] diagonal);
}
