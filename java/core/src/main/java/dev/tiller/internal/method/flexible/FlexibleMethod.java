package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.barrier.BarrierSearch;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.BarrierOptions.PenaltyRule;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 3.1 of Curtis and Nocedal, "Flexible penalty functions for nonlinear constrained
 * optimization", applied to the barrier problem of its section 5 with primal-dual steps.
 */
public final class FlexibleMethod implements Minimizer {
  /** A step that removes less of the violation than this says nothing of the penalty needed. */
  private static final double LEAST_REDUCTION = 0.1;

  /** A stretch has removed most of the violation if it leaves no more than this share. */
  private static final double GAIN = 0.2;

  private final Run run;
  private final boolean mayYield;
  private final BarrierState state;
  private final NewtonSystem newton;
  private final Direction step;
  private final BarrierUpdate barrier;
  private final PenaltyInterval penalty;
  private final BarrierSearch search;
  private final Recentering recentering;
  private final Safeguards safeguards;
  private boolean corrected;
  private double firstViolation;
  private double leastViolation;

  /**
   * Prepares the method for a form that has been scaled.
   *
   * @param mayYield whether another method stands by to take over when the steps are blocked
   */
  public FlexibleMethod(SparseForm form, KktSystem kkt, Run run, boolean mayYield) {
    this.run = run;
    this.mayYield = mayYield;
    state = new BarrierState(form);
    newton = new NewtonSystem(state, kkt, run.options.get(BarrierOptions.SHIFT_RULE));
    barrier = new BarrierUpdate(state, run, run.options.get(BarrierOptions.BARRIER_RULE));
    penalty =
        new PenaltyInterval(run.options.get(BarrierOptions.PENALTY_RULE) == PenaltyRule.CLASSICAL);
    step = new Direction(state);
    search = new BarrierSearch(state, step, penalty, newton::correct, run.limits);
    recentering = new Recentering(state, newton);
    safeguards = new Safeguards(state, penalty, run);
  }

  @Override
  public Outcome iterate() {
    firstViolation = state.violation;
    leastViolation = state.violation;
    Outcome end = null;
    while (end == null) {
      if (safeguards.allowsNewProblem()) {
        updateBarrier(); // section 5
      }
      safeguards.beginStep();
      end = takeStep();
      leastViolation = Math.min(leastViolation, state.violation);
    }
    return end;
  }

  /** Chooses the barrier problem. Each new one starts with the whole interval. */
  private void updateBarrier() {
    // So does a probe's, if the interval has just cost Newton's step a second-order correction.
    if (barrier.review() || (barrier.isProbing() && corrected)) {
      penalty.reset();
    }
    state.relax();
  }

  /** One pass of Algorithm 3.1; returns why the method must end, or null. */
  private @Nullable Outcome takeStep() {
    if (!computeStep()) { // (3.4)
      return safeguards.afterFailure(shift());
    }
    penalty.prepare(slope(), step.curvature, reduction()); // (3.9), (3.14)
    Move move = search.search(barrier.mu(), safeguards.beginSearch(shift())); // (3.12)
    if (move == null) {
      return safeguards.afterFailure(shift());
    }
    double violationChange = state.trialViolation - state.violation;
    penalty.update(move.length(), search.change(), violationChange); // (3.10)
    search.accept(move, false);
    return review(move);
  }

  /** (3.4), with a predictor and correctors under the adaptive barrier rule. */
  private boolean computeStep() {
    if (!newton.factor(barrier.mu(), safeguards.leastShift(), step)) {
      return false;
    }
    if (!safeguards.needsPlainStep() && barrier.probe(newton, step)) {
      if (newton.solve(barrier.mu(), barrier.offsets(), step)) {
        recentering.lengthen(step);
        // A corrector that spoils the descent is not worth a larger penalty.
        if (slope() <= penalty.upper() * Math.max(0, state.violation - step.linearResidual)) {
          return true;
        }
      }
    }
    return newton.solve(barrier.mu(), null, step);
  }

  /** Returns the barrier objective's derivative along the step. */
  private double slope() {
    return Vectors.dot(state.point.gradient, step.dv) + barrier.mu() * step.effect.slope();
  }

  /** Returns the step's fall in the linearized violation, or 0 where it counts as c = 0. */
  private double reduction() {
    double fall = state.violation - step.linearResidual;
    return fall > LEAST_REDUCTION * state.violation && state.violation > LineSearch.NOISE
        ? fall
        : 0;
  }

  private double shift() {
    return newton.correction.shift();
  }

  /** Shows a step to the run and to the safeguards; returns why the method must end, or null. */
  private @Nullable Outcome review(Move move) {
    safeguards.afterMove(move, search.change());
    barrier.observe(move.longest());
    corrected = move.corrected() && shift() == 0 && !state.keptJacobian();
    char tag = (move.corrected() ? "FH" : "fh").charAt(search.change() < 0 ? 0 : 1);
    Outcome end =
        run.review(
            state.point,
            state.lagrangianGradient,
            search.report(Method.FLEXIBLE, move, shift(), tag));
    safeguards.stall.observe(move, step.dv, state.v);
    if (end != null || safeguards.stall.hasStalled()) {
      return end != null ? end : Outcome.STALLED;
    }
    return switch (safeguards.advise(move, shift())) {
      case CONTINUE -> null;
      case HAND_OVER -> mayYield ? new Outcome.HandOver() : null;
      case WIDEN -> {
        state.widen(step);
        reset(state.sides.meanProduct());
        yield null;
      }
    };
  }

  @Override
  public void startCold(Iterate point) {
    state.startCold(point, run.options.get(BarrierOptions.BOUND_PUSH));
    search.allowBending(false);
    // Beside guessed bound multipliers, an estimate of y saves no iterations.
    if (state.sides.count == 0) {
      newton.estimateMultipliers();
    }
    reset(run.options.get(BarrierOptions.INITIAL_BARRIER));
  }

  @Override
  public void startWarm(Iterate point, double mu) {
    state.startWarm(point, mu);
    search.allowBending(true);
    reset(mu);
  }

  private void reset(double mu) {
    // Along a chain of rows the allowances add up, so each alarm turns them off, or on again.
    state.beginRelaxing(safeguards.handOver.alarms() % 2 == 0 ? mu : 0);
    barrier.reset(mu);
    penalty.reset();
    search.reset();
    safeguards.reset();
  }

  /** Keeps to the monotone barrier rule from now on, and is slower to yield. */
  @Override
  public void becomeCautious() {
    safeguards.handOver.becomePatient();
    barrier.becomeMonotone();
  }

  @Override
  public boolean hasGained() {
    return leastViolation <= GAIN * firstViolation;
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  @Override
  public double barrier() {
    return barrier.mu();
  }

  @Override
  public boolean endedConvex() {
    return newton.correction.wasConvex()
        && safeguards.stall.wasLocal()
        && Centering.isNegligible(state.sides.meanProduct(), state.form, state.point);
  }
}
