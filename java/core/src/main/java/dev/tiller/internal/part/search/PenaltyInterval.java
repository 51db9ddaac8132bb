package dev.tiller.internal.part.search;

/**
 * The flexible penalty function of Curtis and Nocedal: a step is acceptable if it reduces {@code f
 * + pi violation} enough for some pi in an interval. Equation numbers are that paper's. With the
 * two ends tied it is the classical rule, (7.28)-(7.29) of the steering paper.
 */
public final class PenaltyInterval {
  // Table 1.
  private static final double FIRST_LOWER = 1e-8;
  private static final double FIRST_UPPER = 1e3;
  private static final double INCREMENT = 1e-4;
  private static final double SIGMA = 0.1;

  /** The increment of (7.29). */
  private static final double CLASSICAL_INCREMENT = 1;

  /** The share of the way to nu that the lower end moves in (3.10). */
  private static final double DAMPING = 0.1;

  private final boolean classical;
  private double lower;
  private double upper;
  private double slope;

  /** Starts a flexible interval, or a classical single parameter. */
  public PenaltyInterval(boolean classical) {
    this.classical = classical;
    reset();
  }

  /** Forgets what earlier steps have taught. */
  public void reset() {
    lower = FIRST_LOWER;
    upper = classical ? lower : FIRST_UPPER;
  }

  /**
   * Makes a new step one of descent.
   *
   * @param objectiveSlope the objective's derivative along the step
   * @param curvature the Lagrangian's curvature along it
   * @param reduction the fall in the linearized violation
   */
  public void prepare(double objectiveSlope, double curvature, double reduction) {
    double middle = lower;
    if (reduction > 0) {
      double chi =
          (objectiveSlope + Math.max(0, curvature) / 2) / ((1 - SIGMA) * reduction); // (3.8)
      if (upper < chi) {
        upper = chi + (classical ? CLASSICAL_INCREMENT : INCREMENT); // (3.9), (7.29)
      }
      lower = classical ? upper : lower;
      middle = Math.max(lower, chi); // (3.14)
    }
    slope = objectiveSlope - middle * Math.max(0, reduction); // (3.13)
  }

  /** Shrinks the interval to a parameter that another rule has chosen, with its slope. */
  public void fix(double pi, double penaltySlope) {
    lower = pi;
    upper = pi;
    slope = penaltySlope;
  }

  /** Returns the penalty function's derivative along the prepared step. */
  public double slope() {
    return slope;
  }

  /** The Armijo condition (3.12), which holds in the interval if it holds at one end. */
  public boolean accepts(double length, double objectiveChange, double violationChange) {
    return accepts(lower, length, objectiveChange, violationChange)
        || accepts(upper, length, objectiveChange, violationChange);
  }

  private boolean accepts(
      double pi, double length, double objectiveChange, double violationChange) {
    return objectiveChange + pi * violationChange
        <= LineSearch.SUFFICIENT_DECREASE * length * Math.min(0, slope);
  }

  /** Raises the lower end after a step that only a larger parameter accepted. */
  public void update(double length, double objectiveChange, double violationChange) {
    if (violationChange < 0 && !accepts(lower, length, objectiveChange, violationChange)) {
      double nu = objectiveChange / -violationChange; // (3.11)
      lower = Math.min(upper, lower + Math.max(DAMPING * (nu - lower), INCREMENT)); // (3.10)
    }
  }

  /** Returns the lower end. */
  public double lower() {
    return lower;
  }

  /** Returns the upper end. */
  public double upper() {
    return upper;
  }
}
