package dev.tiller.internal.part.elastic;

import dev.tiller.internal.part.kkt.ShiftLadder;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Count;
import java.util.Arrays;

/**
 * Minimizes a quadratic model on the working set of a linear program, roughly within a radius. A
 * shift of the Hessian stands for the radius, as in the Levenberg-Marquardt method.
 */
public final class EqualityQp {
  /** Each shift costs a factorization, and a step that is still too long can be cut back. */
  private static final int MOST_SHIFTS = 6;

  /** A step this many times the radius is short enough to be cut back. */
  private static final double OVERSHOOT = 1.5;

  /** The step and its multipliers, which have the right signs. */
  public final Solution solution;

  private final Subproblem problem;
  private final Run run;
  private final WorkingSetSystem system;
  private final double[] targets;
  private final double[] normal;
  private final double[] tangent;

  /** Prepares the programs of a quadratic model. */
  public EqualityQp(Subproblem problem, Run run) {
    this.problem = problem;
    this.run = run;
    system = new WorkingSetSystem(problem);
    solution = new Solution(problem.n, problem.m);
    targets = new double[problem.m];
    normal = new double[problem.n];
    tangent = new double[problem.n];
  }

  /** Returns the system that holds the working set, factored. */
  public WorkingSetSystem system() {
    return system;
  }

  /** Solves on a linear program's working set, less the sides of its trust region. */
  public void solve(Solution linear, double penalty, double radius) {
    run.meter.add(Count.QUADRATIC_PROGRAMS, 1);
    problem.pose(penalty, Math.max(radius, Vectors.maxNorm(linear.d)));
    solution.setWorkingSet(linear);
    for (int j = 0; j < problem.n; j++) {
      Activity held = linear.variables[j];
      double bound = WorkingSetSystem.limit(problem.constraints.bounds, j, held);
      // Held elsewhere than at its bound, to the program's accuracy, it is at the radius.
      if (!(Math.abs(bound - linear.d[j]) <= 1e-6 * Vectors.maxNorm(linear.d, j, j + 1) + 1e-12)) {
        solution.variables[j] = Activity.INSIDE;
      }
    }
    double shift = 0;
    double length = 0;
    for (int k = 0; k < MOST_SHIFTS && system.convexify(solution, shift); k++) {
      run.limits.poll();
      Arrays.fill(solution.d, 0);
      Arrays.fill(solution.y, 0);
      system.solve(solution);
      length = split();
      if (problem.provedIndefinite()) {
        continue;
      }
      if (!(length > OVERSHOOT * radius)) {
        break;
      }
      // The step falls as the inverse of the curvature along it.
      double curvature = problem.curvature(tangent);
      // With none, the step is as long as the regularization lets it be, which its slope reveals.
      double along =
          (curvature > 0 ? curvature : -problem.slope(tangent)) / Vectors.dot(tangent, tangent);
      shift = problem.shift + Math.max(along, problem.shift / 10) * (length / radius - 1);
      if (!(shift > problem.shift && shift < ShiftLadder.GREATEST)) {
        break;
      }
    }
    double normalShare = Math.min(1, problem.radius() / Vectors.maxNorm(normal));
    double tangentShare = Math.min(1, radius / length);
    for (int j = 0; j < problem.n; j++) {
      solution.d[j] = normalShare * normal[j] + tangentShare * tangent[j];
    }
    if (Vectors.firstNotFinite(solution.d) >= 0 || Vectors.firstNotFinite(solution.y) >= 0) {
      solution.set(linear);
    }
    clipMultipliers();
    system.tighten(); // the next Hessian has multipliers
    problem.shift = 0;
  }

  /**
   * Splits the step into a part that reaches the working set and the rest, whose norm it returns.
   */
  private double split() {
    problem.constraints.times(solution.d, targets);
    for (int j = 0; j < problem.n; j++) {
      tangent[j] = solution.variables[j].isHeld() ? solution.d[j] : 0;
    }
    problem.constraints.times(tangent, system.image);
    Vectors.add(targets, -1, system.image, targets);
    system.shiftRows(targets, normal);
    Vectors.add(normal, 1, tangent, normal);
    Vectors.add(solution.d, -1, normal, tangent);
    return Vectors.maxNorm(tangent);
  }

  private void clipMultipliers() {
    for (int i = 0; i < problem.m; i++) {
      boolean equality = problem.constraints.form.rows.isEquality(i);
      double least = solution.rows[i] == Activity.UPPER ? 0 : -problem.penalty;
      double most = solution.rows[i] == Activity.LOWER && !equality ? 0 : problem.penalty;
      solution.y[i] = Math.max(least, Math.min(most, solution.y[i]));
    }
  }
}
