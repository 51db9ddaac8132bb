package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.kkt.ShiftLadder;

/**
 * The convexification behind the paper's tables: a Hessian that is not positive definite is shifted
 * until its least eigenvalue is 1. That eigenvalue comes from bisection on the inertia, at some
 * fifty factorizations an iteration.
 */
final class EigenvalueShift {
  /** An eigenvalue up to this counts as zero. */
  private static final double ZERO = 1e-12;

  /** Enough for the digits that the tables print. */
  private static final int BISECTIONS = 45;

  private EigenvalueShift() {}

  static double of(Subproblem problem) {
    if (problem.isPositiveDefinite(-ZERO)) {
      return 0;
    }
    double enough = 1;
    while (enough < ShiftLadder.GREATEST && !problem.isPositiveDefinite(enough)) {
      enough *= 2;
    }
    double tooLittle = 0;
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = (tooLittle + enough) / 2;
      if (problem.isPositiveDefinite(middle)) {
        enough = middle;
      } else {
        tooLittle = middle;
      }
    }
    return 1 + tooLittle;
  }
}
