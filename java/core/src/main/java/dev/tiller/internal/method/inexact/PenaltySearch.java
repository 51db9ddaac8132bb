package dev.tiller.internal.method.inexact;

import dev.tiller.internal.part.barrier.BarrierSearch;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.krylov.Outcome;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/** Steps on the penalty function (7.6), {@code objectiveWeight f + barrier + penalty violation}. */
final class PenaltySearch implements BarrierSearch.Merit {
  /** A correction need only leave much less error than it removes. */
  private static final double CORRECTION_ACCURACY = 1e-2;

  private final BarrierState state;
  private final KrylovSteps krylov;
  private final Direction step;
  private final BarrierSearch search;
  private final boolean mayCorrect;
  private final double[] target;
  private double objectiveWeight;
  private double mu;
  private double penalty;
  private double slope;
  private double dualLength;

  PenaltySearch(
      BarrierState state, KrylovSteps krylov, Direction step, boolean mayCorrect, Limits limits) {
    this.state = state;
    this.krylov = krylov;
    this.step = step;
    this.mayCorrect = mayCorrect;
    target = new double[state.form.m];
    search = new BarrierSearch(state, step, this, this::correct, limits);
  }

  /** Returns the change in the penalty function that is too small to measure. */
  static double noise(BarrierState state, double penalty) {
    double objective = Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    return LineSearch.NOISE
        * (objective + penalty * Math.max(1, Vectors.maxNorm(state.point.constraints)));
  }

  /** Takes the current violation as the first. */
  void reset() {
    search.reset();
  }

  /** Moves the state along the step, which has this slope; null if no length satisfies (3.11). */
  @Nullable Move move(double objectiveWeight, double mu, double penalty, double slope) {
    this.objectiveWeight = objectiveWeight;
    this.mu = mu;
    this.penalty = penalty;
    this.slope = slope;
    Move move = search.search(mu, false, false);
    if (move != null) {
      dualLength = search.dualLength(move);
      state.accept(search.directionOf(move), move.length(), dualLength, mu);
    }
    return move;
  }

  /** Describes the last move. */
  Step report(Move move, double shift, char tag) {
    double barrier = state.sides.count == 0 ? 0 : mu;
    double norm = Vectors.maxNorm(step.dv);
    int trials = search.takeTrials();
    return new Step(
        Method.INEXACT, barrier, penalty, norm, shift, dualLength, move.length(), tag, trials);
  }

  @Override
  public double objectiveWeight() {
    return objectiveWeight;
  }

  @Override
  public double slope() {
    return slope;
  }

  @Override
  public boolean accepts(double length, double objectiveChange, double violationChange) {
    return objectiveChange + penalty * violationChange
        <= LineSearch.SUFFICIENT_DECREASE * length * Math.min(0, slope); // (3.11)
  }

  /** Solves again, for the residual and the error that the constraints' curvature left. */
  private boolean correct(double[] error, double length, Direction corrected) {
    if (!mayCorrect || objectiveWeight == 0) {
      return false;
    }
    Vectors.add(state.residual, 1 / length, error, target);
    krylov.system.aimAt(target);
    double size = Math.min(state.trialViolation / length, krylov.system.rightSide.norm());
    return krylov.solve((solution, residual) -> residual.norm() <= CORRECTION_ACCURACY * size)
            == Outcome.STOPPED
        && krylov.recover(mu, corrected);
  }
}
