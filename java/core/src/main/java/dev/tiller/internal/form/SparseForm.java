package dev.tiller.internal.form;

import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Count;
import dev.tiller.solve.Phase;

/** The standard form of a problem whose derivatives are sparse matrices. */
public final class SparseForm extends StandardForm {
  /** The pattern of {@link Iterate#jacobian}. */
  public final RowPattern jacobian;

  private final Stage.Sparse derivatives;
  private final HessianSource hessianSource;
  private final boolean hasFixed;

  /** Builds the form of a stage; see {@link StandardForm}. */
  public SparseForm(Stage.Sparse stage, Point floors, HessianSource hessianSource, Meter meter) {
    super(stage, floors, meter);
    this.hessianSource = hessianSource;
    derivatives = stage;
    hasFixed = bounds.hasEquality();
    jacobian = stage.jacobianPattern();
  }

  /** Returns where the methods are to get their Hessian. */
  public HessianSource hessianSource() {
    return hessianSource;
  }

  /** Returns the pattern of the Hessian's lower triangle, which is read on first use. */
  public RowPattern hessianPattern() {
    long started = System.nanoTime();
    RowPattern pattern = derivatives.hessianPattern();
    meter.charge(Phase.SETUP, started);
    return pattern;
  }

  @Override
  protected boolean linearize(Iterate point) {
    if (m == 0) {
      return true;
    }
    long started = System.nanoTime();
    derivatives.jacobian(point.x, point.jacobian);
    meter.charge(Phase.EVALUATION, started);
    int bad = Vectors.firstNotFinite(point.jacobian);
    return bad < 0
        || fail(
            "the derivative of constraint %s by %s is %s"
                .formatted(
                    stage.rowName(jacobian.rowOf(bad)),
                    stage.variableName(jacobian.column[bad]),
                    point.jacobian[bad]));
  }

  /**
   * Writes the Hessian of {@code objectiveWeight f + y'c} at x into the first places of an array,
   * in the order of {@link #hessianPattern}; false if an entry is not finite.
   */
  public boolean hessian(double[] x, double objectiveWeight, double[] y, double[] values) {
    RowPattern pattern = hessianPattern();
    long started = System.nanoTime();
    derivatives.hessian(x, objectiveWeight, y, values);
    meter.add(Count.HESSIAN_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    int k = Vectors.firstNotFinite(values, pattern.size());
    return k < 0
        || fail(
            "the second derivative by %s and %s is %s"
                .formatted(
                    stage.variableName(pattern.rowOf(k)),
                    stage.variableName(pattern.column[k]),
                    values[k]));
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
  public void termSizes(Iterate point, double[] variables, double[] result) {
    for (int i = 0; i < m; i++) {
      result[i] = 0;
      for (int p = jacobian.start[i]; p < jacobian.start[i + 1]; p++) {
        result[i] += Math.abs(point.jacobian[p] * variables[jacobian.column[p]]);
      }
    }
  }

  @Override
  public void measureRows(Iterate point, double[] terms, double[] steepest) {
    passes().run(m, (from, to) -> measureRows(point, terms, steepest, from, to));
  }

  private void measureRows(Iterate point, double[] terms, double[] steepest, int from, int to) {
    int[] start = jacobian.start;
    int[] column = jacobian.column;
    double[] slopes = point.jacobian;
    double[] x = point.x;
    double[] units = floors.x();
    for (int i = from; i < to; i++) {
      double sum = 0;
      long largest = 0; // sizes are in the order of their bits, whose maximum takes no branch
      for (int p = start[i], end = start[i + 1]; p < end; p++) {
        int j = column[p];
        if (!hasFixed
            || !bounds.isEquality(j)) { // a fixed variable's term is a constant, of any slope
          double slope = Math.abs(slopes[p]);
          long excess = Double.doubleToRawLongBits(slope * units[j]) - largest;
          sum += slope * Math.abs(x[j]);
          largest += excess & ~(excess >> (Long.SIZE - 1));
        }
      }
      terms[i] = sum;
      steepest[i] = Double.isNaN(sum) ? 0 : Double.longBitsToDouble(largest);
    }
  }

  @Override
  public Iterate newIterate() {
    return new Iterate(this, jacobian.size());
  }
}
