package dev.tiller.internal.method.inexact;

import static dev.tiller.internal.part.krylov.Outcome.STOPPED;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.part.barrier.BarrierSearch;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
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
  /** Table 4.1. */
  private static final double FIRST_PENALTY = 1;

  // The parameter falls by this factor a step, to what the multipliers need plus this margin.
  private static final double PENALTY_DECAY = 0.1;
  private static final double LEAST_PENALTY = 1e-4;

  /** A stall at a feasible point is answered with new multipliers, until that has proved vain. */
  private static final int MOST_FRESH_STARTS = 3;

  /** Restoration costs more than a hand-over, so it waits for this many blocked steps in a row. */
  private static final int MOST_BLOCKED_STEPS = 8;

  /** Multipliers that leave a dual residual this many times the gradient are worse than none. */
  private static final double WILD = 1e6;

  /** A correction need only leave much less error than it removes. */
  private static final double CORRECTION_ACCURACY = 1e-2;

  private final Run run;
  private final BarrierState state;
  private final StepComputation computation;
  private final BarrierSearch search;
  private final PenaltyInterval merit = new PenaltyInterval(true);
  private final Restoration restoration;
  private final StallTest stall;
  private final StepDamping damping = new StepDamping();
  private final Direction step;
  private final KrylovSteps krylov;
  private final double[] target;
  private final boolean safeguards;
  private double mu;
  private double penalty = FIRST_PENALTY;
  private int freshStarts;
  private boolean searched;

  /** Prepares the method for a form of either kind. */
  public InexactMethod(StandardForm form, Run run) {
    this.run = run;
    state = new BarrierState(form);
    krylov = new KrylovSteps(new ScaledSystem(state, derivativesOf(form, run), run.backend), run);
    computation = new StepComputation(state, krylov, run.options);
    safeguards = run.options.get(InexactOptions.SAFEGUARDS);
    step = new Direction(state);
    target = new double[form.m];
    search = new BarrierSearch(state, step, merit, this::correct, run.limits);
    restoration = new Restoration(state, krylov, search, merit, step, run);
    stall = new StallTest(run);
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
    damping.reset();
    penalty = FIRST_PENALTY;
    stall.reset();
    search.reset();
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  @Override
  public Outcome iterate() {
    Outcome verdict = null;
    while (verdict == null) {
      mu = Centering.nextBarrier(state, run, mu);
      if (safeguards) {
        moderate();
      }
      searched = false;
      Move move;
      do {
        move = takeStep();
      } while (move == null && searched && safeguards && damping.retry(computation.shift()));
      if (move != null) {
        char tag = move.corrected() ? 'C' : ' ';
        verdict =
            run.review(state.point, search.report(Method.INEXACT, move, computation.shift(), tag));
        stall.observe(move, step.dv, state.v);
      }
      if (verdict == null && (move == null || stall.hasStalled() || (safeguards && isJammed()))) {
        verdict = recover();
      }
    }
    return verdict;
  }

  /** One pass of Algorithm 4.1. */
  private @Nullable Move takeStep() {
    StepMeasures measures = computation.compute(mu, penalty, damping.shift(), step); // Tests I, II
    searched |= measures != null;
    if (measures == null) {
      return null;
    }
    penalty = computation.tests.penaltyFor(measures, penalty); // (3.7)
    merit.fix(penalty, measures.penaltySlope(penalty, state.violation)); // (3.10)
    Move move = search.search(mu, BarrierSearch.Kind.PLAIN); // (3.11)
    if (move != null) {
      search.accept(move, true);
      double curvature = Math.abs(measures.curvature()) / measures.squaredLength();
      damping.observe(safeguards ? move.share() : 1, curvature);
    }
    return move;
  }

  /** Solves again, for the residual and the error that the constraints' curvature left. */
  private boolean correct(double[] error, double length, Direction corrected) {
    if (!safeguards) {
      return false;
    }
    Vectors.add(state.residual, 1 / length, error, target);
    krylov.system.aimAt(target);
    double share = Math.min(1, state.trialViolation / length / krylov.system.rightSide.norm());
    return krylov.solveTo(CORRECTION_ACCURACY * share) == STOPPED && krylov.recover(mu, corrected);
  }

  /** Returns whether the steps seem unable to reach feasibility. */
  private boolean isJammed() {
    return stall.blockedSteps() >= MOST_BLOCKED_STEPS || stall.isViolationStuck();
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
        || (feasible && (run.judge.hasSeenAcceptable() || ++freshStarts > MOST_FRESH_STARTS))) {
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
}
