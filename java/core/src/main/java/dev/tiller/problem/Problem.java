package dev.tiller.problem;

/**
 * A problem with sparse derivative matrices. Each callback writes every entry of its output array.
 * The patterns are read once and must hold at every point.
 */
public interface Problem extends ProblemStatement {
  /** Returns which of the derivative callbacks are implemented; by default, all. */
  default DerivativeOrder derivativeOrder() {
    return DerivativeOrder.SECOND;
  }

  /** Writes the gradient of f as stated, for either sense: an entry for each variable. */
  default void gradient(double[] x, double[] gradient) {
    throw missing("gradient", DerivativeOrder.NONE);
  }

  /** Returns the Jacobian's pattern, a row for each constraint; by default, dense. */
  default SparsePattern jacobianPattern() {
    return SparsePattern.dense(constraintBounds().size(), variableBounds().size());
  }

  /** Writes the Jacobian of c in the order of {@link #jacobianPattern}. */
  default void jacobian(double[] x, double[] values) {
    if (values.length > 0) {
      throw missing("jacobian", DerivativeOrder.NONE);
    }
  }

  /** Returns one triangle of the Hessian's pattern; by default, the dense lower triangle. */
  default SparsePattern hessianPattern() {
    return SparsePattern.lowerTriangle(variableBounds().size());
  }

  /**
   * Writes the Hessian of {@code objectiveWeight f(x) + sum of weights[i] c[i](x)} in the order of
   * {@link #hessianPattern}. The formula is the same for either sense.
   */
  default void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    throw missing("hessian", DerivativeOrder.FIRST);
  }

  private static InvalidProblemException missing(String callback, DerivativeOrder instead) {
    return new InvalidProblemException(
        "the problem does not implement "
            + callback
            + "; implement it, or return "
            + instead
            + " from derivativeOrder()");
  }
}
