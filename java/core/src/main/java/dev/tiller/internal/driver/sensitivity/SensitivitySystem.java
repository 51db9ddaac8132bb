package dev.tiller.internal.driver.sensitivity;

import dev.tiller.backend.Backend;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.part.hessian.ExactHessian;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.solve.Result;
import dev.tiller.solve.Sensitivity;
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

  private final Chain chain;
  private final double sign;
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
   * Linearizes at an optimal result of the form at the end of a chain.
   *
   * @param holdsFactors whether the backend's analysis of a pattern comes with earlier factors
   */
  public SensitivitySystem(
      UserStage user,
      Chain chain,
      SparseForm form,
      Result result,
      Backend backend,
      Predicate<KktPattern> holdsFactors) {
    this.chain = chain;
    this.form = form;
    sign = user.sign;
    n = form.n;
    userX = result.x();
    userWeights = Arrays.stream(result.multipliers()).map(y -> -user.sign * y).toArray();
    Point solution = chain.forward(user.start(result.asWarmStart()));
    point = form.newIterate();
    Vectors.copy(solution.x(), point.x);
    Vectors.copy(solution.y(), point.y);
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

  /** Returns the derivatives by one parameter. */
  public Sensitivity differentiate(Model model, DifferentiatedModel problem, Parameter parameter) {
    double[] ofGradient = new double[userX.length];
    double[] ofConstraints = new double[userWeights.length];
    problem.parameterDerivatives(
        ModelAccess.index(model, parameter), userX, sign, userWeights, ofGradient, ofConstraints);
    // The links are affine, and a gradient maps as z does.
    Point change =
        chain.forward(
            new Point(
                new double[userX.length],
                ofConstraints,
                0,
                new double[userWeights.length],
                ofGradient));
    double[] rightSide = new double[held.length];
    Arrays.setAll(rightSide, k -> k < n ? -change.z()[k] : -change.constraints()[k - n]);
    double[] solution = new double[held.length];
    if (!solve(rightSide, solution)) {
      throw new IllegalStateException(
          "the solution has no derivative by "
              + parameter.name()
              + ": its first-order conditions are singular there");
    }
    Point moved =
        chain.back(
            Point.of(Arrays.copyOf(solution, n), Arrays.copyOfRange(solution, n, held.length)));
    double[] dx = chain.back(Point.of(new double[n], new double[form.m])).x();
    Vectors.add(moved.x(), -1, dx, dx);
    double[] dy = Arrays.stream(moved.y()).map(y -> 0.0 - sign * y).toArray();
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
    double[] rowTerms = new double[n];
    double[] image = new double[form.m];
    kkt.hessianTimes(solution, residual);
    form.transposeTimes(point, Arrays.copyOfRange(solution, n, held.length), rowTerms);
    form.jacobian.times(point.jacobian, solution, image);
    for (int k = 0; k < held.length; k++) {
      residual[k] = held[k] ? 0 : rightSide[k] - (k < n ? residual[k] + rowTerms[k] : image[k - n]);
    }
    return Vectors.maxNorm(residual);
  }
}
