package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.steering.PenaltySteering.Finding;
import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.part.search.LineSearch;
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

  /** After backtracking by more than this factor, the limit is as many times the step taken. */
  private static final double STEP_GROWTH = 10;

  // A failed search cuts the limit by this factor; a few such cuts reach round-off.
  private static final double FAILURE_CUT = 1e-3;
  private static final int MOST_FAILURES = 4;

  private final SqpState state;
  private final ElasticSolver solver;
  private final PenaltySteering steering;
  private final SqpSearch search;
  private final boolean published;
  private final double[] taken;
  private double radius;
  private double stepLimit = Double.POSITIVE_INFINITY;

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
      stepLimit = Math.min(Math.max(stepLimit, radius), GREATEST_STEP * state.scale());
      steering.solve(stepLimit, published ? EigenvalueShift.of(solver.problem) : 0); // Step 1
      end = state.testWith(solver.solution.y);
      if (end != null) {
        return end;
      }
      Finding finding = steering.steer(Math.min(radius, stepLimit)); // Steps 2 to 5
      if (finding == Finding.INFEASIBLE) {
        return steering.claim();
      }
      if (finding == Finding.STEP) {
        double[] d = solver.solution.d;
        // Negative curvature promises nothing to a short step.
        double promised = Math.min(solver.problem.reduction(d), solver.problem.linearReduction(d));
        Move move = search.search(d, steering.penalty(), Math.max(0, promised)); // Step 6
        failures = move == null ? failures + 1 : 0;
        if (move == null) {
          stepLimit = FAILURE_CUT * Math.max(Vectors.maxNorm(d), LineSearch.NOISE);
          radius = Math.min(radius, stepLimit);
        } else {
          end = accept(move, d); // Steps 7 and 8
        }
      }
    }
    return end == null ? state.run.failToStep(true) : end;
  }

  private @Nullable Outcome accept(Move move, double[] d) {
    double alpha = move.length();
    double norm = Vectors.maxNorm(d);
    double penalty = steering.penalty();
    for (int j = 0; j < d.length; j++) {
      taken[j] = alpha * d[j];
    }
    double ratio = state.reduction(penalty) / solver.problem.reduction(taken);
    double factor = ratio < ETA_1 ? 0.5 : ratio > ETA_2 ? 2 : 1;
    radius = Math.max(LEAST_RADIUS, Math.min(GREATEST_RADIUS, factor * alpha * norm)); // Step 7
    if (!published) {
      double grown = STEP_GROWTH * alpha * norm;
      stepLimit = STEP_GROWTH * alpha < 1 ? grown : Math.max(stepLimit, grown);
    }
    state.advance(solver.solution.y); // Step 8
    double shift = solver.problem.shift();
    char tag = move.corrected() ? 'c' : ' ';
    var step =
        new Step(Method.STEERING, 0, penalty, norm, shift, 1, alpha, tag, search.takeTrials());
    return state.review(step, move, d);
  }
}
