package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.elastic.WorkingSetSystem;
import dev.tiller.internal.support.work.Vectors;

/** The step of {@code sl1qp}: a local solution of the quadratic program (5.9), convex or not. */
final class Sl1qpStep extends TrustRegionStep {
  // The textbook's ratios below which the region shrinks, and above which it grows.
  private static final double POOR = 0.25;
  private static final double GOOD = 0.75;

  /** A ratio this near to 1 shows a model that holds well beyond the region. */
  private static final double EXACT = 0.01;

  Sl1qpStep(SqpState state) {
    super(state, Subproblem.Kind.QUADRATIC);
  }

  @Override
  WorkingSetSystem system() {
    return solver.system();
  }

  @Override
  Solution complete(double penalty) {
    return solver.solution;
  }

  @Override
  void resize(double ratio, boolean accepted) {
    double norm = Vectors.maxNorm(solver.solution.d);
    if (!accepted) {
      radius = norm / 3; // more than after a poor step, as each rejection costs a solve
    } else if (ratio < POOR) {
      radius = norm / 2;
    } else if (ratio > GOOD) {
      radius = Math.max(radius, (Math.abs(ratio - 1) < EXACT ? 5 : 2) * norm);
    }
  }
}
