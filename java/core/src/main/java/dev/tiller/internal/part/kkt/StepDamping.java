package dev.tiller.internal.part.kkt;

/**
 * A least Hessian shift that answers heavy backtracking, as a trust region would. A step that had
 * to be cut that much was long in directions of little curvature; a shift shortens it there alone,
 * where backtracking shortens its useful part too.
 */
public final class StepDamping {
  /** How often one iteration may raise the shift after its line search has failed. */
  public static final int MOST_RETRIES = 5;

  private static final double RETRY_GROWTH = 1e3;

  /** Backtracking to less than this share of a step is heavy. */
  private static final double HEAVY = 0.1;

  /** The shift is this share of the one that would have given the accepted length. */
  private static final double AIM = 0.5;

  // Each whole step divides the shift; it is dropped below a fraction of its peak.
  private static final double RELEASE = 4;
  private static final double FORGET = 1e-3;

  private double shift;
  private double peak;

  /** Returns the shift with which to repeat an iteration whose line search failed. */
  public static double afterFailure(double failedShift) {
    return Math.max(1 / RETRY_GROWTH, RETRY_GROWTH * failedShift);
  }

  /** Forgets the past. */
  public void reset() {
    shift = 0;
  }

  /** Returns the least shift for the next step. */
  public double shift() {
    return shift;
  }

  /**
   * Takes note of a step.
   *
   * @param share the accepted part of the step that the boundary allowed
   * @param curvature the curvature along the step, shift included, per squared length
   */
  public void observe(double share, double curvature) {
    if (share < HEAVY && curvature > 0 && Double.isFinite(curvature)) {
      shift = Math.max(shift, AIM * curvature / Math.max(share, 1e-4));
      peak = shift;
    } else if (share == 1) {
      shift = shift < FORGET * peak ? 0 : shift / RELEASE;
    }
  }
}
