package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.flexible.HandOverTest.Advice;
import dev.tiller.internal.part.barrier.BarrierSearch;
import dev.tiller.internal.part.barrier.BarrierSearch.Kind;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.part.search.StallTest;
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

  private final Run run;
  private final boolean mayYield;
  private final BarrierState state;
  private final KktSystem kkt;
  private final NewtonSystem newton;
  private final Direction step;
  private final BarrierUpdate barrier;
  private final PenaltyInterval penalty;
  private final BarrierSearch search;
  private final Watchdog watchdog;
  private final Recentering recentering;
  private final StepDamping damping = new StepDamping();
  private final StallTest stall;
  private final HandOverTest handOver;
  private boolean searched;

  /**
   * Prepares the method for a form that has been scaled.
   *
   * @param mayYield whether another method stands by to take over at signs of trouble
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
    watchdog = new Watchdog(state, penalty);
    recentering = new Recentering(state, newton);
    stall = new StallTest(run);
    handOver = new HandOverTest(state, stall, run);
    this.kkt = kkt;
  }

  @Override
  public Outcome iterate() {
    Outcome end = null;
    while (end == null) {
      updateBarrier(); // section 5
      Move move;
      do {
        move = computeStep() ? searchAlongStep() : null; // (3.4); (3.9), (3.14), (3.12)
      } while (move == null && prepareRetry());
      if (move == null) {
        return run.failToStep(searched);
      }
      double violationChange = state.trialViolation - state.violation;
      penalty.update(move.length(), search.change(), violationChange); // (3.10)
      search.accept(move, false);
      end = review(move);
    }
    return end;
  }

  /** Chooses the barrier problem. Each new one starts with the whole interval. */
  private void updateBarrier() {
    if (!watchdog.isWatching() && barrier.review()) {
      penalty.reset();
    }
    if (!watchdog.isWatching()) {
      state.relax();
    }
    watchdog.consider();
    searched = false;
  }

  /** (3.4), with a predictor and correctors unless the step is a watched one or a retry. */
  private boolean computeStep() {
    if (!newton.factor(barrier.mu(), watchdog.isWatching() ? 0 : damping.shift(), step)) {
      return false;
    }
    if (!watchdog.isWatching() && !damping.isRetrying() && barrier.probe(newton, step)) {
      double[] offsets = barrier.offsets();
      if (newton.solve(barrier.mu(), offsets, step)) {
        if (kkt.isCostly()) {
          recentering.lengthen(step, barrier.mu(), offsets);
        }
        // A corrector that spoils the descent is not worth a larger penalty.
        double reduction = Math.max(0, state.violation - step.linearResidual);
        if (state.slope(barrier.mu(), step.dv) <= penalty.upper() * reduction) {
          return true;
        }
      }
    }
    return newton.solve(barrier.mu(), null, step);
  }

  private @Nullable Move searchAlongStep() {
    double reduction = state.violation - step.linearResidual;
    boolean reduces =
        reduction > LEAST_REDUCTION * state.violation && state.violation > LineSearch.NOISE;
    double slope = state.slope(barrier.mu(), step.dv);
    penalty.prepare(slope, step.curvature, reduces ? reduction : 0); // (3.9), (3.14)
    searched = true;
    Kind kind = newton.correction.shift() > 0 ? Kind.SHIFTED : Kind.PLAIN;
    return search.search(barrier.mu(), watchdog.isWatching() ? Kind.RELAXED : kind); // (3.12)
  }

  /** After a step that failed, ends the watch or raises the shift; false if neither is left. */
  private boolean prepareRetry() {
    if (watchdog.isWatching()) {
      watchdog.goBack();
      return true;
    }
    return damping.retry(newton.correction.shift());
  }

  /** Shows a step to the run and to the safeguards; returns why the method must end, or null. */
  private @Nullable Outcome review(Move move) {
    boolean watched = watchdog.isWatching();
    watchdog.observe(move, search.change());
    damping.observe(move.share(), step.curvature / Vectors.dot(step.dv, step.dv));
    barrier.observe(move.longest());
    double shift = newton.correction.shift();
    char tag = (move.corrected() ? "FH" : "fh").charAt(search.change() < 0 ? 0 : 1);
    Outcome end = run.review(state.point, search.report(Method.FLEXIBLE, move, shift, tag));
    stall.observe(move, step.dv, state.v);
    if (end != null || stall.hasStalled()) {
      return end != null ? end : Outcome.STALLED;
    }
    return switch (watched ? Advice.CONTINUE : handOver.after(move, shift)) {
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
    // Beside guessed bound multipliers, an estimate of y saves no iterations.
    if (state.sides.count == 0) {
      newton.estimateMultipliers();
    }
    reset(run.options.get(BarrierOptions.INITIAL_BARRIER));
  }

  @Override
  public void startWarm(Iterate point, double mu) {
    state.startWarm(point, mu);
    reset(mu);
  }

  private void reset(double mu) {
    state.beginRelaxing(mu);
    barrier.reset(mu);
    penalty.reset();
    search.reset();
    watchdog.reset();
    damping.reset();
    handOver.reset();
    stall.reset();
  }

  /** Keeps to the monotone barrier rule from now on, and is slower to yield. */
  @Override
  public void becomeCautious() {
    handOver.becomePatient();
    barrier.becomeMonotone();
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
        && stall.wasLocal()
        && Centering.isNegligible(state.sides.meanProduct(), state.form, state.point);
  }
}
