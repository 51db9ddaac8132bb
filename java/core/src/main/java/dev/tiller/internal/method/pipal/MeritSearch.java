package dev.tiller.internal.method.pipal;

import dev.tiller.internal.run.Limits;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/** Step 6: backtracking on the merit function, with the correction of section 4.1.3. */
final class MeritSearch {
  private static final double SUFFICIENT_DECREASE = 1e-8;
  private static final int MOST_BOLD_TRIALS = 4;
  private static final int MOST_TRIALS = 40;
  private static final double ROUND_OFF = 10 * Math.ulp(1.0);
  private static final double NOISE = 1e-10;

  /** An accepted step. Its tag is p, or P if it was corrected. */
  record Move(double length, int trials, char tag) {}

  private final PenaltyState state;
  private final PenaltySystem system;
  private final Limits limits;
  private final double[] weights;
  private final double[] corrected;
  private double slope;
  private int trials;
  private boolean evaluated;

  MeritSearch(PenaltyState state, PenaltySystem system, Limits limits) {
    this.state = state;
    this.system = system;
    this.limits = limits;
    weights = new double[state.form.m];
    corrected = new double[state.form.n];
  }

  /** Moves the state along a step, or returns null if no length is acceptable. */
  @Nullable Move search(PenaltyStep step) {
    state.elastic.meritWeights(state.point.constraints, state.mu, weights);
    slope = // (3.6)
        state.rho * Vectors.dot(state.point.gradient, step.dx)
            + Vectors.dot(weights, step.dc)
            + state.sides.slope(state.mu, step.dx);
    trials = 0;
    // The reset keeps the slacks positive, so it pays to look past where their linear steps end.
    for (double length = step.boundLength;
        length > 2 * step.primalLength && trials < MOST_BOLD_TRIALS;
        length /= 3) {
      if (isAcceptable(length, step.dx, length)) {
        state.accept(step);
        return new Move(length, trials, 'p');
      }
    }
    for (double length = step.primalLength; trials < MOST_TRIALS; length /= 2) {

      if (isAcceptable(length, step.dx, length)) {
        state.accept(step);
        return new Move(length, trials, 'p');
      }
      if (trials < MOST_TRIALS / 2
          && evaluated
          && state.form.m > 0
          && system.correct(length, step, corrected)) {
        double share = state.sides.primalLimit(corrected, 1 - state.leastShare());
        if (isAcceptable(share, corrected, length)) {
          state.accept(step);
          return new Move(length, trials, 'P');
        }
      }
    }
    return null;
  }

  /** (3.9) and (3.10), and derivatives that are finite. */
  private boolean isAcceptable(double length, double[] dx, double credited) {
    limits.poll();
    trials++;
    evaluated = state.tryStep(length, dx);
    if (!evaluated) {
      return false;
    }
    double size = state.rho * Math.abs(state.point.objective) + state.violation;
    double noise = NOISE * Math.max(size, state.rho * state.form.objectiveFloor());
    double allowed =
        Math.abs(slope) <= noise
            ? noise
            : ROUND_OFF * size + SUFFICIENT_DECREASE * credited * Math.min(0, slope);
    if (!(state.trialChange() <= allowed)) {
      return false;
    }
    evaluated = state.form.differentiate(state.trial);
    return evaluated;
  }
}
