package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import org.jspecify.annotations.Nullable;

/**
 * What the Krylov methods share: stopping, restarts and the detection of stagnation. A subclass
 * supplies one step, which takes one product with the matrix and updates both the solution and its
 * residual by recurrence.
 *
 * <p>Recurrences drift in floating point, so each cycle of steps ends with one more product that
 * recomputes the residual. A stop counts only if the test holds for that residual too.
 */
public abstract class KrylovSolver {
  /** A quantity below this fraction of its terms is round-off. */
  static final double ROUND_OFF = 1e-15;

  /** A residual that stays above this fraction of an earlier one has not fallen. */
  private static final double PROGRESS = 0.99;

  final Vector solution;
  final Vector residual;
  VectorOperator matrix = VectorOperator.IDENTITY;
  VectorOperator preconditioner = VectorOperator.IDENTITY;

  private final int patience;
  private int steps;

  /** Allocates for systems of one order; a cycle ends after {@code patience} idle steps. */
  KrylovSolver(Backend backend, int order, int patience) {
    this.patience = patience;
    solution = backend.vector(order);
    residual = backend.vector(order);
  }

  /** Begins a cycle from the current residual, which is not zero; returns a failure, or null. */
  abstract @Nullable Outcome begin(double residualNorm);

  /** Takes one step; returns why the cycle cannot go on, or null. */
  abstract @Nullable Outcome step();

  /**
   * Solves from a zero start, and shows each step to the test.
   *
   * @param preconditioner an approximate inverse of the matrix
   */
  public final Outcome solve(
      VectorOperator matrix,
      VectorOperator preconditioner,
      Vector rightSide,
      int stepLimit,
      StoppingTest test) {
    this.matrix = matrix;
    this.preconditioner = preconditioner;
    steps = 0;
    solution.clear();
    residual.set(rightSide);
    double initial = residual.norm();
    double norm = initial;
    while (Double.isFinite(norm) && norm > ROUND_OFF * initial) {
      double before = norm;
      Outcome ending = cycle(before, stepLimit, test);
      if (ending == Outcome.NOT_FINITE || ending == Outcome.INDEFINITE_PRECONDITIONER) {
        return ending;
      }
      matrix.apply(solution, residual);
      residual.scale(-1);
      residual.add(1, rightSide);
      norm = residual.norm();
      if (!Double.isFinite(norm)) {
        break;
      }
      if (test.stop(solution, residual)) {
        return Outcome.STOPPED;
      }
      if (steps >= stepLimit) {
        return Outcome.STEP_LIMIT;
      }
      if (norm > PROGRESS * before) {
        return ending == Outcome.BREAKDOWN ? ending : Outcome.STAGNATION;
      }
    }
    return Double.isFinite(norm) ? Outcome.SOLVED : Outcome.NOT_FINITE;
  }

  private Outcome cycle(double initial, int stepLimit, StoppingTest test) {
    Outcome ending = begin(initial);
    double least = initial;
    int idle = 0;
    while (ending == null && steps < stepLimit) {
      ending = step();
      steps++;
      double norm = residual.norm();
      if (!Double.isFinite(norm)) {
        return Outcome.NOT_FINITE;
      }
      if (ending == null && (norm <= ROUND_OFF * initial || test.stop(solution, residual))) {
        return Outcome.STOPPED;
      }
      if (norm < PROGRESS * least) {
        least = norm;
        idle = 0;
      } else if (ending == null && ++idle >= patience) {
        return Outcome.STAGNATION;
      }
    }
    return ending == null ? Outcome.STEP_LIMIT : ending;
  }

  /** Returns the last solve's solution, in a vector that the next solve reuses. */
  public final Vector solution() {
    return solution;
  }

  /** Returns the residual of {@link #solution}. */
  public final Vector residual() {
    return residual;
  }

  /** Returns the number of steps in the last solve. */
  public final int steps() {
    return steps;
  }

  /**
   * Updates the residual of a minimum-residual method after a Givens rotation: {@code r = s^2 r + c
   * g v}, where g is the new last entry of the rotated right side and v the new basis vector.
   */
  final void rotateResidual(double cosine, double sine, double last, Vector basisVector) {
    residual.scale(sine * sine);
    residual.add(cosine * last, basisVector);
  }
}
