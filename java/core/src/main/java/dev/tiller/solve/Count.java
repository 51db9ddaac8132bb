package dev.tiller.solve;

/** The things that a solve counts. */
public enum Count {
  /** Iterations, over all phases. */
  ITERATIONS,
  /**
   * Evaluations of the objective and the constraints, together. Those made for finite differences
   * are left out.
   */
  FUNCTION_EVALUATIONS,
  /** Evaluations of the gradient and the Jacobian, together. */
  GRADIENT_EVALUATIONS,
  /** Evaluations of the Hessian. */
  HESSIAN_EVALUATIONS,
  /** Numerical factorizations. */
  FACTORIZATIONS,
  /** Solves with a factorization. */
  SOLVES,
  /** Iterations of a Krylov method. */
  KRYLOV_ITERATIONS,
  /** Quadratic subproblems solved. */
  QUADRATIC_PROGRAMS,
  /** Linear subproblems solved. */
  LINEAR_PROGRAMS,
  /** Pivots that a fixed-order backend perturbed. */
  PERTURBED_PIVOTS,
  /** Factorizations that a device backend redid on the CPU. */
  HOST_FALLBACKS
}
