package dev.tiller.internal.part.elastic;

import dev.tiller.backend.Inertia;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.part.kkt.ShiftLadder;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * The optimality conditions of a subproblem with a working set held as equalities. An infinite
 * diagonal takes out a held variable or an idle row, so every working set shares one analysis.
 * Dependent rows and flat directions are regularized, and refinement removes the effect.
 */
public final class WorkingSetSystem {
  /** Relative to the typical curvature: above round-off, and small enough to refine away. */
  private static final double REGULARIZATION = 1e-10;

  /**
   * The regularization until refinement first fails to remove it. The zero pivots of a first
   * Hessian, taken without multipliers, would otherwise be delayed until they fill the factors.
   */
  private static final double LOOSE = 1e-7;

  /** The round-off in a reduced cost, relative to its largest term. */
  private static final double DUAL_ACCURACY = 1e-13;

  /** Refinement that is slower than this shows a conflict, not an error. */
  private static final int MOST_REFINEMENTS = 6;

  private final Subproblem problem;
  private final Linearization constraints;
  private final int n;
  private final int m;
  private final Solution factored;
  private final double[] rightSide;
  private final double[] change;
  private final ShiftLadder ladder = new ShiftLadder(ShiftLadder.Pace.FINE);
  private long factoredVersion = -1;
  private double factoredShift;
  private boolean convex;
  private boolean loose = true;

  /** The gradient of the Lagrangian after {@link #solve}: on held variables, their multipliers. */
  final double[] reducedCosts;

  /** {@code A d} after {@link #solve}. */
  final double[] image;

  /** Prepares the systems of a subproblem. */
  public WorkingSetSystem(Subproblem problem) {
    this.problem = problem;
    constraints = problem.constraints;
    n = problem.n;
    m = problem.m;
    factored = new Solution(n, m);
    rightSide = new double[n + m];
    change = new double[n + m];
    reducedCosts = new double[n];
    image = new double[m];
  }

  /** Factors, unless already done; false if the model curves downwards on the working set. */
  boolean factor(Solution set) {
    if (factoredVersion == problem.version()
        && factoredShift == problem.shift
        && !problem.system.hasInertiaChanged()
        && factored.hasWorkingSetOf(set)) {
      return convex;
    }
    boolean linear = problem.kind != Subproblem.Kind.QUADRATIC;
    double first = loose ? LOOSE : linear ? REGULARIZATION : 0;
    Inertia inertia = factor(set, first);
    if (first == 0 && (inertia.singular() || inertia.negative() < m)) {
      inertia = factor(set, REGULARIZATION);
    }
    factored.setWorkingSet(set);
    factoredVersion = problem.version();
    factoredShift = problem.shift;
    convex = linear || inertia.positive() >= n;
    return convex;
  }

  /**
   * Factors with the least shift, from a given one and within a factor, that makes the model convex
   * on the working set. The shift becomes the subproblem's.
   *
   * @return false if no shift helps
   */
  public boolean convexify(Solution set, double leastShift) {
    problem.shift = leastShift;
    while (!factor(set)) {
      problem.shift = ladder.above(problem.shift);
      if (problem.shift > ShiftLadder.GREATEST) {
        return false;
      }
    }
    if (problem.shift > leastShift) {
      ladder.served(problem.shift);
    }
    return true;
  }

  /** Drops the regularization that a run starts with; false if there is none to drop. */
  public boolean tighten() {
    boolean wasLoose = loose;
    loose = false;
    factoredVersion = wasLoose ? -1 : factoredVersion;
    return wasLoose;
  }

