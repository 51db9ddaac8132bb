package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Vector;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.ShiftLadder;
import dev.tiller.internal.part.krylov.Outcome;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Options;
import org.jspecify.annotations.Nullable;

/**
 * The inner loop of Algorithm 4.1, inside the shift loop of Algorithm 5.3. No inertia is known, so
 * the Hessian is shifted when a Krylov iterate that is accurate enough to use fails both (5.8) and
 * (5.9), or when one Krylov step shows negative curvature along the constraints.
 */
final class StepComputation {
  // The regularization keeps the matrix nonsingular when the constraints are dependent, which no
  // shift can do. It shrinks with the violation and against the multipliers, so that it spoils
  // little of a step's gain.
  private static final double REGULARIZATION_PER_VIOLATION = 1e-6;
  private static final double GREATEST_REGULARIZATION = 1e-8;
  private static final double LEAST_REGULARIZATION = 1e-13;

  /** An iterate that fails the tests calls for a shift once its relative residual is this small. */
  private static final double DECISIVE = 0.1;

  /** A direction is tangential if A shrinks it this much more than it stretches any other. */
  private static final double TANGENTIAL = 1e-3;

  /** A change in the iterate below this fraction of it is round-off. */
  private static final double LEAST_CHANGE = 1e-8;

  /** Theta 1. Table 5.1 has 1, but there the right inertia excuses a flatter step. */
  private static final double LEAST_CURVATURE = 1e-10;

  /** A relative residual at which more Krylov steps will not change the tests' verdict. */
  private static final double EXACT = 1e-10;

  /** A solve that ends above this relative residual suggests a singular matrix. */
  private static final double POOR = 0.5;

  /** If so many shifts do not mend a poor solve, the Hessian was not its cause. */
  private static final int MOST_POOR_SOLVES = 4;

  final TerminationTests tests;

  private final BarrierState state;
  private final KrylovSteps krylov;
  private final ScaledSystem system;
  private final ShiftLadder ladder = new ShiftLadder(ShiftLadder.Pace.COARSE);
  private double shift;
  private boolean concave;
  private double error;
  private double leastCurvature;

  StepComputation(BarrierState state, KrylovSteps krylov, Options options) {
    this.state = state;
    this.krylov = krylov;
    system = krylov.system;
    tests = new TerminationTests(options);
  }

  /** Computes a step of descent for some penalty parameter, or returns null. */
  @Nullable StepMeasures compute(double mu, double penalty, double leastShift, Direction step) {
    system.moveToState(1, mu, regularization());
    error = system.rightSide.norm();
    tests.moveTo(system.primal(system.rightSide).norm(), state.violation);
    // Dividing by the size of x lets the steps of an unbounded problem grow geometrically.
    leastCurvature =
        LEAST_CURVATURE * state.form.objectiveFloor() / Math.max(1, Vectors.maxNorm(state.point.x));
    int poorSolves = 0;
    for (shift = leastShift; shift <= ShiftLadder.GREATEST; shift = ladder.above(shift)) {
      krylov.shiftBy(shift);
      concave = false;
      Outcome outcome = krylov.solve((solution, residual) -> isDecided(residual, penalty));
      StepMeasures measures = krylov.measure();
      if (outcome == Outcome.NOT_FINITE
          || concave
          || !isSafe(measures)
          || !krylov.recover(mu, step)) {
        continue;
      }
      boolean poor = outcome != Outcome.STOPPED && krylov.residualNorm() > POOR * error;
      if (!poor || ++poorSolves > MOST_POOR_SOLVES) {
        ladder.served(shift);
        return isDescent(measures, penalty) ? measures : null;
      }
    }
    return null;
  }

  /** Returns the shift of the last step. */
  double shift() {
    return shift;
  }

  private double regularization() {
    double wanted =
        Math.min(GREATEST_REGULARIZATION, REGULARIZATION_PER_VIOLATION * state.violation);
    return Math.max(LEAST_REGULARIZATION, wanted) / Math.max(1, Vectors.maxNorm(state.point.y));
  }

  /** Returns whether an iterate is acceptable, or calls for a larger shift. */
  private boolean isDecided(Vector residual, double penalty) {
    double norm = residual.norm();
    concave = concave || (norm > EXACT * error && isConcave(krylov.measureChange()));
    if (concave) {
      return true;
    }
    if (!tests.isSmall(norm)) {
      return false;
    }
    StepMeasures measures = krylov.measure();
    if (isSafe(measures)) {
      return tests.accepts(measures, penalty) || norm <= EXACT * error;
    }
    return norm <= DECISIVE * error;
  }

  /**
   * Returns whether a Krylov step went along a direction of negative curvature (5.2). The iterate
   * as a whole can hide one, and then heads for a saddle point.
   */
  private boolean isConcave(StepMeasures change) {
    double length = Math.sqrt(change.squaredLength());
    return change.curvature() < -leastCurvature * change.squaredLength()
        && length > LEAST_CHANGE * krylov.solution().norm()
        && Math.sqrt(change.squaredImage()) <= TANGENTIAL * system.jacobianNorm() * length;
  }

  private boolean isSafe(StepMeasures step) {
    if (TerminationTests.isSafe(step, leastCurvature, 0)) {
      return true; // without the cost of the Jacobian's norm
    }
    double norm = system.jacobianNorm();
    return norm > 0
        && TerminationTests.isSafe(step, leastCurvature, step.squaredImage() / norm / norm);
  }

  private boolean isDescent(StepMeasures step, double penalty) {
    double slope = step.penaltySlope(tests.penaltyFor(step, penalty), state.violation);
    double objective = Math.max(state.form.objectiveFloor(), Math.abs(state.point.objective));
    double rows = Math.max(1, Vectors.maxNorm(state.point.constraints));
    return slope <= LineSearch.NOISE * (objective + penalty * rows);
  }
}
