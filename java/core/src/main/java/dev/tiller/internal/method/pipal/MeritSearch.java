package dev.tiller.internal.method.pipal;

import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/** Step 6: backtracking on the merit function, with the correction of section 4.1.3. */
final class MeritSearch extends LineSearch {
  // The lengths tried beyond the slacks' boundary: few and far apart, as each costs an evaluation.
  private static final int MOST_LONG_TRIALS = 4;
  private static final double LONG_TRIAL_CUT = 3;

  private final PenaltyState state;
  private final PenaltySystem system;
  private final PenaltyStep step;
  private final double[] weights;
  private final double[] corrected;
  private double slope;

  MeritSearch(PenaltyState state, PenaltySystem system, PenaltyStep step, Limits limits) {
    super(limits, () -> state.form.differentiate(state.trial));
    this.state = state;
    this.system = system;
    this.step = step;
    weights = new double[state.form.m];
    corrected = new double[state.form.n];
  }

  /** Finds an acceptable trial point, or returns null. */
  @Nullable Move search() {
    state.elastic.meritWeights(state.point.constraints, state.mu, weights);
    slope = // (3.6)
        state.rho * Vectors.dot(state.point.gradient, step.dx)
            + Vectors.dot(weights, step.dc)
            + state.sides.slope(state.mu, step.dx);
    // The reset keeps the slacks positive, so it pays to look past where their linear steps end.
    double length = step.boundLength;
    for (int k = 0; k < MOST_LONG_TRIALS && length > 2 * step.primalLength; k++) {
      if (tryLength(length) && isAcceptable(length) && state.form.differentiate(state.trial)) {
        return new Move(length, step.primalLength, false);
      }
      length /= LONG_TRIAL_CUT;
    }
    return backtrack(step.primalLength);
  }

  /** Describes the move just made, for the log. */
  Step report(Method method, Move move) {
    return new Step(
        method,
        state.mu,
        1 / state.rho,
        Vectors.maxNorm(step.dx),
        system.correction.shift(),
        step.dualLength,
        move.length(),
        move.corrected() ? 'P' : 'p',
        takeTrials());
  }

  @Override
  protected boolean evaluate(double length) {
    return state.tryStep(length, step.dx);
  }

  /** (3.9) and (3.10). */
  @Override
  protected boolean isAcceptable(double length) {
    double size = state.rho * Math.abs(state.point.objective) + state.violation;
    double noise = NOISE * Math.max(size, state.rho * state.form.objectiveFloor());
    double allowed =
        Math.abs(slope) <= noise
            ? noise
            : ROUND_OFF * size + SUFFICIENT_DECREASE * length * Math.min(0, slope);
    return state.trialChange() <= allowed;
  }

  @Override
  protected double curvatureError(double length) {
    double sum = 0;
    for (int i = 0; i < state.form.m; i++) {
      sum +=
          Math.abs(state.point.constraints[i] + length * step.dc[i] - state.trial.constraints[i]);
    }
    return sum;
  }

  @Override
  protected boolean correct(double length, int round) {
    return round == 0
        && system.correct(length, step, corrected)
        && state.tryStep(state.sides.primalLimit(corrected, 1 - state.leastShare()), corrected);
  }
}
