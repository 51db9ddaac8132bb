package dev.tiller.problem;

/**
 * What every problem states, however it supplies derivatives: optimize f(x) subject to bounds on x
 * and on c(x).
 *
 * <p>Callbacks write into arrays that the solver owns. They must not change or keep {@code x}. A
 * callback that cannot evaluate at a point returns NaN, and the solver shortens its step. One solve
 * calls them from one thread only, and an exception that they throw reaches the caller intact.
 */
public interface ProblemStatement {
  /** Returns the bounds on x, whose size is the number of variables. */
  Bounds variableBounds();

  /** Returns the bounds on c(x), whose size is the number of constraints; by default none. */
  default Bounds constraintBounds() {
    return Bounds.free(0);
  }

  /** Writes the starting point into an array of zeros. It may lie outside the bounds. */
  default void start(double[] x) {}

  /** Returns the direction of optimization; by default, minimization. */
  default Sense sense() {
    return Sense.MINIMIZE;
  }

  /** Returns f(x). */
  double objective(double[] x);

  /** Writes c(x). */
  default void constraints(double[] x, double[] values) {
    if (values.length > 0) {
      throw new InvalidProblemException(
          "the problem has constraint bounds but does not implement constraints(x, values)");
    }
  }

  /**
   * Writes the typical size of each variable, in its own units, into an array of zeros: 1e5 for a
   * pressure in pascals, say. A zero leaves the choice to the solver. A solve refuses any other
   * nominal size outside 1e-100 to 1e100.
   */
  default void nominalVariables(double[] sizes) {}

  /**
   * Writes the typical size of each constraint's terms, in its own units, into an array of zeros. A
   * zero leaves the choice to the solver.
   */
  default void nominalConstraints(double[] sizes) {}

  /** Returns the typical size of the objective; by default 0, which leaves it to the solver. */
  default double nominalObjective() {
    return 0;
  }

  /**
   * Returns whether a constraint is known to be linear; by default, none is. A conflict among
   * linear constraints and bounds proves that there is no feasible point anywhere.
   */
  default boolean isLinear(int constraint) {
    return false;
  }

  /** Returns the name of a variable, for messages. */
  default String variableName(int index) {
    return "x[" + index + "]";
  }

  /** Returns the name of a constraint, for messages. */
  default String constraintName(int index) {
    return "c[" + index + "]";
  }
}
