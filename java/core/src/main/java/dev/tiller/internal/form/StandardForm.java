package dev.tiller.internal.form;

import dev.tiller.internal.support.parallel.Passes;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.internal.support.work.Workspace;
import dev.tiller.solve.Count;
import dev.tiller.solve.Phase;

/**
 * The last link of the chain, as the methods see it: minimize f(x) with x in {@link #bounds} and
 * c(x) in {@link #rows}, with no fixed variable and no free row. It counts the evaluations, and
 * names whatever is not finite. Subclasses supply the derivatives.
 */
public abstract class StandardForm {
  public final int n;
  public final int m;
  public final Box bounds;
  public final Box rows;
  public final Stage stage;

  /** The sizes that the user's units have in this form. */
  public final Point floors;

  protected final Meter meter;
  private Passes passes = Passes.ALONE;
  private Workspace workspace = Workspace.NONE;

  private String fault = "";
  private double objectiveFloor = 1;
  private double[] leeway = {};

  /** Builds the form of a stage, in which the user's units have the sizes of {@code floors}. */
  protected StandardForm(Stage stage, Point floors, Meter meter) {
    this.stage = stage;
    this.floors = floors;
    this.meter = meter;
    bounds = stage.variables();
    rows = stage.rows();
    n = bounds.size();
    m = rows.size();
  }

  /** Fills in the gradient and the Jacobian at {@code point.x}; false if one is not finite. */
  public final boolean differentiate(Iterate point) {
    long started = System.nanoTime();
    stage.gradient(point.x, point.gradient);
    meter.add(Count.GRADIENT_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    boolean finite = linearize(point);
    int bad = Vectors.firstNotFinite(point.gradient);
    return bad < 0
        ? finite
        : fail(
            "the objective's derivative by %s is %s"
                .formatted(stage.variableName(bad), point.gradient[bad]));
  }

  /** Takes the Jacobian at {@code point.x}; false if it is not finite. */
  protected abstract boolean linearize(Iterate point);

  /** Writes the transposed Jacobian at a point times y. */
  public abstract void transposeTimes(Iterate point, double[] y, double[] result);

  /** Writes the largest entry of each row of the Jacobian, or zeros if they are unknown. */
  public abstract void rowSizes(Iterate point, double[] result);

  /** Writes the sum over each row of the derivatives' sizes times those of the variables. */
  public abstract void termSizes(Iterate point, double[] variables, double[] result);

  /** Writes the term sizes at a point's own x, and each row's largest term at the floors, or 0. */
  public void measureRows(Iterate point, double[] terms, double[] steepest) {
    termSizes(point, point.x, terms);
  }

  /** Returns an iterate of zeros that must not outlast the solve. */
  public abstract Iterate newIterate();

  /** Fills in the objective and constraints at {@code point.x}; false if one is not finite. */
  public final boolean evaluate(Iterate point) {
    long started = System.nanoTime();
    point.objective = stage.evaluate(point.x, point.constraints);
    meter.add(Count.FUNCTION_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    fault = "";
    if (!Double.isFinite(point.objective)) {
      return fail("the objective is " + point.objective);
    }
    int bad = Vectors.firstNotFinite(point.constraints);
    return bad < 0 || fail("constraint " + stage.rowName(bad) + " is " + point.constraints[bad]);
  }

  /** Returns how loops over this form's vectors are shared among threads. */
  public final Passes passes() {
    return passes;
  }

  /** Returns whether every row is known to be linear. */
  public final boolean isLinear() {
    for (int i = 0; i < m; i++) {
      if (!stage.isLinear(i)) {
        return false;
      }
    }
    return true;
  }

  /** Returns a vector of zeros that must not outlast the solve. */
  public final double[] vector(int size) {
    return workspace.vector(size);
  }

  /** Returns the work space of the solve. */
  public final Workspace workspace() {
    return workspace;
  }

  /** Takes a driver's threads and work space, before any method is made for this form. */
  public final void equip(Passes threads, Workspace vectors) {
    passes = threads;
    workspace = vectors;
  }

  /** Returns the size below which the stopping test does not tell objectives apart. */
  public final double objectiveFloor() {
    return objectiveFloor;
  }

  /** Returns the size in proportion to which a method may widen an inequality; often 0. */
  public final double rowFloor(int row) {
    return leeway.length == 0 ? 0 : leeway[row];
  }

  /** Sets the {@link #objectiveFloor}. */
  public final void resolveObjective(double floor) {
    objectiveFloor = floor;
  }

  /** Sets each {@link #rowFloor}. */
  public final void allowWidening(double[] rowSizes) {
    leeway = rowSizes;
  }

  /** Returns what was not finite at the point last evaluated, or an empty string. */
  public final String fault() {
    return fault;
  }

  /** Records why an evaluation failed, and returns false. */
  protected final boolean fail(String cause) {
    fault = cause;
    return false;
  }
}
