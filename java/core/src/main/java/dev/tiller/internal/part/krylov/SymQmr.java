package dev.tiller.internal.part.krylov;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import org.jspecify.annotations.Nullable;

/**
 * Symmetric QMR (Freund and Nachtigal 1994), for a symmetric matrix and a fixed symmetric
 * preconditioner, either of which may be indefinite. It smooths the iterates of the conjugate
 * gradient recurrence, in constant memory.
 */
public final class SymQmr extends KrylovSolver {
  /** Indefinite systems have long plateaus, so only this many idle steps call for a restart. */
  private static final int PATIENCE = 200;

  /** The residual of the underlying conjugate gradient iterate. */
  private final Vector rough;

  private final Vector search;
  private final Vector update;
  private final Vector work;
  private double quasiResidual;
  private double theta;

  /** The rough residual times its preconditioned self, at the last step; 0 before the first. */
  private double rho;

  /** Prepares for systems of one order. */
  public SymQmr(Backend backend, int order) {
    super(backend, order, PATIENCE);
    rough = backend.vector(order);
    search = backend.vector(order);
    update = backend.vector(order);
    work = backend.vector(order);
  }

  @Override
  @Nullable Outcome begin(double residualNorm) {
    rough.set(residual);
    search.clear();
    update.clear();
    quasiResidual = residualNorm;
    theta = 0;
    rho = 0;
    return null;
  }

  @Override
  @Nullable Outcome step() {
    preconditioner.apply(rough, work);
    double nextRho = rough.dot(work);
    search.scale(rho == 0 ? 0 : nextRho / rho);
    search.add(1, work);
    rho = nextRho;
    matrix.apply(search, work);
    double curvature = search.dot(work);
    double length = work.norm();
    if (!Double.isFinite(curvature)) {
      return Outcome.NOT_FINITE;
    }
    if (rho == 0 || Math.abs(curvature) <= ROUND_OFF * length * search.norm()) {
      minimizeAlongSearch(length);
      return Outcome.BREAKDOWN;
    }
    double alpha = rho / curvature;
    rough.add(-alpha, work);
    double nextTheta = rough.norm() / quasiResidual;
    double weight = 1 / (1 + nextTheta * nextTheta);
    quasiResidual *= nextTheta * Math.sqrt(weight);
    update.scale(weight * theta * theta);
    update.add(weight * alpha, search);
    theta = nextTheta;
    solution.add(1, update);
    residual.scale(weight * theta * theta);
    residual.add(weight, rough);
    return quasiResidual == 0 ? Outcome.SOLVED : null;
  }

  /**
   * Takes what the last direction offers, so that a restart does not meet the same breakdown. With
   * a constraint preconditioner that direction is often the whole solution.
   */
  private void minimizeAlongSearch(double productLength) {
    if (productLength > 0) {
      double length = residual.dot(work) / productLength / productLength;
      solution.add(length, search);
      residual.add(-length, work);
    }
  }
}
