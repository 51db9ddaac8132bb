package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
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
  private static final double ETA_1 = 0.25;
  private static final double ETA_2 = 0.75;
  private static final double LEAST_RADIUS = 1e-3;
  private static final double GREATEST_RADIUS = 1e3;

  /** A Hessian that is only semidefinite needs a limit on the step: this many times x at most. */
  private static final double GREATEST_STEP = 1e3;

  private final SqpState state;
  private final ElasticSolver solver;
  private final PenaltySteering steering;
  private final SqpSearch search;
  private final StepDamping damping = new StepDamping();
  private final boolean published;
  private final double[] taken;
  private double radius;

  /** Prepares a run. */
  public LineSearchSqp(SparseForm form, Run run) {
    state = new SqpState(form, run);
    solver =
        new ElasticSolver(
            Subproblem.Kind.QUADRATIC, ElasticSolver.Curvature.REMOVE, state.constraints, run);
    steering = new PenaltySteering(state, solver, PenaltySteering.Rule.LINE_SEARCH);
    published = run.options.get(SteeringOptions.AS_PUBLISHED);
    search = new SqpSearch(state, published ? null : solver::system);
    if (published) {
      solver.system().tighten(); // a positive definite Hessian has no zero pivots
    }
    taken = new double[form.n];
    double asked = run.options.get(SteeringOptions.RADIUS);
    radius = asked > 0 ? asked : 1;
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  /** Returns the radius that the next feasibility LP will have. */
  public double radius() {
    return radius;
  }

  @Override
  public void startCold(Iterate point) {
    damping.reset();
    steering.start(point, false);
  }

  @Override
  public void startWarm(Iterate point, double barrier) {
    damping.reset();
    steering.start(point, true);
  }

  @Override
  public Outcome iterate() {
    Outcome end = null;
    while (end == null) {
      solver.problem.update();
      double limit = GREATEST_STEP * state.scale();
      steering.solve(
          limit, published ? EigenvalueShift.of(solver.problem) : damping.shift()); // Step 1
      end = state.testWith(solver.solution.y);
      if (end != null) {
        return end;
      }
      end =
          switch (steering.steer(Math.min(radius, limit))) { // Steps 2 to 5
            case INFEASIBLE -> steering.claim();
            case MOVED -> null;
            case STEP -> takeStep(solver.solution.d); // Steps 6 to 8
          };
    }
    return end;
  }

  private @Nullable Outcome takeStep(double[] d) {
    double penalty = steering.penalty();
    double shift = solver.problem.shift();
    // Negative curvature promises nothing to a short step.
    double promised = Math.min(solver.problem.reduction(d), solver.problem.linearReduction(d));
    Move move = search.search(d, penalty, Math.max(0, promised)); // Step 6
    if (move == null) {
      return !published && damping.retry(shift) ? null : state.run.failToStep(true);
    }
    damping.observe(move.share(), solver.problem.curvature(d) / Vectors.dot(d, d));
    double alpha = move.length();
    double norm = Vectors.maxNorm(d);
    for (int j = 0; j < d.length; j++) {
      taken[j] = alpha * d[j];
    }
    double ratio = state.reduction(penalty) / solver.problem.reduction(taken);
    double factor = ratio < ETA_1 ? 0.5 : ratio > ETA_2 ? 2 : 1;
    radius = Math.max(LEAST_RADIUS, Math.min(GREATEST_RADIUS, factor * alpha * norm)); // Step 7
    state.advance(solver.solution.y); // Step 8
    char tag = move.corrected() ? 'c' : ' ';
    var step =
        new Step(Method.STEERING, 0, penalty, norm, shift, 1, alpha, tag, search.takeTrials());
    return state.review(step, move, d);
  }
}
