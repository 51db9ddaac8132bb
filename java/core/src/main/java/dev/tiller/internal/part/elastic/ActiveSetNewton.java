package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.support.work.Vectors;

/**
 * The primal-dual active-set method: Newton's method on a subproblem's semismooth optimality
 * conditions. From a good working set it ends exactly, in a factorization or two. From a poor one
 * it may cycle, so it gives up as soon as it stops gaining.
 */
final class ActiveSetNewton {
  /** How many steps may pass without a new low in the number of misplaced entries. */
  private static final int PATIENCE = 2;

  /** Up to this many surplus rows, the fill is too small to matter. */
  private static final int LEAST_SURPLUS = 50;

  /** A variable may pass its limit by this share of its step, so that round-off cannot cycle. */
  private static final double ACCURACY = 1e-11;

  private final Subproblem problem;
  private final WorkingSetSystem system;
  private final Limits limits;
  private final Solution centre;

  ActiveSetNewton(Subproblem problem, WorkingSetSystem system, Limits limits) {
    this.problem = problem;
    this.system = system;
    this.limits = limits;
    centre = new Solution(problem.n, problem.m);
  }

  /**
   * Iterates from a solution's working set. Where the step or the multipliers are not unique, they
   * stay near the solution's own.
   *
   * @param convexify whether negative curvature raises the subproblem's shift, or ends the attempt
   * @return whether the solution now meets all the optimality conditions
   */
  boolean solve(Solution solution, int mostSteps, boolean convexify) {
    centre.set(solution);
    int fewest = Integer.MAX_VALUE;
    int idle = 0;
    for (int step = 0; step < mostSteps && idle <= PATIENCE; step++) {
      limits.poll();
      if (isOverdetermined(solution)) {
        return false;
      }
      if (!(convexify ? system.convexify(solution, problem.shift) : system.factor(solution))) {
        return false;
      }
      Vectors.copy(centre.d, solution.d);
      Vectors.copy(centre.y, solution.y);
      boolean stationary = system.solve(solution);
      if (problem.provedIndefinite()) {
        continue;
      }
      // The error that a solve may leave must not move an entry.
      double dualTolerance = 10 * system.dualTolerance(solution);
      int misplaced = moveRows(solution, dualTolerance) + moveVariables(solution, dualTolerance);
      if (misplaced == 0 && (stationary || !system.tighten())) {
        problem.box.pushInside(solution.d, 0);
        return stationary;
      }
      idle = misplaced < fewest ? 0 : idle + 1;
      fewest = Math.min(fewest, misplaced);
    }
    return false;
  }

  /** Far more held rows than free variables are a poor guess, and their pivots fill the factors. */
  private boolean isOverdetermined(Solution solution) {
    int surplus = 0;
    for (Activity row : solution.rows) {
      surplus += row.isHeld() ? 1 : 0;
    }
    for (Activity variable : solution.variables) {
      surplus -= variable.isHeld() ? 0 : 1;
    }
    return surplus > Math.max(LEAST_SURPLUS, problem.n);
  }

  private int moveVariables(Solution solution, double dualTolerance) {
    Box box = problem.box;
    // Round-off from the step's largest entry reaches all the others.
    double noise = Math.ulp(1 + 100 * Vectors.maxNorm(solution.d));
    int moved = 0;
    for (int j = 0; j < problem.n; j++) {
      Activity now = solution.variables[j];
      Activity next;
      if (now.isHeld()) {
        double reducedCost =
            now == Activity.LOWER ? system.reducedCosts[j] : -system.reducedCosts[j];
        next = reducedCost < -dualTolerance ? Activity.INSIDE : now;
      } else {
        next = crossed(box, j, solution.d[j], noise + ACCURACY * Math.abs(solution.d[j]));
      }
      solution.variables[j] = next;
      moved += next == now ? 0 : 1;
    }
    return moved;
  }

  private int moveRows(Solution solution, double dualTolerance) {
    Linearization constraints = problem.constraints;
    Box rows = constraints.rows;
    double length = Vectors.maxNorm(solution.d);
    int moved = 0;
    for (int i = 0; i < problem.m; i++) {
      Activity now = solution.rows[i];
      double value = system.image[i];
      double tolerance = now.isHeld() ? 0 : constraints.tolerance(i, solution.d, length);
      Activity next =
          switch (now) {
            case INSIDE -> crossed(rows, i, value, tolerance);
            case BELOW -> value > rows.lower[i] + tolerance ? Activity.LOWER : now;
            case ABOVE -> value < rows.upper[i] - tolerance ? Activity.UPPER : now;
            case LOWER, UPPER -> release(solution, i, dualTolerance);
          };
      solution.rows[i] = next == Activity.UPPER && isEquality(i) ? Activity.LOWER : next;
      moved += next == now ? 0 : 1;
    }
    return moved;
  }

  /**
   * Returns where a held row belongs, and brings a multiplier that is just out of range into it.
   */
  private Activity release(Solution solution, int i, double dualTolerance) {
    Activity now = solution.rows[i];
    double least = now == Activity.LOWER ? -problem.penalty : 0;
    double most = now == Activity.UPPER || isEquality(i) ? problem.penalty : 0;
    double y = solution.y[i];
    solution.y[i] = Math.max(least, Math.min(most, y));
    double size = problem.constraints.rowSize[i];
    if (Math.abs(y - solution.y[i]) * (size > 0 ? size : 1) <= dualTolerance) {
      return now;
    }
    return solution.y[i] == 0 ? Activity.INSIDE : y < 0 ? Activity.BELOW : Activity.ABOVE;
  }

  private boolean isEquality(int i) {
    return problem.constraints.form.rows.isEquality(i);
  }

  private static Activity crossed(Box box, int k, double value, double tolerance) {
    if (value < box.lower[k] - tolerance) {
      return Activity.LOWER;
    }
    return value > box.upper[k] + tolerance ? Activity.UPPER : Activity.INSIDE;
  }
}
