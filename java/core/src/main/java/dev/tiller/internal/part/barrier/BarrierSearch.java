package dev.tiller.internal.part.barrier;

import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Method;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The line search of a barrier problem, from the boundary, on a penalty function. */
public final class BarrierSearch extends LineSearch {
  /** A step may use this share of a gap or multiplier, and more as mu falls: the usual rule. */
  private static final double LEAST_FRACTION = 0.99;

  /** The share that is always left, so that a gap keeps half of its digits. */
  private static final double LEAST_REMAINDER = 1e-8;

  /** A penalty function may fall without limit, so the violation stays within this of its first. */
  private static final double VIOLATION_CEILING = 30;

  /** A correction is tried if curvature undid this share of the step's gain in feasibility. */
  private static final double CURVED = 0.1;

  /** A step that delivers this share of its slope, where Newton's gives half, is too short. */
  private static final double STILL_FALLING = 0.7;

  // Such a step is lengthened by this factor at a time, up to a limit that bounds the trials.
  private static final double EXPANSION = 3;
  private static final double GREATEST_LENGTH = 1e3;

  // A step that the bounds cut below this is bent: sooner if it is shifted, and so no Newton step.
  private static final double BLOCKED = 0.5;
  private static final double SLOWED = 0.9;

  // A bent step must be this much longer. Without constraints to spoil, it may also be halved.
  private static final double LEAST_BENT_GAIN = 1.1;
  private static final int MOST_BENT_TRIES = 3;

  /** What a search makes of its step. */
  public enum Kind {
    PLAIN,
    /** The Hessian was shifted, so the step may be too short. */
    SHIFTED,
    /** The longest step passes whatever the merit says, as a watchdog asks. */
    RELAXED,
    /** The merit leaves out f, and the step does not aim at the linearized constraints. */
    RESTORING
  }

  /** Solves for second-order corrections. */
  public interface Corrector {
    /** Changes a step so that a length of it also removes an error from the constraints. */
    boolean correct(double[] error, double length, Direction step);
  }

  private final BarrierState state;
  private final Direction step;
  private final PenaltyInterval penalty;
  private final Corrector corrector;

  // Room for second-order corrections, which many runs never need.
  private double[] error = {};
  private double[] errorSum = {};

  private @Nullable Bending bending;
  private boolean warm;
  private double objectiveWeight;
  private double dualLength;
  private double ceiling;
  private double mu;
  private double fraction;
  private double longest;
  private Kind kind = Kind.PLAIN;
  private double tried;
  private double change;

  /** Prepares to search along a step, which the method computes anew before each search. */
  public BarrierSearch(
      BarrierState state,
      Direction step,
      PenaltyInterval penalty,
      Corrector corrector,
      Limits limits) {
    super(limits, () -> state.form.differentiate(state.trial()));
    this.state = state;
    this.step = step;
    this.penalty = penalty;
    this.corrector = corrector;
  }

  /**
   * Lets the searches from now on bend a step at the bounds.
   *
   * @param warm whether the start was near a solution. What blocks the steps from there is a few
   *     bounds becoming active or inactive, so they bend sooner, and so do their multipliers.
   */
  public void allowBending(boolean warm) {
    this.warm = warm;
    bending = bending != null ? bending : new Bending(state.sides, state.form.m > 0);
  }

  /** Takes the current violation as the first. */
  public void reset() {
    ceiling = VIOLATION_CEILING * Math.max(1, state.violation);
  }

  /** Finds an acceptable trial point, or returns null. */
  public @Nullable Move search(double mu, Kind kind) {
    this.mu = mu;
    this.kind = kind;
    objectiveWeight = kind == Kind.RESTORING ? 0 : 1;
    fraction = Math.max(LEAST_FRACTION, 1 - Math.max(mu, LEAST_REMAINDER));
    longest = step.effect.primalLimit(fraction);
    Move bent = searchBent();
    if (bent != null) {
      return bent;
    }
    Move move = backtrack(longest);
    // A correction or an expansion may have ended at another length.
    return move == null ? null : new Move(tried, longest * tried / move.length(), move.corrected());
  }

  /** Tries a longer step that is bent at the bounds, if they cut the straight one short. */
  private @Nullable Move searchBent() {
    boolean blocked = longest < (warm || kind == Kind.SHIFTED ? SLOWED : BLOCKED);
    if (bending == null || !blocked || kind == Kind.RELAXED) {
      return null;
    }
    if (kind == Kind.PLAIN && !warm && !state.keptJacobian()) {
      return null; // far from a solution, curved rows make a longer Newton step a gamble
    }
    double length = bending.reach(step.dv);
    int tries = state.form.m == 0 ? MOST_BENT_TRIES : 1;
    for (; tries > 0 && length > LEAST_BENT_GAIN * longest; tries--, length /= 2) {
      Direction bent = state.spare();
      bent.set(step);
      bending.bend(length, bent.dv);
      countTrial();
      if (evaluate(length, bent)
          && state.trialViolation <= ceiling
          && penalty.accepts(length, change, state.trialViolation - state.violation)
          && state.form.differentiate(state.trial())) {
        return new Move(length, length, true);
      }
    }
    return null;
  }

