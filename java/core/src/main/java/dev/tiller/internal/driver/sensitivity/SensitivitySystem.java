package dev.tiller.internal.driver.sensitivity;

import dev.tiller.backend.Backend;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.form.BoundsAsConstraints;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.part.hessian.ExactHessian;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.solve.Result;
import dev.tiller.solve.Sensitivity;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * The first-order conditions of a solution, differentiated by a parameter p with the active set
 * held (Fiacco 1976). Over the variables off their bounds and the active constraints,
 *
 * <pre>
 *   [ H  J' ] [ dx/dp ]     [ d(grad L)/dp ]
 *   [ J  0  ] [ dy/dp ] = - [ dc/dp        ].
 * </pre>
 *
 * <p>The method's last matrix is nearly this one, with large diagonals where rows are left out. So
 * its factors serve to refine on the exact equations, and the answer owes nothing to the barrier or
 * to a shift. Where that refinement is slow, the matrix is factored at the solution.
 */
public final class SensitivitySystem {
  /** The residual to reach, relative to the right side. */
  private static final double ACCURACY = 1e-10;

  /** Beyond this residual even fresh factors have failed, and the equations have no solution. */
  private static final double INCONSISTENT = 1e-6;

  private static final int MOST_REFINEMENTS = 30;

  /** Lets dependent active constraints through the factorization; refinement removes it. */
  private static final double REGULARIZATION = 1e-12;

  private final SparseForm form;
  private final KktSystem kkt;
  private final Iterate point;
  private final double[] userX;
  private final double[] userWeights;
  private final int n;

  /** The variables at a bound, then the inactive constraints: their derivatives are zero. */
  private final boolean[] held;

  private boolean factored;
  private boolean fresh;

  /**
   * Linearizes at an optimal result of a form.
   *
   * @param holdsFactors whether the backend's analysis of a pattern comes with earlier factors
   */
  public SensitivitySystem(
      SparseForm form, Result result, Backend backend, Predicate<KktPattern> holdsFactors) {
    this.form = form;
    n = form.n;
    userX = result.x();
    userWeights = Arrays.stream(result.multipliers()).map(y -> -y).toArray();
    point = pointOf(result);
    kkt = new KktSystem(form, new ExactHessian(form), backend);
    if (!form.evaluate(point) || !form.differentiate(point) || !kkt.update(point, 1, point.y)) {
      throw new IllegalStateException("the solution has no sensitivity: " + form.fault());
    }
    var limits = new ActiveLimits(form, point, kkt.hessianSize());
    factored = holdsFactors.test(kkt.pattern());
    if (n > 0 && limits.hasDoubts()) {
      limits.settle(kkt, REGULARIZATION);
      factored = false;
    }
    held = new boolean[n + form.m];
    for (int k = 0; k < held.length; k++) {
      held[k] = k < n ? limits.isActive(k) : !limits.isActive(k);
    }
  }

  private Iterate pointOf(Result result) {
    WarmStart solution = result.asWarmStart();
    if (form.statement() instanceof BoundsAsConstraints penalized) {
      solution = penalized.extend(solution);
    }
    double[] multipliers = solution.multipliers();
    Iterate scaled = form.newIterate();
    Arrays.setAll(scaled.x, j -> userX[form.reduction.keptVariables[j]]);
    Arrays.setAll(
        scaled.y,
        i ->
            -form.objectiveFactor()
                * multipliers[form.reduction.keptConstraints[i]]
                / form.rowScale[i]);
    return scaled;
  }

  /** Returns the derivatives by one parameter. */
  public Sensitivity differentiate(Model model, DifferentiatedModel problem, Parameter parameter) {
    double[] ofGradient = new double[userX.length];
    double[] ofConstraints = new double[userWeights.length];
    problem.parameterDerivatives(
        ModelAccess.index(model, parameter), userX, 1, userWeights, ofGradient, ofConstraints);
    int[] variables = form.reduction.keptVariables;
    int[] rows = form.reduction.keptConstraints;
    double[] rightSide = new double[held.length];
    for (int j = 0; j < n; j++) {
      rightSide[j] = -form.objectiveFactor() * ofGradient[variables[j]];
    }
    // Rows past the problem's own are penalized bounds, which hold no parameter.
    for (int i = 0; i < rows.length && rows[i] < ofConstraints.length; i++) {
      rightSide[n + i] = -form.rowScale[i] * ofConstraints[rows[i]];
    }
    double[] solution = new double[held.length];
    if (!solve(rightSide, solution)) {
      throw new IllegalStateException(
          "the solution has no derivative by "
              + parameter.name()
              + ": its first-order conditions are singular there");
    }
    double[] dx = new double[userX.length];
    double[] dy = new double[userWeights.length];
    for (int j = 0; j < n; j++) {
      dx[variables[j]] = solution[j];
    }
    for (int i = 0; i < rows.length && rows[i] < dy.length; i++) {
      dy[rows[i]] = 0.0 - solution[n + i] * form.rowScale[i] / form.objectiveFactor();
    }
    return new SolutionDerivatives(model, dx, dy);
  }

  private boolean solve(double[] rightSide, double[] solution) {
    if (factored) {
      double error = refine(rightSide, solution);
      if (error <= ACCURACY || fresh) {
        return error <= INCONSISTENT;
      }
    }
    for (int k = 0; k < held.length; k++) {
      kkt.diagonal[k] = held[k] ? Double.POSITIVE_INFINITY : 0;
    }
    factored = false;
    if (n > 0 && kkt.factor(0, 0).singular()) {
      kkt.factor(REGULARIZATION * Math.max(1, kkt.hessianSize()), REGULARIZATION);
    }
    factored = true;
    fresh = true;
    return refine(rightSide, solution) <= INCONSISTENT;
  }

  /** Refines from zero for as long as the residual halves, and returns its relative size. */
  private double refine(double[] rightSide, double[] solution) {
    Arrays.fill(solution, 0);
    double[] residual = new double[held.length];
    double[] correction = new double[held.length];
    double first = residual(rightSide, solution, residual);
    double error = first == 0 ? 0 : 1;
    double before = Double.POSITIVE_INFINITY;
    for (int k = 0; k < MOST_REFINEMENTS && error > ACCURACY / 100 && error < before / 2; k++) {
      if (n == 0 || !kkt.solveRoughly(residual, correction)) {
        return Double.POSITIVE_INFINITY;
      }
      for (int p = 0; p < held.length; p++) {
        solution[p] += held[p] ? 0 : correction[p];
      }
      before = k == 0 ? before : error; // the first step may trade one block's error for another's
      error = residual(rightSide, solution, residual) / first;
    }
    return error;
  }

  /** Writes the residual of the equations that are not left out, and returns its max-norm. */
  private double residual(double[] rightSide, double[] solution, double[] residual) {
    double[] pull = new double[n];
    double[] image = new double[form.m];
    kkt.hessianTimes(solution, residual);
    form.transposeTimes(point, Arrays.copyOfRange(solution, n, held.length), pull);
    form.jacobian.times(point.jacobian, solution, image);
    for (int k = 0; k < held.length; k++) {
      residual[k] = held[k] ? 0 : rightSide[k] - (k < n ? residual[k] + pull[k] : image[k - n]);
    }
    return Vectors.maxNorm(residual);
  }
}
