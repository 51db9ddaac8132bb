package dev.tiller.internal.form;

import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.ProblemStatement;
import dev.tiller.problem.Sense;
import dev.tiller.solve.Count;
import dev.tiller.solve.Phase;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The problem as the methods see it: minimize f(x) with x in {@link #bounds} and c(x) in {@link
 * #rows}, with no fixed variable and no free row. The functions are scaled by powers of two, so
 * that unscaling is exact. Subclasses supply the derivatives.
 */
public abstract class StandardForm {
  /** The largest gradient entry that scaling leaves at the start. */
  private static final double LARGEST_GRADIENT = 100;

  private static final double OUTGROWN = 1e6;
  private static final double LEAST_SCALE = 0x1p-27;

  /** How far a warm start moves off a bound at which the functions cannot be differentiated. */
  private static final double WARM_PUSH = 1e-6;

  public final int n;
  public final int m;
  public final Box bounds;

  /** The limits on c(x). {@link #begin} scales them. */
  public final Box rows;

  public final Reduction reduction;

  /** The factor on each constraint. */
  public final double[] rowScale;

  protected final Meter meter;
  private final ProblemStatement problem;
  private final double sign;
  private final double[] userX;
  private final double[] userConstraints;
  private double @Nullable [] restart;
  private final boolean scaled;
  private boolean scalingDue;
  private double objectiveScale = 1;
  private String fault = "";

  /** Builds the form, unscaled until {@link #begin}. */
  protected StandardForm(
      ProblemStatement problem, Reduction reduction, boolean scaling, Meter meter) {
    this.problem = problem;
    this.reduction = reduction;
    this.meter = meter;
    scaled = scaling;
    scalingDue = scaling;
    n = reduction.keptVariables.length;
    m = reduction.keptConstraints.length;
    bounds = reduction.variables.select(reduction.keptVariables);
    rows = reduction.constraints.select(reduction.keptConstraints);
    sign = problem.sense() == Sense.MAXIMIZE ? -1 : 1;
    userX = reduction.start.clone();
    userConstraints = new double[reduction.constraints.size()];
    rowScale = new double[m];
    Arrays.fill(rowScale, 1);
  }

  /** Fills in the gradient and the Jacobian at {@code point.x}; false if one is not finite. */
  public abstract boolean differentiate(Iterate point);

  /** Writes the transposed Jacobian at a point times y. */
  public abstract void transposeTimes(Iterate point, double[] y, double[] result);

  /** Writes the largest entry of each row of the Jacobian, or zeros if they are unknown. */
  public abstract void rowSizes(Iterate point, double[] result);

  /**
   * Fills in the gradient, the pull and the row sizes from the user's own callbacks at {@code
   * data.x}, in the user's own sense and over all the user's variables and constraints.
   */
  protected abstract void differentiateOriginal(FirstOrderData data);

  /** Returns the length of {@link Iterate#jacobian}. */
  protected abstract int jacobianSize();

  /** Returns an iterate of zeros. */
  public final Iterate newIterate() {
    return new Iterate(n, m, jacobianSize());
  }

  /** Returns the user's start, not yet evaluated and perhaps outside the bounds. */
  public final Iterate start() {
    Iterate point = newIterate();
    for (int j = 0; j < n; j++) {
      point.x[j] = restart != null ? restart[j] : reduction.start[reduction.keptVariables[j]];
    }
    return point;
  }

  /** Replaces the user's start, warm or not, with a cold start at a point of this form. */
  public final void restartAt(double[] x) {
    restart = x;
  }

  /** Returns whether the user gave multipliers with the start, and believes it near a solution. */
  public final boolean isWarm() {
    return reduction.warmStart != null && restart == null;
  }

  /**
   * Evaluates and differentiates at a method's first point, chooses the scaling there, and fills in
   * the multipliers of a warm start. Call it before reading {@link #rows}.
   *
   * @return false if something is not finite; {@link #fault} names it
   */
  public final boolean begin(Iterate point) {
    boolean finite = evaluate(point) && differentiate(point);
    if (!finite && isWarm()) {
      bounds.pushInside(point.x, WARM_PUSH);
      finite = evaluate(point) && differentiate(point);
    }
    if (!finite) {
      return false;
    }
    if (scalingDue) {
      scalingDue = false;
      double[] factors = new double[m];
      rowSizes(point, factors);
      for (int i = 0; i < m; i++) {
        factors[i] = scaleFor(factors[i]);
      }
      rescale(point, scaleFor(Vectors.maxNorm(point.gradient)), factors);
    }
    if (reduction.warmStart != null && restart == null) {
      double[] given = reduction.warmStart.multipliers();
      for (int i = 0; i < m; i++) {
        point.y[i] = -objectiveFactor() * given[reduction.keptConstraints[i]] / rowScale[i];
      }
    }
    return true;
  }

  /**
   * Scales the objective down again if its gradient has outgrown the scaling chosen at the start,
   * and says whether it did. Other iterates become stale.
   */
  public final boolean tameObjective(Iterate point) {
    double gradient = Vectors.maxNorm(point.gradient);
    if (!scaled || gradient <= OUTGROWN * LARGEST_GRADIENT) {
      return false;
    }
    double[] ones = new double[m];
    Arrays.fill(ones, 1);
    rescale(point, Math.scalb(1.0, Math.getExponent(LARGEST_GRADIENT / gradient)), ones);
    return true;
  }

  private static double scaleFor(double gradient) {
    return gradient <= LARGEST_GRADIENT
        ? 1
        : Math.max(LEAST_SCALE, Math.scalb(1.0, Math.getExponent(LARGEST_GRADIENT / gradient)));
  }

  /**
   * Multiplies the objective and each constraint by a further power of two, and converts one
   * iterate. Other iterates become stale.
   */
  public final void rescale(Iterate point, double objectiveFactor, double[] rowFactors) {
    objectiveScale *= objectiveFactor;
    point.objective *= objectiveFactor;
    for (int j = 0; j < n; j++) {
      point.gradient[j] *= objectiveFactor;
    }
    for (int i = 0; i < m; i++) {
      rowScale[i] *= rowFactors[i];
      rows.lower[i] *= rowFactors[i];
      rows.upper[i] *= rowFactors[i];
      point.constraints[i] *= rowFactors[i];
      point.y[i] *= objectiveFactor / rowFactors[i];
    }
    scaleJacobian(point, rowFactors);
  }

  /** Multiplies the rows of an iterate's stored Jacobian, if it has one. */
  protected void scaleJacobian(Iterate point, double[] rowFactors) {}

  /** Fills in the objective and constraints at {@code point.x}; false if one is not finite. */
  public final boolean evaluate(Iterate point) {
    long started = System.nanoTime();
    double[] x = expand(point.x);
    double objective = problem.objective(x);
    problem.constraints(x, userConstraints);
    meter.add(Count.FUNCTION_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    point.objective = objectiveFactor() * objective;
    for (int i = 0; i < m; i++) {
      point.constraints[i] = rowScale[i] * userConstraints[reduction.keptConstraints[i]];
    }
    if (!Double.isFinite(objective)) {
      return fail("the objective is " + objective);
    }
    int bad = Vectors.firstNotFinite(point.constraints);
    return bad < 0 || fail("constraint " + constraintName(bad) + " is " + point.constraints[bad]);
  }

  /** Returns the positive factor on the objective. */
  public final double objectiveScale() {
    return objectiveScale;
  }

  /** Returns the factor on the user's objective, which is negative for a maximization. */
  public final double objectiveFactor() {
    return sign * objectiveScale;
  }

  /** Returns 1 for a minimization and -1 for a maximization. */
  public final double sign() {
    return sign;
  }

  /** Returns the problem as the user stated it. */
  public final ProblemStatement statement() {
    return problem;
  }

  /** Returns all the user's variables for the remaining ones, in an array that is reused. */
  public final double[] expand(double[] x) {
    int[] kept = reduction.keptVariables;
    if (n == userX.length) {
      Vectors.copy(x, userX);
    } else {
      for (int j = 0; j < n; j++) {
        userX[kept[j]] = x[j];
      }
    }
    return userX;
  }

  /** Evaluates the user's own problem afresh at a point with unscaled multipliers. */
  public final FirstOrderData evaluateOriginal(double[] x, double[] unscaledY) {
    long started = System.nanoTime();
    var data = new FirstOrderData(userX.length, userConstraints.length);
    Vectors.copy(expand(x), data.x);
    for (int i = 0; i < m; i++) {
      data.y[reduction.keptConstraints[i]] = unscaledY[i];
    }
    data.objective = sign * problem.objective(data.x);
    problem.constraints(data.x, data.constraints);
    differentiateOriginal(data);
    for (int j = 0; j < data.gradient.length; j++) {
      data.gradient[j] *= sign;
    }
    meter.charge(Phase.EVALUATION, started);
    return data;
  }

  /** Returns what was not finite in the last evaluation that failed. */
  public final String fault() {
    return fault;
  }

  /** Records why an evaluation failed, and returns false. */
  protected final boolean fail(String cause) {
    fault = cause;
    return false;
  }

  /** Returns the user's name for a variable of this form. */
  protected final String variableName(int j) {
    return problem.variableName(reduction.keptVariables[j]);
  }

  /** Returns the user's name for a constraint of this form. */
  protected final String constraintName(int i) {
    return problem.constraintName(reduction.keptConstraints[i]);
  }
}
