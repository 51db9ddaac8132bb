package dev.tiller.solve;

/** The state after one iteration. Implemented by the library only; methods may be added. */
public interface Iteration {
  /** Returns the number of iterations so far: 0 at the start. */
  int number();

  /** Returns the method that took the step; never {@link Method#AUTO}. */
  Method method();

  /** Returns the objective, unscaled. */
  double objective();

  /** Returns the errors of the current point, unscaled. */
  Residuals residuals();

  /**
   * Returns the barrier parameter, which keeps the point off its limits and falls towards 0 as the
   * run converges; 0 for a method that has none.
   */
  double barrier();

  /** Returns the weight of the violation against the objective, on the scaled problem. */
  double penalty();

  /** Returns the largest absolute entry of the search direction. */
  double stepNorm();

  /** Returns the fraction of the search direction that was taken. */
  double stepLength();

  /**
   * Returns a copy of the current point.
   *
   * @throws IllegalStateException once the listener has returned
   */
  double[] x();
}
