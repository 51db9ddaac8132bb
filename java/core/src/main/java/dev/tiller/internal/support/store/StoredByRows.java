package dev.tiller.internal.support.store;

import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import org.jspecify.annotations.Nullable;

/**
 * A problem of the library's own, whose matrices need no checking, sorting or copying. It writes
 * every entry on each call, into the first places of an array of any length.
 */
public interface StoredByRows extends Problem {
  /** Returns the bounds on the variables. */
  Ranges variableRanges();

  /** Returns the limits on the constraints. */
  Ranges constraintRanges();

  /** Returns the Jacobian's pattern. */
  CompressedRows jacobianRows();

  /** Returns the pattern of the Hessian's lower triangle. */
  CompressedRows hessianRows();

  /**
   * Writes the values and the Jacobian's entries of the linear constraints, and perhaps of others.
   * Returns false, with nothing written, if that would cost as much as evaluating all.
   */
  default boolean evaluateLinear(double[] x, double[] constraints, double[] jacobian) {
    return false;
  }

  /** Returns the Jacobian's entries where they lie until the next call, or null if it has none. */
  default @Nullable Slice lendJacobian(double[] x) {
    return null;
  }

  @Override
  default Bounds variableBounds() {
    return variableRanges().toBounds();
  }

  @Override
  default Bounds constraintBounds() {
    return constraintRanges().toBounds();
  }

  @Override
  default SparsePattern jacobianPattern() {
    return jacobianRows().toSparsePattern();
  }

  @Override
  default SparsePattern hessianPattern() {
    return hessianRows().toSparsePattern();
  }
}
