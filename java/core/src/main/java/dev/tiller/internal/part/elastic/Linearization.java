package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;

/** The constraints and bounds at one point, as limits on a step d and on its image {@code A d}. */
public final class Linearization {
  /** The relative error of a short sum. */
  private static final double ROUND_OFF = 4 * Math.ulp(1.0);

  /** The relative error that a solved subproblem may leave in {@code A d}. */
  private static final double ACCURACY = 1e-10;

  public final int n;
  public final int m;

  /** The limits on {@code A d}. */
  public final Box rows;

  /** The limits that the variables' bounds put on d. */
  public final Box bounds;

  /** The largest entry of each row of A. */
  final double[] rowSize;

  final SparseForm form;
  final Iterate point;

  private final double[] noise;
  private final double[] image;
  private double violation;

  /** Follows an iterate; call {@link #update} whenever it has moved. */
  public Linearization(SparseForm form, Iterate point) {
    this.form = form;
    this.point = point;
    n = form.n;
    m = form.m;
    rows = new Box(new double[m], new double[m]);
    bounds = new Box(new double[n], new double[n]);
    rowSize = new double[m];
    noise = new double[m];
    image = new double[m];
  }

  /** Reads the iterate, which must be evaluated and differentiated. */
  public void update() {
    Vectors.add(form.rows.lower, -1, point.constraints, rows.lower);
    Vectors.add(form.rows.upper, -1, point.constraints, rows.upper);
    Vectors.add(form.bounds.lower, -1, point.x, bounds.lower);
    Vectors.add(form.bounds.upper, -1, point.x, bounds.upper);
    form.rowSizes(point, rowSize);
    for (int i = 0; i < m; i++) {
      noise[i] = ROUND_OFF * (Math.abs(point.constraints[i]) + magnitude(i, point.x));
    }
    violation = form.rows.totalViolation(point.constraints);
  }

  /** Returns the sum of the sizes of the terms in row i of {@code A x}. */
  private double magnitude(int i, double[] x) {
    RowPattern pattern = form.jacobian;
    double sum = 0;
    for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
      sum += Math.abs(point.jacobian[p] * x[pattern.column[p]]);
    }
    return sum;
  }

  /** Writes {@code A d}. */
  public void times(double[] d, double[] result) {
    form.jacobian.times(point.jacobian, d, result);
  }

  /** Returns m(0), the violation at the point. */
  public double violation() {
    return violation;
  }

  /** Returns m(d), the sum of the linearized violations. */
  public double violation(double[] d) {
    times(d, image);
    return rows.totalViolation(image);
  }

  /** Returns whether m(d) = 0, to the accuracy that the data and the step allow. */
  public boolean isSatisfiedBy(double[] d) {
    times(d, image);
    double length = Vectors.maxNorm(d);
    for (int i = 0; i < m; i++) {
      double excess = rows.violation(i, image[i]);
      if (excess != 0 && !(excess <= 10 * tolerance(i, d, length))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the error to expect in row i of {@code A d}, given the max-norm of d. */
  double tolerance(int i, double[] d, double length) {
    return ACCURACY * magnitude(i, d) + noise[i] + ROUND_OFF * rowSize[i] * (1 + 10 * length);
  }

  /** Returns the round-off in the violation: that of the constraints at or beyond a limit. */
  public double violationNoise() {
    double sum = 0;
    for (int i = 0; i < m; i++) {
      sum += rows.lower[i] >= -noise[i] || rows.upper[i] <= noise[i] ? noise[i] : 0;
    }
    return sum;
  }
}
