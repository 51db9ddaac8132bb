package dev.tiller.internal.method.squares;

import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import org.jspecify.annotations.Nullable;

/**
 * Minimizes a sum of squares within bounds. It starts with the Gauss-Newton model, and turns to the
 * exact one while the cost falls slowly and the curvature explains why.
 */
public final class LevenbergMarquardt {
  // Shares of the predicted gain: a step is taken above the first, and the region shrinks below the
  // second and grows above the third.
  private static final double ACCEPTABLE = 1e-4;
  private static final double POOR = 0.25;
  private static final double GOOD = 0.75;

  /** A longer correction, in proportion to the step, shows that the step itself is too long. */
  private static final double LONGEST_CORRECTION = 0.5;

  /** Gauss-Newton steps that remove more of the cost are doing well (Fletcher and Xu). */
  private static final double FAST = 0.2;

  /**
   * With less of the gain due to curvature, Gauss-Newton gains a digit a step, and more cheaply.
   */
  private static final double CURVED = 0.1;

  /**
   * The exact model takes over if its error is under this share, and stays while it is the lesser.
   */
  private static final double CLEARLY = 0.25;

  /** A gain must be this many times the round-off to tell the two models apart. */
  private static final double TELLING = 100;

  /** A step that promises this share of the cost is tried, although round-off may hide its gain. */
  private static final double WORTH_TRYING = 1e-4;

  /** The most moves off saddles and plateaus, and fresh starts of the region. */
  private static final int MOST_RESTARTS = 20;

  /** How a call of {@link #iterate} has ended. */
  public enum Progress {
    /** A step was taken. */
    MOVED,
    /** The point passes the test with the tolerance. */
    CONVERGED,
    /** No step helps, and the point passes the test with the acceptable tolerance. */
    ACCEPTED,
    /** No step helps, and the point is not shown to be a minimum. */
    STALLED
  }

  private final Position at;
  private final LocalModel model;
  private final TrustRegion region;
  private final Stationarity stationarity;
  private final Escapes escapes;
  private final double tolerance;
  private final double acceptableTolerance;
  private final Runnable poll;
  private final double[] corrected;
  private @Nullable Sample spare;
  private boolean exact;
  private boolean hasMoved;
  private boolean leavesLastStepUntested;
  private int restarts;
  private double costAtRestart = Double.POSITIVE_INFINITY;
  private double lastHiddenGain = Double.POSITIVE_INFINITY;

  /** Prepares to run. Each trial point first calls {@code poll}, which may throw to end the run. */
  public LevenbergMarquardt(Position at, Options options, Runnable poll) {
    this.at = at;
    this.poll = poll;
    model = at.model;
    region = new TrustRegion(at);
    stationarity = new Stationarity(at);
    escapes = new Escapes(at);
    tolerance = options.get(GeneralOptions.TOLERANCE);
    acceptableTolerance = Math.max(tolerance, options.get(GeneralOptions.ACCEPTABLE_TOLERANCE));
    corrected = new double[at.n];
  }

  /** Lets the last step go untested, for a caller that tests the point itself. */
  public void leaveLastStepUntested() {
    leavesLastStepUntested = true;
  }

  /** Evaluates the start, and returns whether the cost and the derivatives are finite there. */
  public boolean begin() {
    if (!Double.isFinite(at.evaluate(at.here)) || !at.linearize()) {
      return false;
    }
    region.reset();
    return true;
  }

  /** Returns the largest entry of the last step. */
  public double stepNorm() {
    return Vectors.maxNorm(region.step);
  }

  /** Returns the damping of the last step. */
  public double damping() {
    return region.lambda;
  }

  /** Returns whether the next step will use the exact Hessian. */
  public boolean isExact() {
    return exact;
  }

  /** Returns a variable that a stalled run has left on a plateau, or -1. */
  public int stranded() {
    return escapes.stranded;
  }

  /** Takes one step, or says why there is none to take. */
  public Progress iterate() {
    boolean rejected = false;
    while (at.here.cost() >= LocalModel.UNDERFLOW) {
      poll.run();
      exact = exact && model.curve(at.here);
      if (!region.solve(exact)) {
        return stall();
      }
      if (region.gain <= stationarity.negligible(tolerance)
          && stationarity.holds(tolerance, exact, false)) {
        return confirm(Progress.CONVERGED);
      }
      if (leavesLastStepUntested && isOneStepAway()) {
        return confirm(Progress.CONVERGED);
      }
      if (region.gain > Math.min(at.costNoise(), WORTH_TRYING * at.here.cost())) {
        if (tryStep()) {
          return Progress.MOVED;
        }
        rejected = true;
      } else if (rejected) {
        return stall();
      } else if (region.lambda > 0 && region.length >= GOOD * region.radius) {
        region.resize(10 * region.radius);
      } else {
        return tryHiddenStep() ? Progress.MOVED : stall();
      }
    }
    return Progress.CONVERGED;
  }

