package dev.tiller.internal.method.inexact;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.krylov.Outcome;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/** Backtracks from the boundary until the penalty function (7.6) satisfies (3.11). */
final class PenaltySearch {
  // Table 4.1.
  private static final double ETA = 1e-8;
  private static final double LEAST_LENGTH = 1e-8;

  private static final double LEAST_FRACTION = 0.99;
  private static final double CORRECTION_ACCURACY = 1e-2;

  /** No step may multiply the first violation, or 1, by more than this. */
  private static final double VIOLATION_CEILING = 1e4;

  /** A change in the merit below this fraction of it may be noise in the user's functions. */
  private static final double NOISE = 1e-10;

  /**
   * The function to reduce: {@code objectiveWeight f + barrier + penalty violation}.
   *
   * @param slope its derivative along the step
   */
  record Merit(double objectiveWeight, double mu, double penalty, double slope) {}

  /**
   * An accepted step.
   *
   * @param longest the length that the boundary allowed
   */
  record Move(double length, double longest, double dualLength, int trials, boolean corrected) {}

  private final BarrierState state;
  private final KrylovSteps krylov;
  private final Limits limits;
  private final Direction correction;
  private double ceiling = Double.NaN;
  private int trials;
  private boolean evaluated = true;

  PenaltySearch(BarrierState state, KrylovSteps krylov, Limits limits) {
    this.state = state;
    this.krylov = krylov;
    this.limits = limits;
    correction = new Direction(state);
  }

  /** Returns the change in the penalty function that is too small to measure. */
  static double noise(BarrierState state, double penalty) {
    double objective = Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    return NOISE * (objective + penalty * Math.max(1, Vectors.maxNorm(state.point.constraints)));
  }

  /**
   * Moves the state along a step, or returns null if no length is acceptable.
   *
   * @param mayCorrect whether to answer a rejected first trial with a second-order correction
   */
  @Nullable Move search(Direction step, Merit merit, boolean mayCorrect) {
    if (Double.isNaN(ceiling)) {
      ceiling = VIOLATION_CEILING * Math.max(1, state.violation);
    }
    double fraction = Math.max(LEAST_FRACTION, 1 - Math.max(merit.mu(), 1e-8));
    double longest = state.sides.primalLimit(step.dv, fraction);
    trials = 0;
    for (double length = longest; length >= LEAST_LENGTH * longest && length > 0; length /= 2) {
      if (isAcceptable(step, length, length, merit)) {
        return accept(step, length, longest, fraction, merit.mu());
      }
      if (mayCorrect
          && trials == 1
          && evaluated
          && state.trialViolation > state.violation
          && correct(longest, merit.mu())) {
        double corrected = state.sides.primalLimit(correction.dv, fraction);
        if (isAcceptable(correction, corrected, longest, merit)) {
          return accept(correction, corrected, corrected, fraction, merit.mu());
        }
      }
    }
    return null;
  }

  /** Solves again for the residual that the constraints' curvature left at the trial point. */
  private boolean correct(double length, double mu) {
    double[] target = new double[state.residual.length];
    Vectors.add(state.trialResidual, length, state.residual, target);
    krylov.system.aimAt(target);
    double enough =
        CORRECTION_ACCURACY * Math.min(state.trialViolation, krylov.system.rightSide.norm());
    return krylov.solve((solution, residual) -> residual.norm() <= enough) == Outcome.STOPPED
        && krylov.recover(mu, correction);
  }

  private boolean isAcceptable(Direction step, double length, double promised, Merit merit) {
    limits.poll();
    trials++;
    evaluated = state.tryStep(length, step.dv);
    if (!evaluated || state.trialViolation > ceiling) {
      return false;
    }
    double change =
        merit.objectiveWeight() * (state.trial.objective - state.point.objective)
            + state.sides.trialChange(merit.mu())
            + merit.penalty() * (state.trialViolation - state.violation);
    // Where even the promised change is too small to measure, trust the whole step.
    double noise = merit.objectiveWeight() * noise(state, merit.penalty());
    boolean unmeasurable = trials == 1 && -merit.slope() <= noise && change <= noise;
    if (!unmeasurable && !(change <= ETA * promised * Math.min(0, merit.slope()))) { // (3.11)
      return false;
    }
    evaluated = state.form.differentiate(state.trial);
    return evaluated;
  }

  private Move accept(Direction step, double length, double longest, double fraction, double mu) {
    double dualLength = state.sides.dualLimit(step.dz, fraction);
    state.accept(step, length, dualLength, mu);
    return new Move(length, longest, dualLength, trials, step == correction);
  }
}
