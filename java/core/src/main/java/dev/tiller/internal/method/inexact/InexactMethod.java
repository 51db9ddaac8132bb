package dev.tiller.internal.method.inexact;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.inexact.PenaltySearch.Merit;
import dev.tiller.internal.method.inexact.PenaltySearch.Move;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.InexactOptions.KrylovMethod;
import dev.tiller.solve.InexactOptions.Preconditioning;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import org.jspecify.annotations.Nullable;

/** Algorithm 4.1, applied to the barrier problem (7.2) for a falling sequence of mu. */
public final class InexactMethod implements Minimizer {
  private static final double FIRST_PENALTY = 1;
  private static final double LEAST_PENALTY = 1e-4;
  private static final double PENALTY_DECAY = 0.1;

  /** After a failed line search the shift is at least this, and grows by this factor's inverse. */
  private static final double RETRY_SHIFT = 1e-3;

  private static final int MOST_RETRIES = 4;
  private static final int MOST_FRESH_STARTS = 3;

  /** A step that the line search cuts below this fraction calls for damping. */
  private static final double OVERSHOOT = 0.1;

  private static final double DAMPING = 3;

  /** Multipliers that leave a dual residual this many times the gradient are worse than none. */
  private static final double WILD = 1e6;

  private final Run run;
  private final BarrierState state;
  private final StepComputation computation;
  private final PenaltySearch search;
  private final Restoration restoration;
  private final Progress progress;
  private final Direction step;
  private final boolean safeguards;
  private double mu;
  private double penalty = FIRST_PENALTY;
  private double damping;
  private int freshStarts;
  private boolean searched;

  /** Prepares the method for a form of either kind. */
  public InexactMethod(StandardForm form, Run run) {
    this.run = run;
    state = new BarrierState(form);
    var krylov =
        new KrylovSteps(new ScaledSystem(state, derivativesOf(form, run), run.backend), run);
    computation = new StepComputation(state, krylov, run.options);
    search = new PenaltySearch(state, krylov, run.limits);
    step = new Direction(state);
    restoration = new Restoration(state, krylov, search, step, run);
    progress = new Progress(state, run);
    safeguards = run.options.get(InexactOptions.SAFEGUARDS);
  }

  /** Returns whether the options let the method factor a problem's matrices, if it has any. */
  public static boolean mayFactor(Options options) {
    Preconditioning choice = options.get(InexactOptions.PRECONDITIONER);
    return choice == Preconditioning.CONSTRAINT
        || (choice == Preconditioning.AUTO
            && options.get(InexactOptions.KRYLOV_METHOD) != KrylovMethod.MINRES);
  }

  private static Derivatives derivativesOf(StandardForm form, Run run) {
    Preconditioning choice = run.options.get(InexactOptions.PRECONDITIONER);
    if (form instanceof MatrixFreeForm operators) {
      return new OperatorDerivatives(operators, choice);
    }
    if (run.options.get(InexactOptions.KRYLOV_METHOD) == KrylovMethod.MINRES) {
      if (choice == Preconditioning.CONSTRAINT) {
        throw new IllegalArgumentException(
            "MINRES needs a positive definite preconditioner, and the constraint preconditioner is"
                + " indefinite; set option krylov_method to gmres or symqmr");
      }
      choice = choice == Preconditioning.AUTO ? Preconditioning.DIAGONAL : choice;
    }
    return new MatrixDerivatives((SparseForm) form, run.backend, choice);
  }

  @Override
  public void startCold(Iterate point) {
    state.startCold(point, run.options.get(BarrierOptions.BOUND_PUSH));
    reset(run.options.get(BarrierOptions.INITIAL_BARRIER));
  }

  @Override
  public void startWarm(Iterate point, double barrier) {
    state.startWarm(point, barrier);
    reset(barrier);
  }

  private void reset(double barrier) {
    mu = barrier;
    damping = 0;
    penalty = FIRST_PENALTY;
    progress.reset();
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  @Override
  public Outcome iterate() {
    Outcome verdict = null;
    while (verdict == null) {
      mu = Centering.nextBarrier(state, run, mu, progress.wasTiny());
      if (safeguards) {
        moderate();
      }
      Move move = takeStep();
      if (move != null) {
        verdict = run.review(state.point, report(move));
        progress.observe(step, move.length());
      }
      if (verdict == null
          && (move == null || progress.hasStopped() || (safeguards && progress.isJammed()))) {
        verdict = recover();
      }
    }
    return verdict;
  }

  /** One pass of Algorithm 4.1, repeated with a larger shift if the line search fails. */
  private @Nullable Move takeStep() {
    searched = false;
    double leastShift = damping;
    for (int retry = 0; retry <= (safeguards ? MOST_RETRIES : 0); retry++) {
      StepMeasures measures = computation.compute(mu, penalty, leastShift, step); // Tests I, II
      if (measures == null) {
        return null;
      }
      searched = true;
      penalty = computation.tests.penaltyFor(measures, penalty); // (3.7)
      double slope = measures.penaltySlope(penalty, state.violation); // (3.10)
      Move move = search.search(step, new Merit(1, mu, penalty, slope), safeguards); // (3.11)
      if (move != null) {
        damping = safeguards ? dampingAfter(move, measures) : 0;
        return move;
      }
      leastShift = Math.max(RETRY_SHIFT, computation.shift() / RETRY_SHIFT);
    }
    return null;
  }

  /** After a step that was far too long, returns a shift of the size of its curvature. */
  private double dampingAfter(Move move, StepMeasures measures) {
    double square = Vectors.dot(step.dv, step.dv);
    if (move.length() >= OVERSHOOT * move.longest() || square == 0) {
      return 0;
    }
    return DAMPING * Math.max(computation.shift(), Math.abs(measures.curvature()) / square);
  }

  /**
   * Undoes the traces of a nearly singular step: wild multipliers (section 3.5), and a penalty
   * parameter so far above the multipliers that no step could follow a curved constraint.
   */
  private void moderate() {
    if (state.dualError() > WILD * Math.max(1, Vectors.maxNorm(state.point.gradient))) {
      restoration.centre(mu);
    }
    double enough = 2 * Math.sqrt(Vectors.dot(state.point.y, state.point.y)) + LEAST_PENALTY;
    penalty = Math.min(penalty, Math.max(enough, PENALTY_DECAY * penalty));
  }

  /** Returns why the run ends where no step helps, or null after finding a point to go on from. */
  private @Nullable Outcome recover() {
    if (!state.form.fault().isEmpty() && searched) {
      return run.failToStep(true);
    }
    boolean feasible = run.tolerances.isFeasible(run.errors()) || state.violation == 0;
    if (!safeguards
        || (feasible && (run.hasSeenAcceptable() || ++freshStarts > MOST_FRESH_STARTS))) {
      return run.failToStep(searched);
    }
    Outcome verdict = feasible ? null : restoration.restore();
    if (verdict == null) {
      restoration.centre(mu);
      reset(mu);
    }
    return verdict;
  }

  @Override
  public double barrier() {
    return state.sides.count == 0 ? 0 : mu;
  }

  private Step report(Move move) {
    return new Step(
        Method.INEXACT,
        barrier(),
        penalty,
        Vectors.maxNorm(step.dv),
        computation.shift(),
        move.dualLength(),
        move.length(),
        move.corrected() ? 'C' : ' ',
        move.trials());
  }
}
