package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.internal.part.krylov.VectorOperator;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/**
 * Turns a preconditioner P, which knows neither slacks nor scaling, into one for the {@link
 * ScaledSystem}: {@code L' P L + E}, where L unscales and eliminates the slacks and E inverts their
 * own block. The result is exact, symmetric or positive definite whenever P is.
 */
final class SlackElimination {
  /** Keeps the inverse finite for a slack far from its bounds. */
  private static final double LEAST_CURVATURE = 1e-100;

  private final int n;
  private final int m;
  private final int[] slackRows;
  private final SparseMatrix fold;
  private final Vector slackInverse;
  private final Vector slackWork;
  private final Vector folded;
  private final Vector solved;

  SlackElimination(Backend backend, int n, int m, int[] slackRows) {
    this.n = n;
    this.m = m;
    this.slackRows = slackRows;
    int slacks = slackRows.length;
    int[] rows = new int[n + slacks + m];
    int[] columns = new int[rows.length];
    Arrays.setAll(rows, k -> k < n ? k : k < n + slacks ? n + slackRows[k - n] : k - slacks);
    Arrays.setAll(columns, k -> k);
    fold = backend.matrix(n + m, rows.length, SparsePattern.of(rows, columns));
    slackInverse = backend.vector(slacks);
    slackWork = backend.vector(slacks);
    folded = backend.vector(n + m);
    solved = backend.vector(n + m);
  }

  /**
   * Prepares the preconditioner of the derivatives, and wraps it.
   *
   * @param scale the scale of x, then of the slacks
   * @param curvature what is added to the Hessian's diagonal, likewise and unscaled
   */
  VectorOperator wrap(
      Derivatives derivatives, double[] scale, double[] curvature, double regularization) {
    int slacks = slackRows.length;
    double[] values = new double[n + slacks + m];
    double[] diagonal = new double[n + m];
    double[] inverses = new double[slacks];
    Arrays.fill(values, 1);
    Arrays.fill(diagonal, regularization);
    for (int j = 0; j < n; j++) {
      values[j] = 1 / scale[j];
      diagonal[j] = curvature[j];
    }
    for (int k = 0; k < slacks; k++) {
      double inverse = 1 / Math.max(LEAST_CURVATURE, curvature[n + k]);
      values[n + k] = inverse / scale[n + k];
      inverses[k] = values[n + k] / scale[n + k];
      diagonal[n + slackRows[k]] += inverse;
    }
    fold.setValues(values);
    slackInverse.read(inverses, 0);
    VectorOperator inner = derivatives.preconditioner(diagonal);
    return (x, result) -> {
      fold.multiply(1, x, 0, folded);
      inner.apply(folded, solved);
      fold.multiplyTransposed(1, solved, 0, result);
      if (slacks > 0) {
        slackWork.setProduct(slackInverse, x.slice(n, slacks));
        result.slice(n, slacks).add(1, slackWork);
      }
    };
  }
}
