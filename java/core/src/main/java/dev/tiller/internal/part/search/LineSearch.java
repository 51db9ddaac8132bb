package dev.tiller.internal.part.search;

import dev.tiller.internal.run.Limits;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Backtracking with second-order corrections. A method supplies its trial points, its test of the
 * merit function, and its way of solving for a correction.
 */
public abstract class LineSearch {
  /** The share of the promised decrease that Armijo's test asks for, as in the papers' tables. */
  public static final double SUFFICIENT_DECREASE = 1e-8;

  /** The relative error of a merit function whose terms are exact to the last digit. */
  public static final double ROUND_OFF = 10 * Math.ulp(1.0);

  /** A change in the merit below this fraction of it may be noise in the user's functions. */
  public static final double NOISE = 1e-10;

  /** A direction that fails at a billionth of its length is better replaced than cut further. */
  private static final int MOST_HALVINGS = 30;

  /** Each correction costs a solve, so one is repeated only while it cuts the error this much. */
  private static final double CORRECTION_GAIN = 0.5;

  /** More corrections than this cost as much as a new step. */
  private static final int MOST_CORRECTIONS = 4;

  /**
   * The step to an acceptable trial point.
   *
   * @param longest the length that the bounds allowed
   * @param corrected whether it has a second-order correction
   */
  public record Move(double length, double longest, boolean corrected) {
    /** Returns the part of the allowed step that was taken. */
    public double share() {
      return Math.min(1, length / longest);
    }
  }

  private final Limits limits;
  private final BooleanSupplier differentiate;
  private int trials;

  /** Takes a way to differentiate at the trial point, which is false if that is not finite. */
  protected LineSearch(Limits limits, BooleanSupplier differentiate) {
    this.differentiate = differentiate;
    this.limits = limits;
  }

  /** Makes a length of the step the trial point; false if the functions are not finite there. */
  protected abstract boolean evaluate(double length);

  /** Returns whether the trial point gains enough for a step of this length. */
  protected abstract boolean isAcceptable(double length);

  /** Returns how far the constraints at the trial point are from their linearization. */
  protected abstract double curvatureError(double length);

  /**
   * Moves the trial point so as to remove the error just measured; false if that is not worth a
   * solve, or fails.
   *
   * @param round how many corrections this length has had
   */
  protected abstract boolean correct(double length, int round);

  /** Halves a length until the trial point is acceptable; null if none is. */
  protected final @Nullable Move backtrack(double longest) {
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      double length = Math.scalb(longest, -halvings);
      if (tryLength(length)) {
        boolean plain = isAcceptable(length);
        if ((plain || correctUntil(length, () -> isAcceptable(length)))
            && differentiate.getAsBoolean()) {
          return new Move(length, longest, !plain);
        }
      }
    }
    return null;
  }

  /** Corrects the trial point for as long as that converges; true once it passes a test. */
  public final boolean correctUntil(double length, BooleanSupplier test) {
    double allowed = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_CORRECTIONS; round++) {
      double error = curvatureError(length);
      if (!(error > 0 && error <= allowed) || !correct(length, round)) {
        return false;
      }
      trials++;
      if (test.getAsBoolean()) {
        return true;
      }
      allowed = CORRECTION_GAIN * error;
    }
    return false;
  }

  /** Evaluates one trial point, and counts it. */
  protected final boolean tryLength(double length) {
    countTrial();
    return evaluate(length);
  }

  /** Counts a trial point that is about to be evaluated. */
  protected final void countTrial() {
    limits.poll();
    trials++;
  }

  /** Returns the number of trial points since the last call. */
  public final int takeTrials() {
    int count = trials;
    trials = 0;
    return count;
  }
}
