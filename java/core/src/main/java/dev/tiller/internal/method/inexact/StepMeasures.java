package dev.tiller.internal.method.inexact;

/**
 * What the tests need to know of a trial step (d, delta), in the norms of the scaled system.
 *
 * @param dualResidual the norm of rho in (3.2)
 * @param linearResidual the norm of r = c + A d
 * @param slope g'd, for the barrier objective's gradient g
 * @param curvature d'W d
 * @param squaredLength the squared norm of d
 * @param squaredImage the squared norm of A d
 */
record StepMeasures(
    double dualResidual,
    double linearResidual,
    double slope,
    double curvature,
    double squaredLength,
    double squaredImage) {
  /** Returns the rise in the objective's model, where negative curvature does not count (2.10). */
  double modelChange() {
    return slope + Math.max(0, curvature) / 2;
  }

  /** Returns the bound (3.10) on the penalty function's derivative. */
  double penaltySlope(double penalty, double violation) {
    return slope - penalty * (violation - linearResidual);
  }
}
