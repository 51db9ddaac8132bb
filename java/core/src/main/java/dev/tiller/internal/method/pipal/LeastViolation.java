package dev.tiller.internal.method.pipal;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/**
 * Minimizes the violation alone, by PIPAL's steps with a negligible rho. Near the least violation
 * that settles in a few steps what a falling rho approaches in a hundred. Far from it, it is slow.
 */
public final class LeastViolation implements Minimizer {
  /** The objective only breaks ties, even at the last mu. */
  private static final double RHO = 1e-10;

  /** A large mu rounds off the kinks of the violation, so that the first steps can be long. */
  private static final double FIRST_MU = 0.1;

  /** The last mu, as a share of the violation: far below what a certificate needs. */
  private static final double LAST_MU = 1e-9;

  // Mu is cut after a long step that leaves a dual error of at most so many times mu.
  private static final double LONG_STEP = 0.5;
  private static final double SOLVED = 100;
  private static final double MU_CUT = 0.15;

  /** A Hessian shift of this times mu keeps the barrier from pushing variables ever further. */
  private static final double PROXIMITY = 0.2;

  /** A step that changes the violation by less than this share has only moved along a flat. */
  private static final double LEVEL = 1e-4;

  // The errors of (4.2) at which a point is stationary, for its violation: in general; on a flat.
  private static final double EPSILON = 1e-6;
  private static final double LOOSE_EPSILON = 1e-3;

  /** A search that has no verdict after this many steps seldom gets one soon. */
  private static final int MOST_STEPS = 50;

  private final Run run;
  private final PenaltyState state;
  private final PenaltySystem system;
  private final PenaltyStep step;
  private final MeritSearch search;
  private final StepDamping damping = new StepDamping();

  /** Prepares the method for a form that has been scaled. */
  public LeastViolation(SparseForm form, KktSystem kkt, Run run) {
    this.run = run;
    state = new PenaltyState(form);
    system = new PenaltySystem(state, kkt);
    step = new PenaltyStep(state);
    search = new MeritSearch(state, system, step, run.limits);
  }

  /** Hands over once the point is nearly feasible, or if no verdict is in sight. */
  @Override
  public Outcome iterate() {
    for (int k = 0; k < MOST_STEPS; k++) {
      double before = state.violation;
      Move move = takeStep();
      Outcome verdict =
          move == null ? null : run.record(state.point, search.report(Method.PIPAL, move));
      if (verdict != null) {
        return verdict;
      }
      boolean level = Math.abs(before - state.violation) <= LEVEL * before;
      if (isStationary(level ? LOOSE_EPSILON : EPSILON)) {
        return new Outcome.Infeasible(state.lambda);
      }
      if (move == null || hasArrived()) {
        break;
      }
      if (Math.min(move.length(), step.dualLength) >= LONG_STEP
          && (level || state.dualError(RHO) <= SOLVED * state.mu)) {
        state.setParameters(
            RHO, Math.max(LAST_MU * Math.min(1, state.violation), MU_CUT * state.mu));
      }
    }
    return new Outcome.HandOver();
  }

  /** Returns the move that has been made, or null if none is acceptable. */
  private @Nullable Move takeStep() {
    do {
      double shift = Math.max(damping.shift(), PROXIMITY * state.mu / RHO);
      if (system.factor(shift) && system.solve(false)) {
        system.step(RHO, state.mu, step);
        Move move = search.search();
        if (move != null) {
          state.accept(step);
          damping.observe(move.share(), system.curvatureAlong(step));
          return move;
        }
      }
    } while (damping.retry(system.correction.shift()));
    return null;
  }

  /** Only a point that is really feasible refutes a certificate. */
  private boolean hasArrived() {
    return run.judge.holdsCertificate()
        ? run.judge.hasSeenFeasible()
        : Pipal.isReadyToYield(run.errors());
  }

  private boolean isStationary(double tolerance) {
    double size = Math.min(1, state.violation);
    return state.mu <= EPSILON * size
        && state.error(0, 0) <= tolerance * size
        && run.judge.certificateError(state.point, state.lambda) <= Pipal.CERTIFICATE
        && run.judge.certifies(state.point, state.lambda);
  }

  @Override
  public void startCold(Iterate point) {
    state.startCold(point, RHO, FIRST_MU);
  }

  /** Multipliers that balance an objective are of no use here. */
  @Override
  public void startWarm(Iterate point, double barrier) {
    startCold(point);
  }

  @Override
  public Iterate point() {
    return state.point;
  }
}
