package dev.tiller.internal.part.barrier;

import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.support.work.Vectors;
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

  /** A penalty function, prepared for one step. */
  public interface Merit {
    /** Returns its derivative along the step. */
    double slope();

    /** Armijo's test, on the changes in the barrier objective and in the violation. */
    boolean accepts(double length, double objectiveChange, double violationChange);

    /** Returns the weight of f in the barrier objective. */
    default double objectiveWeight() {
      return 1;
    }
  }

  /** Solves for second-order corrections. */
  public interface Corrector {
    /** Changes a step so that a length of it also removes an error from the constraints. */
    boolean correct(double[] error, double length, Direction step);
  }

  private final BarrierState state;
  private final Direction step;
  private final Merit merit;
  private final Corrector corrector;
  private final Direction corrected;
  private final double[] error;
  private final double[] errorSum;
  private double ceiling;
  private double mu;
  private double fraction;
  private double longest;
  private boolean relaxed;
  private boolean expandable;
  private double tried;
  private double change;

  /** Prepares to search along a step, which the method computes anew before each search. */
  public BarrierSearch(
      BarrierState state, Direction step, Merit merit, Corrector corrector, Limits limits) {
    super(limits);
    this.state = state;
    this.step = step;
    this.merit = merit;
    this.corrector = corrector;
    corrected = new Direction(state);
    error = new double[state.form.m];
    errorSum = new double[state.form.m];
  }

  /** Takes the current violation as the first. */
  public void reset() {
    ceiling = VIOLATION_CEILING * Math.max(1, state.violation);
  }

  /**
   * Finds an acceptable trial point, or returns null.
   *
   * @param relaxed whether to take the longest step whatever the merit says
   * @param shifted whether the Hessian was shifted, so that the step may be too short
   */
  public @Nullable Move search(double mu, boolean relaxed, boolean shifted) {
    this.mu = mu;
    this.relaxed = relaxed;
    fraction = Math.max(LEAST_FRACTION, 1 - Math.max(mu, LEAST_REMAINDER));
    longest = state.sides.primalLimit(step.dv, fraction);
    expandable = shifted && state.form.m == 0;
    Move move = backtrack(longest);
    // A correction or an expansion may have ended at another length.
    return move == null ? null : new Move(tried, longest * tried / move.length(), move.corrected());
  }

  /** Returns the change in the barrier objective at the trial point. */
  public double change() {
    return change;
  }

  /** Returns the length that the bound multipliers may take of a move's step. */
  public double dualLength(Move move) {
    return state.sides.dualLimit(directionOf(move).dz, fraction);
  }

  /** Returns the step that a move took, with its correction. */
  public Direction directionOf(Move move) {
    return move.corrected() ? corrected : step;
  }

  @Override
  protected boolean evaluate(double length) {
    boolean finite = evaluate(length, step);
    if (finite && length == 1 && expandable && change < STILL_FALLING * merit.slope()) {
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
        merit.objectiveWeight() * (state.trial.objective - state.point.objective)
            + state.sides.trialChange(mu);
    return true;
  }

  /** Lengthens a whole step while the merit keeps falling and the bounds stay far. */
  private void expand() {
    double length = 1;
    double best = change;
    while (length < GREATEST_LENGTH
        && state.sides.primalLimit(step.dv, fraction / (2 * EXPANSION * length)) == 1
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
    double size = merit.objectiveWeight() * Math.abs(state.point.objective);
    double roundOff = ROUND_OFF * size;
    if ((length == longest && (relaxed || isNoise()))
        || merit.accepts(length, change - roundOff, state.trialViolation - state.violation)) {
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
    double noise = NOISE * merit.objectiveWeight() * size;
    return Math.abs(merit.slope()) <= noise
        && change <= noise
        && state.trialViolation <= Math.max(state.violation, NOISE);
  }

  @Override
  protected double curvatureError(double length) {
    Vectors.add(state.trialResidual, length - 1, state.residual, error);
    double norm = Math.sqrt(Vectors.dot(error, error));
    return norm > Math.max(ROUND_OFF, CURVED * length * state.violation) ? norm : 0;
  }

  @Override
  protected boolean correct(double length, int round) {
    // Removing an error e from the constraints changes the objective by about y'e.
    double price = Vectors.dot(state.point.y, error) + Vectors.dot(step.dy, error);
    if (tried < length || !merit.accepts(length, change + price, -length * state.violation)) {
      return false;
    }
    if (round == 0) {
      Arrays.fill(errorSum, 0);
    }
    Vectors.add(errorSum, 1, error, errorSum);
    corrected.set(step);
    if (!corrector.correct(errorSum, length, corrected)) {
      return false;
    }
    double allowed = state.sides.primalLimit(corrected.dv, fraction);
    return allowed >= length / 2 && evaluate(Math.min(length, allowed), corrected);
  }

  @Override
  protected boolean differentiate() {
    return state.form.differentiate(state.trial);
  }
}