  private Inertia factor(Solution set, double regularization) {
    double[] diagonal = problem.system.diagonal;
    double curvature = problem.typicalCurvature();
    for (int j = 0; j < n; j++) {
      boolean held = set.variables[j].isHeld();
      diagonal[j] = held ? Double.POSITIVE_INFINITY : regularization * curvature;
    }
    for (int i = 0; i < m; i++) {
      double size = constraints.rowSize[i] > 0 ? constraints.rowSize[i] : 1;
      boolean held = set.rows[i].isHeld();
      diagonal[n + i] = held ? regularization * size * size / curvature : Double.POSITIVE_INFINITY;
    }
    return problem.factor(problem.shift);
  }

  /**
   * Moves a step and its multipliers to the nearest stationary point on their factored working set.
   *
   * @return false if there is none; the solution then lies far along the direction of the conflict
   */
  public boolean solve(Solution solution) {
    imposeWorkingSet(solution);
    double error = residual(solution);
    for (int pass = 0; pass < MOST_REFINEMENTS && problem.system.solve(rightSide, change); pass++) {
      for (int j = 0; j < n; j++) {
        solution.d[j] += solution.variables[j].isHeld() ? 0 : change[j];
      }
      for (int i = 0; i < m; i++) {
        solution.y[i] += solution.rows[i].isHeld() ? change[n + i] : 0;
      }
      double before = error;
      error = residual(solution);
      if (error <= 1 || (pass > 0 && !(error < before / 2))) {
        break;
      }
    }
    return error <= 10; // the tolerances are estimates, good to a digit
  }

  /**
   * Writes the step, shortest in the model's metric, that changes each held row by a given amount
   * and moves no held variable. It uses the last factorization.
   *
   * @return false, with a zero step, if that was not of a working set or gives no finite step
   */
  public boolean shiftRows(double[] amounts, double[] result) {
    Arrays.fill(rightSide, 0, n, 0);
    for (int i = 0; i < m; i++) {
      rightSide[n + i] = factored.rows[i].isHeld() ? amounts[i] : 0;
    }
    boolean solved =
        factoredVersion == problem.version() && problem.system.solve(rightSide, change);
    for (int j = 0; j < n; j++) {
      result[j] = solved && !factored.variables[j].isHeld() ? change[j] : 0;
    }
    return solved;
  }

  private void imposeWorkingSet(Solution solution) {
    for (int j = 0; j < n; j++) {
      if (solution.variables[j].isHeld()) {
        solution.d[j] = limit(problem.box, j, solution.variables[j]);
      }
    }
    for (int i = 0; i < m; i++) {
      solution.y[i] =
          switch (solution.rows[i]) {
            case BELOW -> -problem.penalty;
            case ABOVE -> problem.penalty;
            case INSIDE -> 0;
            case LOWER, UPPER -> solution.y[i];
          };
    }
  }

  /** Fills in the right side, and returns its largest entry as a multiple of its tolerance. */
  private double residual(Solution solution) {
    problem.lagrangianGradient(solution.d, solution.y, reducedCosts);
    constraints.times(solution.d, image);
    for (int j = 0; j < n; j++) {
      rightSide[j] = solution.variables[j].isHeld() ? 0 : -reducedCosts[j];
    }
    double error = Vectors.maxNorm(rightSide, 0, n) / dualTolerance(solution);
    double length = Vectors.maxNorm(solution.d);
    for (int i = 0; i < m; i++) {
      Activity row = solution.rows[i];
      rightSide[n + i] = row.isHeld() ? limit(constraints.rows, i, row) - image[i] : 0;
      if (rightSide[n + i] != 0) {
        double tolerance = constraints.tolerance(i, solution.d, length);
        error = Math.max(error, Math.abs(rightSide[n + i]) / tolerance);
      }
    }
    return error;
  }

  /** Returns the error to expect in a reduced cost. */
  double dualTolerance(Solution solution) {
    return DUAL_ACCURACY * problem.dualSize(solution.d, solution.y) + Double.MIN_NORMAL;
  }

  /** Returns the limit at which an entry is held. */
  public static double limit(Box box, int k, Activity activity) {
    return activity == Activity.LOWER ? box.lower[k] : box.upper[k];
  }
}
