package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.EqualityQp;
import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.elastic.WorkingSetSystem;
import dev.tiller.internal.support.work.Vectors;

/**
 * The step of {@code slqp}, section 5.1: the linear program (5.16) gives a working set and a Cauchy
 * step, and the step goes on from there towards the model's minimizer on that working set. The
 * linear program has a radius of its own.
 */
final class SlqpStep implements TrustRegionStep {
  /** The share of the linear model's reduction that the Cauchy step keeps in the quadratic. */
  private static final double CAUCHY_SHARE = 0.1;

  private static final int MOST_HALVINGS = 12;

  private final ElasticSolver solver;
  private final Subproblem model;
  private final EqualityQp equalityQp;
  private final Solution step;
  private final double[] cauchy;
  private double radius;
  private double linearRadius;
  private double cauchyLength;

  SlqpStep(SqpState state) {
    solver =
        new ElasticSolver(
            Subproblem.Kind.LINEAR, ElasticSolver.Curvature.FOLLOW, state.constraints, state.run);
    model = new Subproblem(Subproblem.Kind.QUADRATIC, state.constraints, state.run.backend);
    equalityQp = new EqualityQp(model, state.run);
    step = new Solution(state.form.n, state.form.m);
    cauchy = new double[state.form.n];
  }

  @Override
  public ElasticSolver solver() {
    return solver;
  }

  @Override
  public Subproblem model() {
    return model;
  }

  @Override
  public WorkingSetSystem system() {
    return equalityQp.system();
  }

  @Override
  public double radius() {
    return linearRadius;
  }

  @Override
  public void reset(double newRadius) {
    radius = newRadius;
    linearRadius = newRadius;
  }

  @Override
  public void update() {
    solver.problem.update();
    model.update();
  }

  @Override
  public Solution complete(double penalty) {
    equalityQp.solve(solver.solution, penalty, radius);
    step.set(equalityQp.solution);
    findCauchyStep();
    double[] newton = equalityQp.solution.d;
    double toBeat = model.reduction(cauchy);
    double tau = 1;
    for (int k = 0; k < MOST_HALVINGS; k++, tau /= 2) {
      for (int j = 0; j < cauchy.length; j++) {
        step.d[j] = cauchy[j] + tau * (newton[j] - cauchy[j]);
      }
      model.constraints.bounds.pushInside(step.d, 0);
      if (model.reduction(step.d) >= toBeat) {
        return step;
      }
    }
    Vectors.copy(cauchy, step.d);
    return step;
  }

  private void findCauchyStep() {
    double[] linear = solver.solution.d;
    cauchyLength = Math.min(1, radius / Vectors.maxNorm(linear));
    while (true) {
      for (int j = 0; j < cauchy.length; j++) {
        cauchy[j] = cauchyLength * linear[j];
      }
      double gain = Math.max(0, model.linearReduction(cauchy));
      if (model.curvature(cauchy) / 2 <= (1 - CAUCHY_SHARE) * gain
          || !(cauchyLength > Math.ulp(1.0))) {
        return;
      }
      cauchyLength /= 2;
    }
  }

  @Override
  public void resize(double ratio, boolean accepted) {
    double norm = Vectors.maxNorm(step.d);
    if (!accepted) {
      radius = Math.min(radius, norm) / 2;
      linearRadius = Math.min(Math.max(norm / 2, linearRadius / 10), linearRadius);
      return;
    }
    if (ratio >= 0.3) {
      radius = Math.max(radius, (ratio >= 0.9 ? 7 : 2) * norm);
    }
    double longer = Math.max(norm, Vectors.maxNorm(cauchy));
    if (cauchyLength == 1 && ratio >= 0.9 && longer >= 0.99 * linearRadius) {
      longer *= 2;
    }
    double wanted = Math.max(1.2 * longer, linearRadius / 10);
    linearRadius = Math.min(wanted, cauchyLength == 1 ? 7 * linearRadius : linearRadius);
  }
}