  /** Returns whether the point is so near a regular minimum that one Newton step will reach it. */
  private boolean isOneStepAway() {
    return region.gain <= tolerance * at.here.bulk()
        && model.isClearlyDefinite()
        && region.lambda == 0
        && !model.isIllConditioned()
        && stationarity.holdsExactly(Math.sqrt(tolerance), false);
  }

  private boolean tryStep() {
    double cost = at.here.cost();
    double fall = cost - at.evaluate(at.trial, 1, region.step);
    boolean nextExact = prefersExact(fall);
    if (!exact && fall < GOOD * region.gain && Double.isFinite(fall)) {
      fall = Math.max(fall, tryCorrection());
    }
    double ratio = fall / region.gain;
    boolean taken = ratio > ACCEPTABLE && at.advance();
    if (!taken || ratio < POOR) {
      region.resize((ratio > -1 ? 0.5 : 0.25) * Math.min(region.radius, region.length));
    } else if (ratio > GOOD) {
      region.resize(Math.max(region.radius, 2 * region.length));
    }
    if (taken) {
      exact = nextExact;
      hasMoved = true;
      lastHiddenGain = Double.POSITIVE_INFINITY;
    }
    return taken;
  }

  /** Returns the fall at the corrected step, which becomes the trial point if it is lower. */
  private double tryCorrection() {
    if (!(region.correct(corrected) <= LONGEST_CORRECTION)) {
      return Double.NEGATIVE_INFINITY;
    }
    Sample other = spare != null ? spare : at.newSample();
    double cost = at.evaluate(other, 1, corrected);
    spare = other;
    if (cost < at.trial.cost()) {
      spare = at.trial;
      at.trial = other;
    }
    return at.here.cost() - cost;
  }

  /**
   * Returns whether the exact model would have predicted the trial's cost better. Along the step,
   * its curvature is twice the product of the terms with what they have beyond their linearization,
   * so no Hessian is needed to tell.
   */
  private boolean prefersExact(double fall) {
    if (!Double.isFinite(fall) || (!exact && fall > FAST * at.here.cost())) {
      return false;
    } else if (region.gain < TELLING * at.costNoise()) {
      return exact;
    }
    double[] terms = at.here.terms;
    double[] moved = at.trial.terms;
    double product = 0;
    for (int i = 0; i < terms.length; i++) {
      product += terms[i] * (moved[i] - terms[i]);
    }
    double linear = model.gain(region.step, false);
    double curvature = 2 * (product - Vectors.dot(model.gradient, region.step));
    double errors = Math.abs(fall - linear + curvature) / Math.abs(fall - linear);
    return exact ? errors < 1 : errors < CLEARLY && Math.abs(curvature) > CURVED * Math.abs(linear);
  }

  /** Takes a step whose gain round-off would hide, for as long as such gains keep shrinking. */
  private boolean tryHiddenStep() {
    double gain = Math.abs(region.gain);
    boolean shrinking = gain < GOOD * lastHiddenGain;
    lastHiddenGain = gain;
    return shrinking
        && at.evaluate(at.trial, 1, region.step) <= at.here.cost() + at.costNoise()
        && at.advance();
  }

  private Progress stall() {
    if (refine()) {
      return Progress.MOVED;
    } else if (stationarity.holds(tolerance, true, true)) {
      return confirm(Progress.CONVERGED);
    } else if (stationarity.holds(acceptableTolerance, true, true)) {
      return confirm(Progress.ACCEPTED);
    }
    boolean gained = at.here.cost() < costAtRestart - TELLING * at.costNoise();
    if (restarts < MOST_RESTARTS
        && (escapes.leavePlateau(true)
            || escapes.leaveSaddle()
            || escapes.moveOneVariable()
            || gained)) {
      return restart();
    }
    return Progress.STALLED;
  }

  /** Ends at a stationary point, unless it is a saddle or lies on a plateau. */
  private Progress confirm(Progress ending) {
    if (refine()) {
      return Progress.MOVED;
    }
    boolean vanishes = at.here.bulk() <= TELLING * at.noise * at.noise;
    // Steps lead to a regular saddle only by symmetry, and differenced Hessians are dear.
    boolean suspect = model.function.hasHessians() || !hasMoved || model.isIllConditioned();
    if ((suspect && escapes.leaveSaddle())
        || escapes.leavePlateau(false)
        || escapes.followFaintDirections()) {
      return restarts < MOST_RESTARTS ? restart() : Progress.STALLED;
    } else if (!vanishes && escapes.stranded >= 0) {
      return Progress.STALLED;
    }
    stationarity.polish();
    return ending;
  }

  private boolean refine() {
    if (!model.function.refine() || !at.linearize()) {
      return false;
    }
    region.reset();
    lastHiddenGain = Double.POSITIVE_INFINITY;
    return true;
  }

  private Progress restart() {
    restarts++;
    costAtRestart = at.here.cost();
    lastHiddenGain = Double.POSITIVE_INFINITY;
    region.reset();
    return Progress.MOVED;
  }
}
