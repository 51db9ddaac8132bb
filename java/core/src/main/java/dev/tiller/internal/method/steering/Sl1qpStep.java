package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.elastic.WorkingSetSystem;
import dev.tiller.internal.support.work.Vectors;

/** The step of {@code sl1qp}: a local solution of the quadratic program (5.9), convex or not. */
final class Sl1qpStep implements TrustRegionStep {
  private static final double POOR = 0.25;
  private static final double GOOD = 0.75;

  private final ElasticSolver solver;
  private double radius;

  Sl1qpStep(SqpState state) {
    solver =
        new ElasticSolver(
            Subproblem.Kind.QUADRATIC,
            ElasticSolver.Curvature.FOLLOW,
            state.constraints,
            state.run);
  }

  @Override
  public ElasticSolver solver() {
    return solver;
  }

  @Override
  public Subproblem model() {
    return solver.problem;
  }

  @Override
  public WorkingSetSystem system() {
    return solver.system();
  }

  @Override
  public double radius() {
    return radius;
  }

  @Override
  public void reset(double newRadius) {
    radius = newRadius;
  }

  @Override
  public void update() {
    solver.problem.update();
  }

  @Override
  public Solution complete(double penalty) {
    return solver.solution;
  }

  @Override
  public void resize(double ratio, boolean accepted) {
    double norm = Vectors.maxNorm(solver.solution.d);
    if (!accepted) {
      radius = norm / 3;
    } else if (ratio < POOR) {
      radius = norm / 2;
    } else if (ratio > GOOD) {
      radius = Math.max(radius, (Math.abs(ratio - 1) < 0.01 ? 5 : 2) * norm);
    }
  }
}
