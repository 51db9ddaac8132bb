package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.expression.NominalSizes;
import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.store.Slice;
import dev.tiller.internal.support.store.StoredByRows;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Sense;
import java.util.Arrays;

/**
 * What a presolve leaves, as a problem in its own right. It owns work space, so it serves one
 * solve.
 */
final class ReducedProblem implements StoredByRows {
  // The range in which a problem may state a nominal size.
  private static final Interval NOMINAL = new Interval(NominalSizes.LEAST, NominalSizes.GREATEST);

  private final UserStage.Matrices user;
  private final DerivativeOrder order;
  private final Reduction reduction;
  private final Columns columns;
  private final int[] rows;
  private final double[] start;
  private final Point nominal;

  // The same things in the user's problem.
  private final double[] wholeX;
  private final double[] wholeRows;
  private final double[] wholeWeights;
  private final double[] wholeGradient;
  private double[] wholeMatrix = {};

  // The point that wholeX stands for, once there is one, and whether the functions are known there.
  private final double[] point;
  private boolean expanded;
  private boolean evaluated;
  private double objective;

  ReducedProblem(
      UserStage.Matrices user, DerivativeOrder order, Reduction reduction, double[] start) {
    this.user = user;
    this.order = order;
    this.reduction = reduction;
    this.start = start;
    columns = reduction.columns;
    rows = reduction.rows;
    nominal = user.nominal();
    point = new double[start.length];
    wholeX = new double[columns.source.length];
    wholeRows = new double[user.rows().size()];
    wholeWeights = new double[wholeRows.length];
    wholeGradient = new double[wholeX.length];
  }

  @Override
  public Ranges variableRanges() {
    return reduction.variableBounds;
  }

  @Override
  public Ranges constraintRanges() {
    return reduction.limits;
  }

  @Override
  public void start(double[] x) {
    Vectors.copy(start, x);
  }

  @Override
  public Sense sense() {
    return user.sign < 0 ? Sense.MAXIMIZE : Sense.MINIMIZE;
  }

  @Override
  public DerivativeOrder derivativeOrder() {
    return order;
  }

  @Override
  public double objective(double[] x) {
    evaluate(x);
    return objective;
  }

  @Override
  public void constraints(double[] x, double[] values) {
    evaluate(x);
    reduction.keep(wholeRows, values);
  }

  /** A stage evaluates the objective and the rows together, and a problem is asked for each. */
  private void evaluate(double[] x) {
    expand(x);
    if (!evaluated) {
      objective = user.sign * user.evaluate(wholeX, wholeRows);
      evaluated = true;
    }
  }

  private double[] expand(double[] x) {
    if (!expanded || !Arrays.equals(x, point)) {
      columns.expand(x, wholeX);
      Vectors.copy(x, point);
      expanded = true;
      evaluated = false;
    }
    return wholeX;
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    user.gradient(expand(x), wholeGradient);
    columns.contractGradient(wholeGradient, user.sign, gradient);
  }

  @Override
  public CompressedRows jacobianRows() {
    return reduction.jacobian.pattern;
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    Slice whole = user.lendJacobian(expand(x));
    if (whole == null) {
      user.jacobian(wholeX, roomFor(user.jacobianPattern()));
      whole = new Slice(wholeMatrix, 0);
    }
    reduction.jacobian.gather(whole.array(), whole.offset(), values);
  }

  @Override
  public CompressedRows hessianRows() {
    return reduction.hessian(user).pattern;
  }

  @Override
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    for (int i = 0; i < rows.length; i++) {
      wholeWeights[rows[i]] = weights[i];
    }
    double[] whole = roomFor(user.hessianPattern());
    user.hessian(expand(x), user.sign * objectiveWeight, wholeWeights, whole);
    reduction.hessian(user).gather(whole, 0, values);
  }

  private double[] roomFor(RowPattern pattern) {
    if (wholeMatrix.length < pattern.size()) {
      wholeMatrix = new double[pattern.size()];
    }
    return wholeMatrix;
  }

  @Override
  public void nominalVariables(double[] sizes) {
    for (int j = 0; j < wholeX.length; j++) {
      int k = columns.source[j];
      if (k >= 0 && nominal.x()[j] > 0 && (sizes[k] == 0 || columns.kept[k] == j)) {
        sizes[k] = NOMINAL.nearest(nominal.x()[j] / Math.abs(columns.factor[j]));
      }
    }
  }

  @Override
  public void nominalConstraints(double[] sizes) {
    reduction.keep(nominal.constraints(), sizes);
  }

  @Override
  public double nominalObjective() {
    return nominal.objective();
  }

  @Override
  public boolean isLinear(int constraint) {
    return user.isLinear(rows[constraint]);
  }

  @Override
  public String variableName(int index) {
    return user.variableName(columns.kept[index]);
  }

  @Override
  public String constraintName(int index) {
    return user.rowName(rows[index]);
  }
}
