package dev.tiller.internal.part.krylov;

/** Why a Krylov solve ended. */
public enum Outcome {
  /** The caller's test asked to stop. */
  STOPPED,
  /** The residual fell to round-off, and the test still did not ask to stop. */
  SOLVED,
  /** The limit on steps was reached. */
  STEP_LIMIT,
  /** The residual stopped falling, and starting afresh did not help. */
  STAGNATION,
  /** The recurrence would divide by zero, and starting afresh did not help. */
  BREAKDOWN,
  /** The method needs a positive definite preconditioner, and met one that is not. */
  INDEFINITE_PRECONDITIONER,
  /** A product was NaN or overflowed. The solution is of no use. */
  NOT_FINITE
}
