package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Vector;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.part.krylov.VectorOperator;

/** The Hessian H and the Jacobian J at one point, as products on a backend's vectors. */
interface Derivatives {
  /** Takes J at a differentiated point, and H as the Hessian of {@code objectiveWeight f + y'c}. */
  void moveTo(Iterate point, double objectiveWeight);

  /** Writes H x. */
  void hessianTimes(Vector x, Vector result);

  /** Writes J x. */
  void jacobianTimes(Vector x, Vector result);

  /** Writes J'y. */
  void transposeTimes(Vector y, Vector result);

  /** Returns whether there is a preconditioner. */
  boolean isPreconditioned();

  /**
   * Returns an approximate inverse of {@code [H + P, J'; J, -D]}.
   *
   * @param diagonal P, then D; none negative
   */
  VectorOperator preconditioner(double[] diagonal);
}
