package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Restarted flexible GMRES (Saad 1993). The preconditioner acts on the right, so the true residual
 * is what falls, and it may change from step to step. Two vectors a step are allocated on first use
 * and kept.
 */
public final class Gmres extends KrylovSolver {
  /** A vector that projection shrinks below this fraction has lost digits: project it again. */
  private static final double REPROJECT = 0.1;

  private final Backend backend;
  private final int restart;
  private final Vector start;
  private final List<Vector> basis = new ArrayList<>();
  private final List<Vector> directions = new ArrayList<>();

  /** The columns of the Hessenberg matrix, rotated to upper triangular form. */
  private final List<double[]> triangle = new ArrayList<>();

  private final double[] cosines;
  private final double[] sines;
  private final double[] rotatedSide;
  private final double[] work;
  private int size;

  /** Prepares for systems of one order, with at most {@code restart} steps a cycle. */
  public Gmres(Backend backend, int order, int restart) {
    super(backend, order, Integer.MAX_VALUE);
    this.backend = backend;
    this.restart = Math.min(restart, order);
    start = backend.vector(order);
    basis.add(backend.vector(order));
    cosines = new double[this.restart];
    sines = new double[this.restart];
    rotatedSide = new double[this.restart + 1];
    work = new double[this.restart];
  }

  @Override
  @Nullable Outcome begin(double residualNorm) {
    size = 0;
    start.set(solution);
    basis.get(0).set(residual);
    basis.get(0).scale(1 / residualNorm);
    rotatedSide[0] = residualNorm;
    return null;
  }

  @Override
  @Nullable Outcome step() {
    int j = size;
    if (j == directions.size()) {
      directions.add(backend.vector(start.size()));
      basis.add(backend.vector(start.size()));
      triangle.add(new double[j + 1]);
    }
    Vector next = basis.get(j + 1);
    preconditioner.apply(basis.get(j), directions.get(j));
    matrix.apply(directions.get(j), next);
    double length = next.norm();
    if (!Double.isFinite(length)) {
      return Outcome.NOT_FINITE;
    }
    double[] column = triangle.get(j);
    double below = orthogonalize(next, length, column);
    for (int i = 0; i < j; i++) {
      double upper = column[i];
      column[i] = cosines[i] * upper + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * upper;
    }
    double pivot = Math.hypot(column[j], below);
    if (pivot <= ROUND_OFF * length) {
      return Outcome.BREAKDOWN;
    }
    cosines[j] = column[j] / pivot;
    sines[j] = below / pivot;
    column[j] = pivot;
    rotatedSide[j + 1] = -sines[j] * rotatedSide[j];
    rotatedSide[j] *= cosines[j];
    size++;

    boolean exhausted = below <= ROUND_OFF * length;
    next.scale(exhausted ? 0 : 1 / below);
    rotateResidual(cosines[j], sines[j], rotatedSide[j + 1], next);
    formSolution();
    return exhausted || size == restart ? Outcome.STEP_LIMIT : null;
  }

  /**
   * Classical Gram-Schmidt, repeated where needed. Unlike the modified form it takes its inner
   * products together, so a device waits once a pass. Returns the length that remains.
   */
  private double orthogonalize(Vector next, double length, double[] column) {
    List<Vector> earlier = basis.subList(0, column.length);
    double remaining = length;
    for (int pass = 0; pass == 0 || (pass == 1 && remaining < REPROJECT * length); pass++) {
      next.dots(earlier, work);
      for (int i = 0; i < column.length; i++) {
        next.add(-work[i], earlier.get(i));
        column[i] = pass == 0 ? work[i] : column[i] + work[i];
      }
      remaining = next.norm();
    }
    return remaining;
  }

  private void formSolution() {
    System.arraycopy(rotatedSide, 0, work, 0, size);
    solution.set(start);
    for (int j = size - 1; j >= 0; j--) {
      double[] column = triangle.get(j);
      double weight = work[j] / column[j];
      for (int i = 0; i < j; i++) {
        work[i] -= weight * column[i];
      }
      solution.add(weight, directions.get(j));
    }
  }
}
