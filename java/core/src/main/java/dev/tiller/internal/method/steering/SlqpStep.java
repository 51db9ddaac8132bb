package dev.tiller.internal.method.steering;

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
final class SlqpStep extends TrustRegionStep {
  /** The share of the linear model's reduction that the Cauchy step keeps in the quadratic. */
  private static final double CAUCHY_SHARE = 0.1;

  /** So near to the Cauchy step, what is left to gain is not worth more products. */
  private static final int MOST_HALVINGS = 12;

  private final EqualityQp equalityQp;
  private final Solution step;
  private final double[] cauchy;
  private double stepRadius;
  private double cauchyLength;

  SlqpStep(SqpState state) {
    super(state, Subproblem.Kind.LINEAR);
    equalityQp = new EqualityQp(model, state.run);
    step = new Solution(state.form.n, state.form.m);
    cauchy = new double[state.form.n];
  }

  @Override
  WorkingSetSystem system() {
    return equalityQp.system();
  }

  @Override
  void reset(double newRadius) {
    stepRadius = newRadius;
    radius = newRadius;
  }

  @Override
  Solution complete(double penalty) {
    equalityQp.solve(solver.solution, penalty, stepRadius);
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
    cauchyLength = Math.min(1, stepRadius / Vectors.maxNorm(linear));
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

  /** The rules and constants of Byrd, Gould, Nocedal and Waltz's SLQP method. */
  @Override
  void resize(double ratio, boolean accepted) {
    double norm = Vectors.maxNorm(step.d);
    if (!accepted) {
      stepRadius = Math.min(stepRadius, norm) / 2;
      radius = Math.min(Math.max(norm / 2, radius / 10), radius);
      return;
    }
    if (ratio >= 0.3) {
      stepRadius = Math.max(stepRadius, (ratio >= 0.9 ? 7 : 2) * norm);
    }
    double longer = Math.max(norm, Vectors.maxNorm(cauchy));
    if (cauchyLength == 1 && ratio >= 0.9 && longer >= 0.99 * radius) {
      longer *= 2;
    }
    double wanted = Math.max(1.2 * longer, radius / 10);
    radius = Math.min(wanted, cauchyLength == 1 ? 7 * radius : radius);
  }
}
