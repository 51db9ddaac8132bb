package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Count;
import java.util.Arrays;

/**
 * Solves a sequence of subproblems. Each starts with active-set steps from the last working set,
 * which near a solution costs one factorization. If those do not settle, an interior-point method
 * finds the working set, and active-set steps from there make the answer exact.
 */
public final class ElasticSolver {
  /** What to do about negative curvature. */
  public enum Curvature {
    /** Follow it to a local solution in the box, for a trust region. */
    FOLLOW,
    /** Shift the Hessian until the working set has none, for a line search. */
    REMOVE
  }

  /** Active-set steps from the last working set, at about the cost of one interior-point solve. */
  private static final int WARM_QUADRATIC_STEPS = 12;

  /** Without curvature to guide them, active-set steps settle at once or not at all. */
  private static final int WARM_LINEAR_STEPS = 2;

  /** A working set from the interior point that needs more steps is better left to improve. */
  private static final int FINISHING_STEPS = 3;

  // Bounds on the work for one subproblem, whose last iterate is then the answer.
  private static final int MOST_INTERIOR_STEPS = 100;
  private static final int MOST_CONVEXIFICATIONS = 8;

  /** The interior-point error at the first try to finish, and its fall to the next. */
  private static final double FIRST_FINISH = 1e-3;

  /** Negative curvature is followed for this many interior steps, and then removed. */
  private static final int MOST_SHIFTED_STEPS = 20;

  /** Below this relative error, interior steps gain only round-off. */
  private static final double FINAL_ERROR = 1e-11;

  public final Subproblem problem;

  /** The answer to the last subproblem. */
  public final Solution solution;

  private final Run run;
  private final Curvature curvature;
  private final WorkingSetSystem system;
  private final ActiveSetNewton newton;
  private final InteriorPoint interior;
  private final Solution candidate;
  private boolean started;

  /** Prepares to solve the subproblems of one kind. */
  public ElasticSolver(
      Subproblem.Kind kind, Curvature curvature, Linearization constraints, Run run) {
    this.run = run;
    this.curvature = curvature;
    problem = new Subproblem(kind, constraints, run.backend);
    solution = new Solution(problem.n, problem.m);
    candidate = new Solution(problem.n, problem.m);
    system = new WorkingSetSystem(problem);
    newton = new ActiveSetNewton(problem, system, run.limits);
    interior = new InteriorPoint(problem);
  }

  /** Returns the system on which the working sets are factored. */
  public WorkingSetSystem system() {
    return system;
  }

  /**
   * Solves the subproblem as last updated.
   *
   * @param leastShift a multiple of the identity to add to the Hessian in any case
   */
  public void solve(double penalty, double radius, double leastShift) {
    boolean quadratic = problem.kind == Subproblem.Kind.QUADRATIC;
    run.meter.add(quadratic ? Count.QUADRATIC_PROGRAMS : Count.LINEAR_PROGRAMS, 1);
    problem.pose(penalty, radius);
    if (!started) {
      started = true;
      guessWorkingSet();
    }
    double shift = leastShift;
    for (int round = 0; round < MOST_CONVEXIFICATIONS; round++) {
      if (!solveWarm(shift, quadratic ? WARM_QUADRATIC_STEPS : WARM_LINEAR_STEPS)) {
        solveCold(shift);
      }
      if (descends()) {
        return;
      }
      // A local solution beyond a ridge. The next shift turns the curvature along it upwards.
      double[] d = solution.d;
      shift = 2 * (problem.shift - problem.curvature(d) / Vectors.dot(d, d));
    }
  }

  /** Holds the equalities, and what the point or its multipliers show to be at a limit. */
  private void guessWorkingSet() {
    Linearization constraints = problem.constraints;
    Iterate point = constraints.point;
    for (int i = 0; i < problem.m; i++) {
      double lower = constraints.rows.lower[i];
      double upper = constraints.rows.upper[i];
      if (lower == upper || lower > 0 || (point.y[i] < 0 && Double.isFinite(lower))) {
        solution.rows[i] = Activity.LOWER;
      } else if (upper < 0 || (point.y[i] > 0 && Double.isFinite(upper))) {
        solution.rows[i] = Activity.UPPER;
      }
    }
    double[] costs = new double[problem.n];
    problem.lagrangianGradient(solution.d, point.y, costs);
    for (int j = 0; j < problem.n; j++) {
      if (costs[j] > 0 && constraints.bounds.lower[j] == 0) {
        solution.variables[j] = Activity.LOWER;
      } else if (costs[j] < 0 && constraints.bounds.upper[j] == 0) {
        solution.variables[j] = Activity.UPPER;
      }
    }
  }

  private boolean solveWarm(double shift, int steps) {
    problem.shift = shift;
    Arrays.fill(solution.d, 0);
    Arrays.fill(solution.y, 0);
    return newton.solve(solution, steps, curvature == Curvature.REMOVE);
  }

  private void solveCold(double shift) {
    problem.shift = shift;
    interior.start();
    Arrays.fill(solution.d, 0);
    Arrays.fill(solution.y, 0);
    double nextFinish = FIRST_FINISH;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; k < MOST_INTERIOR_STEPS && least > FINAL_ERROR; k++) {
      run.limits.poll();
      boolean followedEnough = interior.shiftedSteps() >= MOST_SHIFTED_STEPS;
      if (!interior.step(curvature == Curvature.REMOVE || followedEnough)) {
        break;
      }
      double error = interior.error();
      if (error < least || least > FIRST_FINISH) {
        least = error;
        interior.write(solution);
      }
      if (problem.kind == Subproblem.Kind.FEASIBILITY
          && problem.constraints.isSatisfiedBy(solution.d)) {
        Arrays.fill(solution.y, 0); // no violation is less than none
        return;
      }
      if (error <= nextFinish) {
        nextFinish = FIRST_FINISH * error;
        if (finish(shift)) {
          return;
        }
      }
    }
    boolean untried = least > FIRST_FINISH || least < nextFinish / FIRST_FINISH;
    if (untried) {
      finish(shift);
    }
  }

  /**
   * Tries active-set steps from the interior point: first with the least multipliers and shift that
   * will do, since the interior point has more of both than it needs, and then with its own.
   */
  private boolean finish(double leastShift) {
    double interiorShift = problem.shift;
    candidate.set(solution);
    Arrays.fill(candidate.y, 0);
    problem.shift = leastShift;
    boolean exact = newton.solve(candidate, FINISHING_STEPS, curvature == Curvature.REMOVE);
    if (!exact) {
      candidate.set(solution);
      problem.shift = interiorShift;
      exact = newton.solve(candidate, 1, false);
    }
    if (exact) {
      solution.set(candidate);
    }
    return exact;
  }

  /** Returns whether the step reduces the model, and for a line search does so from the outset. */
  private boolean descends() {
    double along = problem.curvature(solution.d);
    if (!(along < 0)) {
      return true;
    }
    double linear = problem.linearReduction(solution.d);
    // The slope must promise a share of what the negative curvature adds to the reduction.
    return linear >= (curvature == Curvature.REMOVE ? -along / 10 : along / 4);
  }
}
