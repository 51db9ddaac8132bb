package dev.tiller.internal.method.pipal;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.internal.verdict.Errors;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/**
 * Algorithm 1 of Curtis, "A penalty-interior-point algorithm for nonlinear constrained
 * optimization", with Algorithm 2 as its step 5 in the adaptive variant. Equation numbers in this
 * package are that paper's. Optimality is judged on the unscaled problem, never by (4.2), which
 * passes any feasible point once rho is small.
 */
public final class Pipal implements Minimizer {
  // Table 1.
  private static final double FIRST_RHO = 0.1;
  private static final double RHO_CUT = 0.1;
  private static final double MU_CUT = 0.1;
  private static final double MU_POWER = 1.5;
  private static final double WARNING_LEVEL = 100;
  private static final double EPSILON = 1e-6;

  /** Below this, the objective is lost in the round-off of the violation. */
  private static final double LEAST_RHO = 1e-14;

  /** The largest unscaled violation of a point that Algorithm 2 treats as feasible. */
  private static final double NEARLY_FEASIBLE = 1e-4;

  /** Algorithm 2 may not take mu below this fraction of the dual error. */
  private static final double DUAL_GUARD = 1e-3;

  /** Costly slacks up to this many times mu are what the barrier alone would leave. */
  private static final double SMOOTHING = 10;

  /** A costly slack this many times mu shows that the penalty has given way. */
  private static final double SATURATED = 100;

  /** Multipliers all below this show a needlessly heavy penalty, which only shortens steps. */
  private static final double IDLE = 0.02;

  /** Costly slacks above this show a violation that a lighter penalty would let grow. */
  private static final double IDLE_EXCESS = 1e-3;

  // Convergence needs rho to be bounded, and to stop rising.
  private static final double GREATEST_RHO = 1e3;
  private static final int MOST_RAISES = 10;

  // Once rho is this small and the violation has stopped falling, a looser (4.2) ends the run.
  private static final double NEGLIGIBLE_RHO = 1e-8;
  private static final double LOOSE_EPSILON = 1e-3;

  /** (4.2) is scaled; the run goes on until the unscaled certificate passes with a margin. */
  static final double CERTIFICATE = 2e-5;

  // Steps that leave the violation as it is: after a few it is stationary, after many for good.
  private static final int SETTLED_RUN = 5;
  private static final int MOST_SETTLED_STEPS = 30;

  // Under auto, Newton steps finish faster: after so many steps a nearly feasible point is handed
  // back, and any other point.
  private static final int SHORT_STRETCH = 20;
  private static final int LONG_STRETCH = 100;

  // A point is also handed back if the steps turn short once most of the violation is gone.
  private static final double SHORT_STEP = 0.1;
  private static final int SHORT_RUN = 3;
  private static final double GAIN = 0.1;

  private final Run run;
  private final Method name;
  private final boolean mayYield;
  private final PenaltyState state;
  private final PenaltySystem system;
  private final @Nullable AdaptiveUpdate adaptive;
  private final MeritSearch search;
  private final PenaltyStep step;
  private final StepDamping damping = new StepDamping();
  private final StallTest stall;
  private double firstViolation;
  private double previousViolation;
  private int raises;
  private int stretch;
  private int stagnantSteps;
  private int settledSteps;
  private int shortSteps;
  private int patience = 1;
  private boolean searched;

  /**
   * Prepares the method for a form that has been scaled.
   *
   * @param mayYield whether another method stands by to take over once the point is feasible
   */
  public Pipal(SparseForm form, KktSystem kkt, Run run, boolean conservative, boolean mayYield) {
    this.run = run;
    this.mayYield = mayYield;
    state = new PenaltyState(form);
    system = new PenaltySystem(state, kkt);
    adaptive = conservative ? null : new AdaptiveUpdate(state, system);
    step = new PenaltyStep(state);
    search = new MeritSearch(state, system, step, run.limits);
    name = conservative ? Method.PIPAL_CONSERVATIVE : Method.PIPAL;
    stall = new StallTest(run);
  }

  @Override
  public Outcome iterate() {
    while (true) {
      if (isInfeasibleStationary()) { // step 3
        return run.claimInfeasible(state.point, state.lambda);
      }
      updateBarrier(); // step 8
      updatePenalty(); // step 9
      previousViolation = state.violation;
      searched = false;
      Move move;
      do {
        move = computeStep() ? search.search() : null; // steps 4 to 6
      } while (move == null && damping.retry(system.correction.shift()));
      if (move == null) {
        return failure();
      }
      state.accept(step); // step 7
      damping.observe(move.share(), system.curvatureAlong(step));
      Outcome verdict = run.review(state.point, search.report(name, move)); // step 2
      stall.observe(move, step.dx, state.point.x);
      if (verdict != null) {
        return verdict;
      }
      if (stall.hasStalled()) {
        return failure();
      }
      if (mayYield && hasHadItsTurn()) {
        return new Outcome.HandOver();
      }
    }
  }

  /** Steps 4 and 5. A retry keeps the parameters that the first attempt chose. */
  private boolean computeStep() {
    boolean adapts = adaptive != null && !damping.isRetrying();
    if (!system.factor(damping.shift()) || !system.solve(adapts)) {
      return false;
    }
    if (adaptive != null && adapts) {
      double leastMu = Math.max(leastMu(), DUAL_GUARD * state.dualError(state.rho));
      adaptive.choose(
          isNearlyFeasible() || isViolatedByMuAlone(), LEAST_RHO, leastMu, step); // Algorithm 2
    }
    system.step(state.rho, state.mu, step); // (3.1)
    searched = true;
    return true;
  }

  @Override
  public boolean hasGained() {
    return state.violation <= GAIN * firstViolation;
  }