  /** Returns the change in the barrier objective at the trial point. */
  public double change() {
    return change;
  }

  /**
   * Moves the state to the trial point.
   *
   * @param withPrimal whether y takes the primal length of its step, or that of the bounds' z
   */
  public void accept(Move move, boolean withPrimal) {
    Direction taken = move.corrected() ? state.spare() : step;
    dualLength = taken.effect.dualLimit(fraction);
    if (bending != null && warm && LEAST_BENT_GAIN * dualLength < move.length()) {
      double length = Math.min(move.length(), bending.dualReach(taken.dz));
      if (length > LEAST_BENT_GAIN * dualLength) {
        dualLength = length;
        bending.bendDual(length, taken.dz);
      }
    }
    state.accept(taken, withPrimal ? move.length() : dualLength, dualLength, mu);
  }

  /** Describes the move just accepted. */
  public Step report(Method method, Move move, double shift, char tag) {
    double barrier = state.sides.count == 0 ? 0 : mu;
    double norm = Vectors.maxNorm(step.dv);
    return new Step(
        method,
        barrier,
        penalty.lower(),
        norm,
        shift,
        dualLength,
        move.length(),
        tag,
        takeTrials());
  }

  @Override
  protected boolean evaluate(double length) {
    boolean finite = evaluate(length, step);
    boolean expandable = kind == Kind.SHIFTED && state.form.m == 0;
    if (finite && length == 1 && expandable && change < STILL_FALLING * penalty.slope()) {
      expand();
    }
    return finite;
  }

  private boolean evaluate(double length, Direction direction) {
    tried = length;
    if (!state.tryStep(length, direction.dv)) {
      return false;
    }
    change =
        objectiveWeight * (state.trial().objective - state.point.objective)
            + state.sides.trialChange(mu);
    return true;
  }

  /** Lengthens a whole step while the merit keeps falling and the bounds stay far. */
  private void expand() {
    double length = 1;
    double best = change;
    while (length < GREATEST_LENGTH
        && step.effect.primalLimit(fraction / (2 * EXPANSION * length)) == 1
        && tryLength(EXPANSION * length)
        && change < best) {
      length *= EXPANSION;
      best = change;
    }
    if (tried != length) {
      evaluate(length, step);
    }
  }

  @Override
  protected boolean isAcceptable(double length) {
    if (!(state.trialViolation <= ceiling)) {
      return false;
    }
    double size = objectiveWeight * Math.abs(state.point.objective);
    double roundOff = ROUND_OFF * size;
    if ((length == longest && (kind == Kind.RELAXED || isNoise()))
        || penalty.accepts(length, change - roundOff, state.trialViolation - state.violation)) {
      return true;
    }
    // A violation this small is round-off or the regularization's own doing, and the Lagrangian
    // is the function that the step reduces.
    double[] y = state.point.y;
    double price = Vectors.dot(y, state.trialResidual) - Vectors.dot(y, state.residual);
    return state.trialViolation <= Math.max(NOISE, 2 * step.linearResidual)
        && change + price <= roundOff;
  }

  /** Where both the promised and the actual change are too small to measure, trust Newton. */
  private boolean isNoise() {
    double size = Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    double noise = NOISE * objectiveWeight * size;
    return Math.abs(penalty.slope()) <= noise
        && change <= noise
        && state.trialViolation <= Math.max(state.violation, NOISE);
  }

  @Override
  protected double curvatureError(double length) {
    if (error.length < state.form.m) {
      error = state.form.vector(state.form.m);
      errorSum = state.form.vector(state.form.m);
    }
    Vectors.add(state.trialResidual, length - 1, state.residual, error);
    double norm = Math.sqrt(Vectors.dot(error, error));
    return kind != Kind.RESTORING && norm > Math.max(ROUND_OFF, CURVED * length * state.violation)
        ? norm
        : 0;
  }

  @Override
  protected boolean correct(double length, int round) {
    // Removing an error e from the constraints changes the objective by about y'e.
    double price = Vectors.dot(state.point.y, error) + Vectors.dot(step.dy, error);
    if (tried < length || !penalty.accepts(length, change + price, -length * state.violation)) {
      return false;
    }
    if (round == 0) {
      Arrays.fill(errorSum, 0);
    }
    Vectors.add(errorSum, 1, error, errorSum);
    Direction corrected = state.spare();
    corrected.set(step);
    if (!corrector.correct(errorSum, length, corrected)) {
      return false;
    }
    double allowed = corrected.effect.primalLimit(fraction);
    return allowed >= length / 2 && evaluate(Math.min(length, allowed), corrected);
  }
}
