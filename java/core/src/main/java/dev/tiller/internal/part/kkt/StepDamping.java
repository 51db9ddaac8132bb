package dev.tiller.internal.part.kkt;

/**
 * A least Hessian shift that answers heavy or failed backtracking, as a trust region would. A step
 * that had to be cut that much was long in directions of little curvature; a shift shortens it
 * there alone, where backtracking shortens its useful part too.
 */
public final class StepDamping {
  // Each retry multiplies the shift; five span the range in which a shifted step still moves.
  private static final double RETRY_GROWTH = 1e3;
  private static final int MOST_RETRIES = 5;

  /** Backtracking to less than this share of a step is heavy. */
  private static final double HEAVY = 0.1;

  /** A smaller share than this says more of the functions' domain than of their curvature. */
  private static final double LEAST_SHARE = 1e-4;

  /** The shift is this share of the one that would have given the accepted length. */
  private static final double AIM = 0.5;

  // Each whole step divides the shift, and Newton's rate returns below a fraction of its peak.
  private static final double RELEASE = 4;
  private static final double FORGET = 1e-3;

  private double shift;
  private double peak;
  private double retryShift;
  private int retries;

  /** Forgets the past. */
  public void reset() {
    shift = 0;
    retries = 0;
  }

  /** Returns the least shift for the next step. */
  public double shift() {
    return isRetrying() ? retryShift : shift;
  }

  /** Raises the shift beyond one that gave no acceptable step; false if that is no longer sane. */
  public boolean retry(double failedShift) {
    retryShift = Math.max(1 / RETRY_GROWTH, RETRY_GROWTH * failedShift);
    return ++retries <= MOST_RETRIES;
  }

  /** Returns whether a step from the current point has failed. */
  public boolean isRetrying() {
    return retries > 0;
  }

  /**
   * Takes note of an accepted step.
   *
   * @param share the accepted part of the step that the boundary allowed
   * @param curvature the curvature along the step, shift included, per squared length
   */
  public void observe(double share, double curvature) {
    retries = 0;
    if (share < HEAVY && curvature > 0 && Double.isFinite(curvature)) {
      shift = Math.max(shift, AIM * curvature / Math.max(share, LEAST_SHARE));
      peak = shift;
    } else if (share == 1) {
      shift = shift < FORGET * peak ? 0 : shift / RELEASE;
    }
  }
}
