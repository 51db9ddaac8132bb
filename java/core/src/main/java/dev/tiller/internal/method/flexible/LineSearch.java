package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/** Backtracks from the boundary until the penalty interval accepts, trying corrections first. */
final class LineSearch {
  private static final double LEAST_FRACTION = 0.99;
  private static final int MOST_TRIALS = 30;
  private static final int MOST_CORRECTIONS = 4;

  /** A correction is repeated only while it cuts the violation by this factor. */
  private static final double CORRECTION_GAIN = 0.7;

  /** No step may multiply the first violation, or 1, by more than this. */
  private static final double VIOLATION_CEILING = 30;

  private static final double ROUND_OFF = 10 * Math.ulp(1.0);

  /** A change in the merit below this fraction of it may be noise in the user's functions. */
  static final double NOISE = 1e-10;

  /** A correction is tried if curvature undid this share of the step's gain in feasibility. */
  private static final double CURVED = 0.1;

  /** A shifted step that delivers this share of its slope is tried again, this much longer. */
  private static final double STILL_FALLING = 0.7;

  private static final double EXPANSION = 3;

  /**
   * An accepted step.
   *
   * @param longest the length that the boundary allowed
   * @param change the change in the barrier objective
   * @param tag f if the barrier objective fell, h if only the violation did, capital if corrected
   */
  record Move(
      double length, double longest, double dualLength, double change, int trials, char tag) {}

  private final BarrierState state;
  private final NewtonSystem newton;
  private final PenaltyInterval penalty;
  private final Limits limits;
  private final Direction corrected;
  private final double[] curvatureError;
  private double ceiling;
  private double floor;
  private double change;
  private double tried;
  private int trials;
  private boolean evaluated;

  LineSearch(BarrierState state, NewtonSystem newton, PenaltyInterval penalty, Limits limits) {
    this.state = state;
    this.newton = newton;
    this.penalty = penalty;
    this.limits = limits;
    corrected = new Direction(state);
    curvatureError = new double[state.form.m];
  }

  /** Takes the current violation as the first. */
  void reset() {
    ceiling = VIOLATION_CEILING * Math.max(1, state.violation);
  }

  /**
   * Moves the state along a step, or returns null if no length is acceptable.
   *
   * @param relaxed whether to take the longest step whatever the merit says
   */
  @Nullable Move search(Direction step, BarrierUpdate barrier, boolean relaxed) {
    double mu = barrier.mu();
    double fraction = Math.max(LEAST_FRACTION, 1 - Math.max(mu, 1e-8));
    double longest = state.sides.primalLimit(step.dv, fraction);
    trials = 0;
    floor = Math.max(NOISE, 2 * step.linearResidual);
    for (int cuts = 0; cuts < MOST_TRIALS; cuts++) {
      double length = Math.scalb(longest, -cuts);
      boolean first = cuts == 0;
      if (!evaluate(length, step, mu)) {
        continue;
      }
      boolean excused = first && (isNoise() || (relaxed && state.trialViolation <= ceiling));
      if (length == 1 && deservesExpansion()) {
        length = expand(step, mu, fraction);
      }
      if ((excused || isAcceptable(length)) && differentiate()) {
        return accept(step, length, Math.max(length, longest), fraction, mu);
      }
      if (evaluated && correct(length, step, mu, fraction)) {
        return accept(corrected, tried, longest * tried / length, fraction, mu);
      }
    }
    return null;
  }

  /**
   * Tries second-order corrections of a rejected trial point, if the constraints' curvature is what
   * spoiled it. Removing an error e from the constraints changes the objective by about y'e.
   */
  private boolean correct(double length, Direction step, double mu, double fraction) {
    double[] y = state.point.y;
    corrected.set(step);
    for (int k = 0; k < MOST_CORRECTIONS; k++) {
      Vectors.add(state.trialResidual, length - 1, state.residual, curvatureError);
      double error = Math.sqrt(Vectors.dot(curvatureError, curvatureError));
      double price = Vectors.dot(y, curvatureError) + Vectors.dot(step.dy, curvatureError);
      boolean curved = error > CURVED * length * state.violation && error > ROUND_OFF;
      boolean promising = penalty.accepts(length, change + price, -length * state.violation);
      if (!curved || !promising || !newton.correct(curvatureError, length, corrected)) {
        return false;
      }
      double before = state.trialViolation;
      double allowed = state.sides.primalLimit(corrected.dv, fraction);
      if (allowed < length / 2 || !evaluate(Math.min(length, allowed), corrected, mu)) {
        return false;
      }
      if (isAcceptable(length) && differentiate()) {
        return true;
      }
      if (allowed < length || state.trialViolation > CORRECTION_GAIN * before) {
        return false;
      }
    }
    return false;
  }

  private boolean deservesExpansion() {
    return state.form.m == 0
        && newton.correction.shift() > 0
        && change < STILL_FALLING * penalty.slope();
  }

  /** A shifted step is too short if the merit keeps falling beyond it. Leaves the best as trial. */
  private double expand(Direction step, double mu, double fraction) {
    double length = 1;
    double best = change;
    while (length < 1e3
        && state.sides.primalLimit(step.dv, fraction / (2 * EXPANSION * length)) == 1
        && evaluate(EXPANSION * length, step, mu)
        && change < best) {
      length *= EXPANSION;
      best = change;
    }
    if (tried != length) {
      evaluate(length, step, mu);
    }
    return length;
  }

  private boolean evaluate(double length, Direction step, double mu) {
    limits.poll();
    trials++;
    tried = length;
    evaluated = state.tryStep(length, step.dv);
    change = evaluated ? state.trialChange(mu) : Double.NaN;
    return evaluated;
  }

  private boolean differentiate() {
    evaluated = state.form.differentiate(state.trial);
    return evaluated;
  }

  private boolean isAcceptable(double length) {
    double roundOff = ROUND_OFF * Math.abs(state.point.objective);
    if (!(state.trialViolation <= ceiling)) {
      return false;
    }
    if (penalty.accepts(length, change - roundOff, state.trialViolation - state.violation)) {
      return true;
    }
    // Below the floor the violation is round-off or the regularization's own doing, and the
    // Lagrangian is the function that the step reduces.
    double price =
        Vectors.dot(state.point.y, state.trialResidual)
            - Vectors.dot(state.point.y, state.residual);
    return state.trialViolation <= floor && change + price <= roundOff;
  }

  /** Where both the promised and the actual change are too small to measure, trust Newton. */
  private boolean isNoise() {
    double noise = NOISE * Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    return Math.abs(penalty.slope()) <= noise
        && change <= noise
        && state.trialViolation <= Math.max(state.violation, NOISE);
  }

  private Move accept(Direction step, double length, double longest, double fraction, double mu) {
    penalty.update(length, change, state.trialViolation - state.violation);
    double dualLength = state.sides.dualLimit(step.dz, fraction);
    state.accept(step, dualLength, dualLength, mu);
    char tag = change < 0 ? 'f' : 'h';
    return new Move(
        length,
        longest,
        dualLength,
        change,
        trials,
        step == corrected ? Character.toUpperCase(tag) : tag);
  }
}
