package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import org.jspecify.annotations.Nullable;

/**
 * MINRES (Paige and Saunders 1975), for a symmetric matrix and a fixed positive definite
 * preconditioner. It minimizes the residual in the preconditioner's norm, in constant memory.
 */
public final class Minres extends KrylovSolver {
  /** Indefinite systems have long plateaus, so only this many idle steps call for a restart. */
  private static final int PATIENCE = 200;

  private final Vector preconditioned;
  private Vector previous;
  private Vector current;
  private Vector next;
  private Vector direction;
  private Vector olderDirection;
  private double coupling;
  private double rotatedSide;
  private double cosine;
  private double sine;
  private double olderCosine;
  private double olderSine;

  /** Prepares for systems of one order. */
  public Minres(Backend backend, int order) {
    super(backend, order, PATIENCE);
    preconditioned = backend.vector(order);
    previous = backend.vector(order);
    current = backend.vector(order);
    next = backend.vector(order);
    direction = backend.vector(order);
    olderDirection = backend.vector(order);
  }

  @Override
  @Nullable Outcome begin(double residualNorm) {
    preconditioner.apply(residual, preconditioned);
    double square = residual.dot(preconditioned);
    if (!(square > 0)) {
      return failure(square, residual);
    }
    rotatedSide = Math.sqrt(square);
    current.set(residual);
    current.scale(1 / rotatedSide);
    preconditioned.scale(1 / rotatedSide);
    previous.clear();
    direction.clear();
    olderDirection.clear();
    coupling = 0;
    cosine = 1;
    sine = 0;
    olderCosine = 1;
    olderSine = 0;
    return null;
  }

  @Override
  @Nullable Outcome step() {
    // One Lanczos step gives the column (coupling, diagonal, below) of the tridiagonal matrix.
    matrix.apply(preconditioned, next);
    next.add(-coupling, previous);
    double diagonal = next.dot(preconditioned);
    next.add(-diagonal, current);

    // The last two rotations act on that column, and the new direction follows from it.
    double above = cosine * olderCosine * coupling + sine * diagonal;
    double onDiagonal = cosine * diagonal - sine * olderCosine * coupling;
    Vector newDirection = olderDirection;
    newDirection.scale(-olderSine * coupling);
    newDirection.add(-above, direction);
    newDirection.add(1, preconditioned);

    preconditioner.apply(next, preconditioned);
    double square = next.dot(preconditioned);
    if (!(square >= 0)) {
      return failure(square, next);
    }
    double below = Math.sqrt(square);
    double noise = ROUND_OFF * (Math.abs(diagonal) + coupling + below);
    double pivot = Math.hypot(onDiagonal, below);
    if (pivot <= noise) {
      return Outcome.BREAKDOWN;
    }
    olderCosine = cosine;
    olderSine = sine;
    cosine = onDiagonal / pivot;
    sine = below / pivot;
    newDirection.scale(1 / pivot);
    solution.add(cosine * rotatedSide, newDirection);
    rotatedSide *= -sine;

    boolean exhausted = below <= noise;
    next.scale(exhausted ? 0 : 1 / below);
    preconditioned.scale(exhausted ? 0 : 1 / below);
    rotateResidual(cosine, sine, rotatedSide, next);
    advance(newDirection, below);
    return exhausted ? Outcome.SOLVED : null;
  }

  /** Says why a vector has no positive length in the preconditioner's norm. */
  private Outcome failure(double square, Vector vector) {
    if (Double.isNaN(square)) {
      return Outcome.NOT_FINITE;
    }
    boolean roundOff = -square <= Math.sqrt(ROUND_OFF) * vector.norm() * preconditioned.norm();
    return roundOff ? Outcome.BREAKDOWN : Outcome.INDEFINITE_PRECONDITIONER;
  }

  private void advance(Vector newDirection, double below) {
    olderDirection = direction;
    direction = newDirection;
    Vector spare = previous;
    previous = current;
    current = next;
    next = spare;
    coupling = below;
  }
}
