package dev.tiller.solve;

/** The optimization methods. */
public enum Method {
  /**
   * The default, for almost every problem: {@link #FLEXIBLE}, which hands hard stretches to {@link
   * #PIPAL}.
   */
  AUTO,
  /**
   * The penalty-interior-point method, for small models that may be degenerate or infeasible. It is
   * slow where many multipliers are large.
   */
  PIPAL,
  /** {@link #PIPAL} with slower updates of its parameters, for comparison. */
  PIPAL_CONSERVATIVE,
  /**
   * A primal-dual barrier method with a flexible penalty function, for regular problems. It cannot
   * certify infeasibility.
   */
  FLEXIBLE,
  /**
   * Sequential quadratic programming (SQP) with iterative linear solves, for problems too large to
   * factor.
   */
  INEXACT,
  /**
   * Penalty SQP with a line search, for costly functions and good starts. It tends to take fewer
   * iterations than {@link #AUTO}, and more factorizations.
   */
  STEERING,
  /**
   * Penalty SQP in a trust region: like {@link #STEERING}, but better with nonconvex constraints.
   */
  SL1QP,
  /** Like {@link #SL1QP}, but a linear program guesses which constraints are active. */
  SLQP;

  /** Returns the name that options and the command line use, such as {@code pipal-conservative}. */
  @Override
  public String toString() {
    return Option.spell(this);
  }
}
