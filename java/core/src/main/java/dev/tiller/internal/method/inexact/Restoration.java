package dev.tiller.internal.method.inexact;

import static dev.tiller.internal.part.krylov.Outcome.NOT_FINITE;

import dev.tiller.backend.Vector;
import dev.tiller.internal.part.barrier.BarrierSearch;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.solve.Method;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reduces the violation alone, where the linearized constraints are too far from consistent for SQP
 * steps; the thesis assumes that they never are. It takes damped Newton steps on half the squared
 * violation plus a barrier, divided by the violation. With {@code y = c / |c|} their system is the
 * method's own, with no objective and with |c| as the regularization. At a minimizer that is not
 * feasible, y is the certificate of infeasibility.
 */
final class Restoration {
  /**
   * The first visit must cut the violation to this fraction, the second to its square, and so on.
   */
  private static final double GOAL = 0.1;

  /** A certificate this accurate ends the search. A plateau can give one that merely passes. */
  private static final double CONVINCING = 1e-8;

  /** The relative residual of a step; with cruder ones the certificate converges slowly. */
  private static final double ACCURACY = 1e-3;

  // The barrier starts as a small share of the violation, and ends far below any tolerance.
  private static final double FIRST_BARRIER = 1e-2;
  private static final double LEAST_BARRIER = 1e-12;

  /** The violation alone is flat along its constraints, so every step has at least this shift. */
  private static final double LEAST_SHIFT = 1e-8;

  /** A step is idle unless it cuts the least violation so far to this fraction. */
  private static final double PROGRESS = 0.99;

  // A certificate counts after a few idle steps; many, enough to take mu to its least, end it.
  private static final int LEAST_IDLE_STEPS = 3;
  private static final int MOST_IDLE_STEPS = 30;

  private final BarrierState state;
  private final KrylovSteps krylov;
  private final BarrierSearch search;
  private final PenaltyInterval merit;
  private final Run run;
  private final Direction step;
  private final StepDamping damping = new StepDamping();
  private double shift;
  private double share = 1;

  Restoration(
      BarrierState state,
      KrylovSteps krylov,
      BarrierSearch search,
      PenaltyInterval merit,
      Direction step,
      Run run) {
    this.state = state;
    this.krylov = krylov;
    this.search = search;
    this.merit = merit;
    this.step = step;
    this.run = run;
  }

  /** Returns why the run must end, or null once the violation has fallen enough to go on. */
  @Nullable Outcome restore() {
    double first = state.violation;
    share *= GOAL;
    double least = state.violation;
    double mu =
        Math.max(
            LEAST_BARRIER,
            FIRST_BARRIER * Math.min(1, state.violation / Math.max(1, state.sides.count)));
    centre(mu);
    damping.reset();
    for (int idle = 0; state.violation > share * first; idle++) {
      for (int i = 0; i < state.form.m; i++) {
        state.point.y[i] = state.residual[i] / state.violation;
      }
      state.refresh();
      if (idle >= LEAST_IDLE_STEPS
          && !run.judge.hasSeenFeasible()
          && run.judge.certificateError(state.point, state.point.y) <= CONVINCING) {
        return run.claimInfeasible(state.point, state.point.y);
      }
      Move move = idle < MOST_IDLE_STEPS ? takeStep(mu) : null;
      if (move == null && (mu <= LEAST_BARRIER || idle >= MOST_IDLE_STEPS)) {
        if (state.violation <= GOAL * first) {
          return null;
        }
        return run.claimInfeasible(state.point, state.point.y);
      }
      if (move != null) {
        Outcome verdict = run.review(state.point, search.report(Method.INEXACT, move, shift, 'r'));
        if (verdict != null || run.tolerances.isFeasible(run.errors())) {
          return verdict;
        }
      }
      if (state.violation < PROGRESS * least) {
        least = state.violation;
        idle = 0;
      } else if (move == null || move.length() > 0.5) {
        mu = Math.max(LEAST_BARRIER, mu / 10); // a long step that gains nothing is held by mu
      }
    }
    return null;
  }

  /** Forgets the multipliers, and puts those of the bounds on the central path. */
  void centre(double mu) {
    Arrays.fill(state.point.y, 0);
    Arrays.setAll(state.sides.z, k -> mu / state.sides.gap[k]);
    state.refresh();
  }

  private @Nullable Move takeStep(double mu) {
    ScaledSystem system = krylov.system;
    system.moveToState(0, mu, state.violation);
    system.dual(system.rightSide).clear(); // c - |c| y
    do {
      shift = Math.max(LEAST_SHIFT, damping.shift());
      krylov.shiftBy(shift);
      if (krylov.solveTo(ACCURACY) != NOT_FINITE && krylov.recover(mu, step)) {
        Vector d = system.primal(krylov.solution());
        double slope = -system.primal(system.rightSide).dot(d);
        merit.fix(1, slope);
        Move move = slope < 0 ? search.search(mu, BarrierSearch.Kind.RESTORING) : null;
        if (move != null) {
          search.accept(move, true);
          damping.observe(move.share(), -slope / d.dot(d));
          return move;
        }
      }
    } while (damping.retry(shift));
    damping.reset();
    return null;
  }
}
