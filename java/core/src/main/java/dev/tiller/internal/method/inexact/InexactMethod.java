package dev.tiller.internal.method.inexact;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.form.OperatorFault;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.inexact.PenaltySearch.Merit;
import dev.tiller.internal.method.inexact.PenaltySearch.Move;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.InexactOptions.KrylovMethod;
import dev.tiller.solve.InexactOptions.Preconditioning;
import dev.tiller.solve.Method;
import dev.tiller.solve.Termination;
import org.jspecify.annotations.Nullable;

/** Algorithm 4.1, applied to the barrier problem (7.2) for a falling sequence of mu. */
public final class InexactMethod {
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

  private InexactMethod(StandardForm form, Derivatives derivatives, Run run) {
    this.run = run;
    state = new BarrierState(form);
    var krylov = new KrylovSteps(new ScaledSystem(state, derivatives, run.backend), run);
    computation = new StepComputation(state, krylov, run.options);
    search = new PenaltySearch(state, krylov, run.limits);
    step = new Direction(state);
    restoration = new Restoration(state, krylov, search, step, run);
    progress = new Progress(state, run);
    safeguards = run.options.get(InexactOptions.SAFEGUARDS);
  }

  /** Solves a form of either kind. */
  public static Termination solve(StandardForm form, Run run) {
    Derivatives derivatives = derivativesOf(form, run);
    Iterate start = form.start();
    form.bounds.pushInside(start.x, form.isWarm() ? 0 : run.options.get(BarrierOptions.BOUND_PUSH));
    if (!form.begin(start)) {
      return run.failAtStart();
    }
    try {
      return new InexactMethod(form, derivatives, run).iterateFrom(start);
    } catch (OperatorFault fault) {
      return run.fail(Termination.EVALUATION_ERROR, String.valueOf(fault.getMessage()));
    }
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

  private Termination iterateFrom(Iterate start) {
    boolean warm = state.form.isWarm();
    mu = warm ? 0 : run.options.get(BarrierOptions.INITIAL_BARRIER);
    Termination verdict = run.review(start, Step.none(Method.INEXACT, barrier(), penalty));
    if (warm) {
      mu = Centering.warmBarrier(run.errors());
      state.startWarm(start, mu);
    } else {
      state.startCold(start, run.options.get(BarrierOptions.BOUND_PUSH));
    }
    while (verdict == null) {
      mu = Centering.nextBarrier(state, run.tolerances, mu, progress.wasTiny());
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
    double leastShift = damping;
    for (int retry = 0; retry <= (safeguards ? MOST_RETRIES : 0); retry++) {
      StepMeasures measures = computation.compute(mu, penalty, leastShift, step); // Tests I, II
      if (measures == null) {
        return null;
      }
      penalty = computation.tests.penaltyFor(measures, penalty); // (3.7)
      double slope = measures.penaltySlope(penalty, state.violation); // (3.10)
      Move move = search.search(step, new Merit(1, mu, penalty, slope), safeguards); // (3.11)
      if (move != null) {
        damping = safeguards ? dampingAfter(move, measures) : 0;
        return move;
      }
      leastShift = Math.max(RETRY_SHIFT, computation.ladder.shift() / RETRY_SHIFT);
    }
    return null;
  }

  /** After a step that was far too long, returns a shift of the size of its curvature. */
  private double dampingAfter(Move move, StepMeasures measures) {
    double square = Vectors.dot(step.dv, step.dv);
    if (move.length() >= OVERSHOOT * move.longest() || square == 0) {
      return 0;
    }
    return DAMPING * Math.max(computation.ladder.shift(), Math.abs(measures.curvature()) / square);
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
  private @Nullable Termination recover() {
    if (search.endedOnEvaluationError()) {
      return run.failAtEveryTrial();
    }
    boolean feasible = run.tolerances.isFeasible(run.errors()) || state.violation == 0;
    if (!safeguards
        || (feasible && (run.hasSeenAcceptable() || ++freshStarts > MOST_FRESH_STARTS))) {
      return Termination.STALLED;
    }
    Termination verdict = feasible ? null : restoration.restore();
    damping = 0;
    restoration.centre(mu);
    penalty = FIRST_PENALTY;
    progress.reset();
    return verdict;
  }

  private double barrier() {
    return state.sides.count == 0 ? 0 : mu;
  }

  private Step report(Move move) {
    return new Step(
        Method.INEXACT,
        barrier(),
        penalty,
        Vectors.maxNorm(step.dv),
        computation.ladder.shift(),
        move.dualLength(),
        move.length(),
        move.corrected() ? 'C' : ' ',
        move.trials());
  }
}
