package dev.tiller.solve;

/** What kind of point a result holds. {@link Termination} says why the run ended. */
public enum Status {
  /** Feasible and locally optimal, by a final check that is relative to the problem's own sizes. */
  OPTIMAL,
  /**
   * Not feasible, and the multipliers certify that no direction reduces the weighted violation.
   * This is local evidence, unless {@link Result#isInfeasibilityProven} says otherwise.
   */
  INFEASIBLE,
  /** Feasible, on a path that diverged; see {@link GeneralOptions#UNBOUNDED_OBJECTIVE}. */
  UNBOUNDED,
  /** Feasible, but not shown to be optimal. */
  FEASIBLE,
  /** Not feasible, with no evidence that the problem is infeasible. */
  UNDECIDED
}
