package dev.tiller.internal.form;

import dev.tiller.internal.model.difference.DifferencedProblem;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Count;
import dev.tiller.solve.Phase;
import java.util.Arrays;

/** The standard form of a problem whose derivatives are sparse matrices. */
public final class SparseForm extends StandardForm {
  /** The pattern of {@link Iterate#jacobian}. */
  public final RowPattern jacobian;

  private final Problem problem;
  private final HessianSource hessianSource;
  private final DerivativePatterns patterns;
  private final double[] userGradient;
  private final double[] userJacobian;
  private final double[] userWeights;
  private double[] userHessian = new double[0];

  /** Builds the form of a problem that has a Hessian, and checks the Jacobian's pattern. */
  public SparseForm(Problem problem, Reduction reduction, boolean scaling, Meter meter) {
    this(
        new DerivativePatterns(problem, reduction), reduction, HessianSource.EXACT, scaling, meter);
  }

  /** Builds the form on patterns that serve the reduction. */
  public SparseForm(
      DerivativePatterns patterns,
      Reduction reduction,
      HessianSource hessianSource,
      boolean scaling,
      Meter meter) {
    super(patterns.problem, reduction, scaling, meter);
    this.patterns = patterns;
    this.hessianSource = hessianSource;
    problem = patterns.problem;
    jacobian = patterns.jacobian;
    userGradient = new double[reduction.variables.size()];
    userWeights = new double[reduction.constraints.size()];
    userJacobian = new double[patterns.userJacobian.size()];
  }

  /** Returns where the methods are to get their Hessian. */
  public HessianSource hessianSource() {
    return hessianSource;
  }

  /** Returns the pattern of the Hessian's lower triangle, which is read on first use. */
  public RowPattern hessianPattern() {
    long started = System.nanoTime();
    RowPattern pattern = patterns.hessian();
    if (userHessian.length != patterns.userHessianSize()) {
      userHessian = new double[patterns.userHessianSize()];
    }
    meter.charge(Phase.SETUP, started);
    return pattern;
  }

  @Override
  public boolean differentiate(Iterate point) {
    long started = System.nanoTime();
    double[] x = expand(point.x);
    problem.gradient(x, userGradient);
    problem.jacobian(x, userJacobian);
    double factor = objectiveFactor();
    for (int j = 0; j < n; j++) {
      point.gradient[j] = factor * userGradient[reduction.keptVariables[j]];
    }
    jacobian.gather(userJacobian, point.jacobian);
    scaleJacobian(point, rowScale);
    meter.add(Count.GRADIENT_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);

    int bad = Vectors.firstNotFinite(point.gradient);
    if (bad >= 0) {
      return fail(
          "the objective's derivative by " + variableName(bad) + " is " + point.gradient[bad]);
    }
    bad = Vectors.firstNotFinite(point.jacobian);
    return bad < 0
        || fail(
            "the derivative of constraint "
                + constraintName(jacobian.rowOf(bad))
                + " by "
                + variableName(jacobian.column[bad])
                + " is "
                + point.jacobian[bad]);
  }

  /**
   * Writes the Hessian of {@code objectiveWeight f + y'c} at x into the first places of an array,
   * in the order of {@link #hessianPattern}; false if an entry is not finite.
   */
  public boolean hessian(double[] x, double objectiveWeight, double[] y, double[] values) {
    RowPattern pattern = hessianPattern();
    long started = System.nanoTime();
    for (int i = 0; i < m; i++) {
      userWeights[reduction.keptConstraints[i]] = rowScale[i] * y[i];
    }
    problem.hessian(expand(x), objectiveWeight * objectiveFactor(), userWeights, userHessian);
    pattern.gather(userHessian, values);
    meter.add(Count.HESSIAN_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    for (int k = 0; k < pattern.size(); k++) {
      if (!Double.isFinite(values[k])) {
        return fail(
            "the second derivative by "
                + variableName(pattern.rowOf(k))
                + " and "
                + variableName(pattern.column[k])
                + " is "
                + values[k]);
      }
    }
    return true;
  }

  @Override
  public void transposeTimes(Iterate point, double[] y, double[] result) {
    jacobian.transposeTimes(point.jacobian, y, result);
  }

  @Override
  public void rowSizes(Iterate point, double[] result) {
    for (int i = 0; i < m; i++) {
      result[i] = Vectors.maxNorm(point.jacobian, jacobian.start[i], jacobian.start[i + 1]);
    }
  }

  @Override
  protected void scaleJacobian(Iterate point, double[] rowFactors) {
    for (int i = 0; i < m; i++) {
      if (rowFactors[i] != 1) {
        for (int p = jacobian.start[i]; p < jacobian.start[i + 1]; p++) {
          point.jacobian[p] *= rowFactors[i];
        }
      }
    }
  }

  @Override
  protected void differentiateOriginal(FirstOrderData data) {
    problem.gradient(data.x, data.gradient);
    problem.jacobian(data.x, userJacobian);
    Arrays.fill(data.pull, 0);
    for (int k = 0; k < userJacobian.length; k++) {
      int i = patterns.userJacobian.row(k);
      if (data.y[i] != 0) {
        data.pull[patterns.userJacobian.column(k)] += data.y[i] * userJacobian[k];
      }
    }
    addUncertainty(data);
    // Row sizes count repeated positions once, summed, so they come from the merged pattern.
    double[] merged = new double[jacobian.size()];
    jacobian.gather(userJacobian, merged);
    for (int i = 0; i < m; i++) {
      data.rowSizes[reduction.keptConstraints[i]] =
          Vectors.maxNorm(merged, jacobian.start[i], jacobian.start[i + 1]);
    }
  }

  /** What finite differences cannot resolve counts against the point. */
  private void addUncertainty(FirstOrderData data) {
    Problem given = problem instanceof BoundsAsConstraints wrapper ? wrapper.original() : problem;
    if (given instanceof DifferencedProblem differenced) {
      double[] errors = differenced.uncertainty(data.y);
      for (int j : reduction.keptVariables) {
        data.pull[j] += Math.copySign(errors[j], sign() * data.gradient[j] + data.pull[j]);
      }
    }
  }

  @Override
  protected int jacobianSize() {
    return jacobian.size();
  }
}
