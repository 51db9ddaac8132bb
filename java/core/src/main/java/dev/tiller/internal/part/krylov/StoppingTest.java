package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Vector;

/** The caller's rule for ending a Krylov solve. */
@FunctionalInterface
public interface StoppingTest {
  /**
   * Returns whether to stop. It may see one solution twice, and must change neither vector.
   *
   * @param residual the right side minus the matrix times the solution, not preconditioned
   */
  boolean stop(Vector solution, Vector residual);
}