  private boolean hasHadItsTurn() {
    shortSteps = step.primalLength < SHORT_STEP ? shortSteps + 1 : 0;
    boolean spent = shortSteps >= SHORT_RUN * patience && hasGained();
    int turn = patience * (isReadyToYield(run.errors()) ? SHORT_STRETCH : LONG_STRETCH);
    if ((++stretch < turn && !spent) || run.judge.hasSeenAcceptable()) {
      return false;
    }
    patience *= 2;
    return true;
  }

  /** Returns whether a point is near enough to feasible for Newton steps on the constraints. */
  public static boolean isReadyToYield(Errors errors) {
    return errors.violation() <= NEARLY_FEASIBLE;
  }

  /** (4.1), made safe for a start that is feasible or badly scaled. */
  private boolean isNearlyFeasible() {
    return state.violation <= EPSILON * Math.max(1, firstViolation)
        && run.errors().violation() <= NEARLY_FEASIBLE;
  }

  /** A violation of the size of mu is the barrier's doing, and no reason to cut rho. */
  private boolean isViolatedByMuAlone() {
    return state.elastic.largestExcess() <= SMOOTHING * state.mu;
  }

  private boolean isInfeasibleStationary() {
    boolean unchanged =
        isViolated() && Math.abs(previousViolation - state.violation) < EPSILON * state.violation;
    stagnantSteps = unchanged ? stagnantSteps + 1 : 0;
    boolean settled = unchanged && state.rho < NEGLIGIBLE_RHO;
    settledSteps = settled ? settledSteps + 1 : 0;
    double tolerance = (settled ? LOOSE_EPSILON : EPSILON) * Math.min(1, state.violation);
    // An objective that falls without limit keeps (4.2) from ever holding.
    boolean stationary =
        settledSteps >= SETTLED_RUN || (isViolated() && state.error(0, 0) <= tolerance);
    return settledSteps >= MOST_SETTLED_STEPS
        || (stationary
            && (run.judge.hasSeenFeasible()
                || run.judge.certificateError(state.point, state.lambda) <= CERTIFICATE));
  }

  /** The tolerance of (4.2), in proportion to rho. */
  private double tolerance() {
    return EPSILON
        * state.rho
        * Math.max(state.form.objectiveFloor(), Vectors.maxNorm(state.point.gradient));
  }

  private void updateBarrier() {
    while (state.mu > leastMu()) {
      if (state.error(state.rho, state.mu) > Math.max(state.mu, tolerance() - state.mu)) {
        return;
      }
      if (isViolated()
          && state.rho > LEAST_RHO
          && state.elastic.largestExcess() > SATURATED * state.mu) {
        // Solving this penalty problem more closely would not make it feasible.
        state.setParameters(RHO_CUT * state.rho, RHO_CUT * state.mu);
        return;
      }
      double cut = Math.min(MU_CUT * state.mu, Math.pow(state.mu, MU_POWER));
      state.setParameters(state.rho, Math.max(leastMu(), cut));
    }
  }

  private boolean isViolated() {
    return !run.tolerances.isFeasible(run.errors());
  }

  /** Under a large multiplier, even a violation within the tolerance changes the objective. */
  private boolean isBuyingObjective() {
    Errors errors = run.errors();
    return !isViolated()
        && errors.optimality() <= run.tolerances.optimality()
        && !run.tolerances.isAcceptable(errors)
        && state.elastic.largestExcess() > SATURATED * state.mu;
  }

  private double leastMu() {
    int products = state.elastic.count + state.sides.count;
    return state.rho * run.judge.leastBarrier(state.point.objective, products);
  }

  private void updatePenalty() {
    double largest = state.elastic.largestMultiplier();
    boolean solved =
        (isViolated() && (stagnantSteps >= SETTLED_RUN || state.error(state.rho, 0) <= tolerance()))
            || isBuyingObjective();
    boolean diverging =
        state.violation > Math.max(previousViolation, WARNING_LEVEL * Math.max(1, firstViolation));
    boolean idle =
        state.elastic.count > 0 && largest < IDLE && state.elastic.largestExcess() < IDLE_EXCESS;
    if (solved || diverging) {
      state.setParameters(Math.max(LEAST_RHO, RHO_CUT * state.rho), state.mu);
    } else if (idle && state.rho < GREATEST_RHO && raises++ < MOST_RAISES) {
      state.magnify(1 / RHO_CUT);
    }
  }

  private Outcome failure() {
    Outcome claim =
        state.rho < EPSILON ? run.claimInfeasible(state.point, state.lambda) : Outcome.STALLED;
    return Outcome.isStuck(claim) ? run.failToStep(searched) : claim;
  }

  @Override
  public void startCold(Iterate point) {
    state.startCold(point, FIRST_RHO, run.options.get(BarrierOptions.INITIAL_BARRIER));
    reset();
  }

  @Override
  public void startWarm(Iterate point, double barrier) {
    // The largest multiplier starts in the middle of its interval, with room to grow.
    double rho = Math.min(FIRST_RHO, 0.5 / Vectors.maxNorm(point.y));
    state.startWarm(point, Math.max(LEAST_RHO, rho), barrier);
    reset();
  }

  private void reset() {
    firstViolation = state.violation;
    previousViolation = state.violation;
    stretch = 0;
    shortSteps = 0;
    stagnantSteps = 0;
    settledSteps = 0;
    raises = 0;
    damping.reset();
    stall.reset();
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  @Override
  public double barrier() {
    return state.mu / state.rho;
  }

  @Override
  public boolean endedConvex() {
    return system.correction.wasConvex()
        && stall.wasLocal()
        && Centering.isNegligible(barrier(), state.form, state.point);
  }
}
