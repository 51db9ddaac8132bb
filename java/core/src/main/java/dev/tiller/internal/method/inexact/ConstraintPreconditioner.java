package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.hessian.ZeroHessian;
import dev.tiller.internal.part.kkt.KktSystem;
import java.util.Arrays;

/**
 * Factors {@code [G, J'; J, -D]} (Keller, Gould and Wathen 2000). The Hessian causes no fill, and
 * the Krylov method has only the null space of J left to search.
 */
final class ConstraintPreconditioner implements MatrixPreconditioner {
  /** Keeps the matrix nonsingular where a variable has no curvature. */
  private static final double LEAST_PRIMAL = 1e-10;

  private final KktSystem system;
  private final int n;
  private final double[] rightSide;
  private final double[] solution;

  ConstraintPreconditioner(SparseForm form, Backend backend) {
    system = new KktSystem(form, new ZeroHessian(), backend);
    n = form.n;
    rightSide = new double[n + form.m];
    solution = new double[n + form.m];
  }

  @Override
  public void prepare(double[] jacobian, double[] diagonal) {
    system.updateWithoutHessian(jacobian);
    for (int k = 0; k < diagonal.length; k++) {
      system.diagonal[k] = k < n ? Math.max(LEAST_PRIMAL, diagonal[k]) : diagonal[k];
    }
    system.factor(0, 0);
  }

  @Override
  public void apply(Vector x, Vector result) {
    x.write(rightSide, 0);
    if (!system.solveRoughly(rightSide, solution)) {
      Arrays.fill(solution, Double.NaN); // which ends the Krylov solve
    }
    result.read(solution, 0);
  }
}
