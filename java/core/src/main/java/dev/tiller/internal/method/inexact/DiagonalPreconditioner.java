package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import dev.tiller.internal.form.RowPattern;

/** Divides by G, and by the diagonal of the Schur complement. It is positive definite. */
final class DiagonalPreconditioner implements MatrixPreconditioner {
  /** Without constraints a tiny entry of G is the truth; with them it would swamp their rows. */
  private static final double LEAST_COUPLED = 1e-4;

  /** Keeps the inverse finite where there is no curvature. */
  private static final double LEAST = 1e-10;

  private final RowPattern pattern;
  private final double[] inverse;
  private final Vector factors;

  DiagonalPreconditioner(RowPattern jacobian, Backend backend) {
    pattern = jacobian;
    inverse = new double[jacobian.columnCount + jacobian.rowCount];
    factors = backend.vector(inverse.length);
  }

  @Override
  public void prepare(double[] jacobian, double[] diagonal) {
    int n = pattern.columnCount;
    double least = pattern.rowCount == 0 ? LEAST : LEAST_COUPLED;
    for (int j = 0; j < n; j++) {
      inverse[j] = 1 / Math.max(least, diagonal[j]);
    }
    for (int i = 0; i < pattern.rowCount; i++) {
      double schur = diagonal[n + i];
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        schur += jacobian[p] * jacobian[p] * inverse[pattern.column[p]];
      }
      inverse[n + i] = 1 / Math.max(LEAST, schur);
    }
    factors.read(inverse, 0);
  }

  @Override
  public void apply(Vector x, Vector result) {
    result.setProduct(factors, x);
  }
}
