package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.flexible.Trouble.Advice;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.barrier.Stride;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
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
  private final Run run;
  private final boolean mayYield;
  private final BarrierState state;
  private final NewtonSystem newton;
  private final BarrierUpdate barrier;
  private final PenaltyInterval penalty;
  private final LineSearch lineSearch;
  private final Watchdog watchdog;
  private final Trouble trouble;
  private final Recentering recentering;
  private final KktSystem kkt;
  private final Direction step;
  private final StepDamping damping = new StepDamping();
  private final Stride stride = new Stride();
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
    lineSearch = new LineSearch(state, newton, penalty, run.limits);
    watchdog = new Watchdog(state, penalty);
    trouble = new Trouble(state, run);
    recentering = new Recentering(state, newton);
    this.kkt = kkt;
    step = new Direction(state);
  }

  @Override
  public Outcome iterate() {
    while (true) {
      if (!watchdog.isWatching() && barrier.review(stride.wasTiny())) {
        penalty.reset();
      }
      boolean watched = watchdog.consider();
      LineSearch.Move move = takeStep();
      watchdog.observe(move);
      if (move == null && watched) {
        continue; // the watchdog has gone back to its checkpoint
      }
      if (move == null) {
        return run.failToStep(searched);
      }
      damping.observe(
          move.length() / move.longest(), step.curvature / Vectors.dot(step.dv, step.dv));
      barrier.observe(move.longest());
      stride.observe(move.length(), step.dv, state.v);
      Outcome verdict = run.review(state.point, report(move));
      if (verdict != null) {
        return verdict;
      }
      if (stride.hasStalled() || trouble.isPolishingInVain(move)) {
        return Outcome.STALLED;
      }
      Advice advice = watched ? Advice.CONTINUE : trouble.after(move, newton.correction.shift());
      if (advice == Advice.WIDEN) {
        state.widen(step);
        reset(state.sides.meanProduct());
      } else if (advice == Advice.YIELD && mayYield) {
        return new Outcome.HandOver();
      }
    }
  }

  /** One pass of Algorithm 3.1, repeated with a larger shift if it finds no step. */
  private LineSearch.@Nullable Move takeStep() {
    searched = false;
    double leastShift = watchdog.isWatching() ? 0 : damping.shift();
    for (int retry = 0; retry <= StepDamping.MOST_RETRIES; retry++) {
      if (!newton.factor(barrier.mu(), leastShift, step)) {
        return null;
      }
      if (watchdog.isWatching() || retry > 0) {
        barrier.dropCorrector();
      } else {
        barrier.probe(newton, step);
      }
      LineSearch.Move move = searchAlongNewtonStep();
      if (move == null && barrier.dropCorrector()) {
        move = searchAlongNewtonStep();
      }
      if (move != null || watchdog.isWatching()) {
        return move;
      }
      leastShift = StepDamping.afterFailure(newton.correction.shift());
    }
    return null;
  }

  private LineSearch.@Nullable Move searchAlongNewtonStep() {
    double[] offsets = barrier.offsets();
    if (!newton.solve(barrier.mu(), offsets, step)) { // (3.4)
      return null;
    }
    if (offsets != null && kkt.isCostly()) {
      recentering.lengthen(step, barrier.mu(), offsets);
    }
    double slope = state.slope(barrier.mu(), step.dv);
    double reduction = state.violation - step.linearResidual;
    if (offsets != null && slope > penalty.upper() * Math.max(0, reduction)) {
      return null; // the corrector has spoiled the descent; it is not worth a larger penalty
    }
    boolean reduces = reduction > 0.1 * state.violation && state.violation > LineSearch.NOISE;
    penalty.prepare(slope, step.curvature, reduces ? reduction : 0); // (3.9), (3.14)
    searched = true;
    return lineSearch.search(step, barrier, watchdog.isWatching()); // (3.12), (3.10)
  }

  private Step report(LineSearch.Move move) {

    return new Step(
        Method.FLEXIBLE,
        state.sides.count == 0 ? 0 : barrier.mu(),
        penalty.lower(),
        Vectors.maxNorm(step.dv),
        newton.correction.shift(),
        move.dualLength(),
        move.length(),
        move.tag(),
        move.trials());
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
    barrier.reset(mu);

    penalty.reset();
    lineSearch.reset();
    watchdog.reset();
    damping.reset();
    trouble.reset();
    stride.reset();
  }

  /** Keeps to the monotone barrier rule from now on, and is slower to yield. */
  @Override
  public void becomeCautious() {
    trouble.becomePatient();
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
    double scale = Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    return newton.correction.wasConvex()
        && stride.wasShort()
        && state.sides.meanProduct() < 1e-6 * scale;
  }
}
