package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.steering.PenaltySteering.Finding;
import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Method;
import dev.tiller.solve.SteeringOptions;
import org.jspecify.annotations.Nullable;

/** The method {@code steering}: Algorithm I, the line-search penalty SQP method. */
public final class LineSearchSqp implements Minimizer {
  // Section 4.
  private static final double TAU = 0.5;
  private static final double ETA = 1e-4;
  private static final double ETA_1 = 0.25;
  private static final double ETA_2 = 0.75;
  private static final double LEAST_RADIUS = 1e-3;
  private static final double GREATEST_RADIUS = 1e3;

  /** A Hessian that is only semidefinite needs a limit on the step: this many times x at most. */
  private static final double GREATEST_REACH = 1e3;

  private static final double LEAST_LENGTH = 1e-10;
  private static final int MOST_FAILURES = 4;

  private final Search search;
  private final ElasticSolver solver;
  private final PenaltySteering steering;
  private final Correction correction;
  private final boolean published;
  private final double[] taken;
  private double radius;
  private double reach = Double.POSITIVE_INFINITY;
  private char tag;

  /** Prepares a run. */
  public LineSearchSqp(SparseForm form, Run run) {
    search = new Search(form, run);
    solver =
        new ElasticSolver(
            Subproblem.Kind.QUADRATIC, ElasticSolver.Curvature.REMOVE, search.constraints, run);
    steering = new PenaltySteering(search, solver, PenaltySteering.Rule.LINE_SEARCH);
    correction = new Correction(search);
    published = run.options.get(SteeringOptions.AS_PUBLISHED);
    if (published) {
      solver.system().tighten(); // a positive definite Hessian has no zero pivots
    }
    taken = new double[form.n];
    double asked = run.options.get(SteeringOptions.RADIUS);
    radius = asked > 0 ? asked : 1;
  }

  @Override
  public Iterate point() {
    return search.point;
  }

  /** Returns the radius that the next feasibility LP will have. */
  public double radius() {
    return radius;
  }

  @Override
  public void startCold(Iterate point) {
    steering.start(point, false);
  }

  @Override
  public void startWarm(Iterate point, double barrier) {
    steering.start(point, true);
  }

  @Override
  public Outcome iterate() {
    Outcome end = null;
    for (int failures = 0; end == null && failures < MOST_FAILURES; ) {
      solver.problem.update();
      reach = Math.min(Math.max(reach, radius), GREATEST_REACH * search.scale());
      steering.solve(reach, published ? EigenvalueShift.of(solver.problem) : 0); // Step 1
      end = search.testWith(solver.solution.y);
      if (end != null) {
        return end;
      }
      Finding finding = steering.steer(Math.min(radius, reach)); // Steps 2 to 5
      if (finding == Finding.INFEASIBLE) {
        return steering.claim();
      }
      if (finding == Finding.STEP) {
        Step step = backtrack(); // Steps 6 to 8
        failures = step == null ? failures + 1 : 0;
        end = step == null ? null : search.review(step);
      }
    }
    return end == null ? search.run.failToStep(true) : end;
  }

  /**
   * Moves along the step by (2.14); returns null, and limits the next step, if no length serves.
   */
  private @Nullable Step backtrack() {
    double[] d = solver.solution.d;
    double norm = Vectors.maxNorm(d);
    double penalty = steering.penalty();
    // Negative curvature promises nothing to a short step.
    double promised = Math.min(solver.problem.reduction(d), solver.problem.linearReduction(d));
    double noise = search.noise(penalty);
    for (double alpha = 1; alpha >= LEAST_LENGTH; alpha *= TAU) {
      if (!reaches(alpha, ETA * alpha * Math.max(0, promised) - noise)) {
        continue;
      }
      for (int j = 0; j < d.length; j++) {
        taken[j] = alpha * d[j];
      }
      double ratio = search.reduction(penalty) / solver.problem.reduction(taken);
      if (search.advance(solver.solution.y, penalty)) {
        double factor = ratio < ETA_1 ? 0.5 : ratio > ETA_2 ? 2 : 1;
        radius = Math.max(LEAST_RADIUS, Math.min(GREATEST_RADIUS, factor * alpha * norm)); // Step 7
        if (!published) {
          reach = alpha < 0.1 ? 10 * alpha * norm : Math.max(reach, 10 * alpha * norm);
        }
        double shift = solver.problem.shift();
        return new Step(Method.STEERING, 0, penalty, norm, shift, 1, alpha, tag, search.trials());
      }
    }
    Vectors.copy(solver.solution.y, search.point.y);
    reach = Math.max(norm, LEAST_LENGTH) / 1000;
    radius = Math.min(radius, reach);
    return null;
  }

  /** Returns whether the point at a length, corrected if need be, gives the reduction wanted. */
  private boolean reaches(double alpha, double wanted) {
    double[] d = solver.solution.d;
    double penalty = steering.penalty();
    tag = ' ';
    if (!search.evaluate(d, alpha)) {
      return false;
    }
    if (search.reduction(penalty) >= wanted) {
      return true;
    }
    tag = 'c';
    return !published
        && correction.rescues(d, alpha, solver.system(), () -> search.reduction(penalty) >= wanted);
  }
}
