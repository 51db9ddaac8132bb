package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.expression.NominalSizes;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.problem.Sense;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a presolve leaves, stated as a problem in its own right. Its patterns repeat a position
 * wherever two variables have become one. It owns work space, so it serves one solve.
 */
final class ReducedProblem implements Problem {
  // The range in which a problem may state a nominal size.
  private static final Interval NOMINAL = new Interval(NominalSizes.LEAST, NominalSizes.GREATEST);

  private final UserStage.Matrices user;
  private final DerivativeOrder order;
  private final Columns columns;
  private final int[] rows;
  private final Bounds limits;
  private final double[] start;
  private final Point nominal;
  private final Entries jacobian;
  private @Nullable Entries hessian;

  // The same things in the user's problem.
  private final double[] wholeX;
  private final double[] wholeGradient;
  private final double[] wholeRows;
  private final double[] wholeWeights;

  // The point at which the objective and wholeRows are known, once they are.
  private final double[] evaluatedAt;
  private boolean evaluated;
  private double objective;

  /** The entries of one of the user's matrices that remain, each with its place and factor. */
  private static final class Entries {
    final double[] whole;
    final int[] rows;
    final int[] columns;
    final int[] places;
    final double[] factors;
    int size;

    Entries(RowPattern pattern) {
      whole = new double[pattern.size()];
      rows = new int[whole.length];
      columns = new int[whole.length];
      places = new int[whole.length];
      factors = new double[whole.length];
    }

    void add(int row, int column, int place, double factor) {
      rows[size] = row;
      columns[size] = column;
      places[size] = place;
      factors[size++] = factor;
    }

    SparsePattern pattern() {
      return SparsePattern.of(Arrays.copyOf(rows, size), Arrays.copyOf(columns, size));
    }

    void gather(double[] values) {
      for (int k = 0; k < size; k++) {
        values[k] = whole[places[k]] * factors[k];
      }
    }
  }

  ReducedProblem(
      UserStage.Matrices user,
      DerivativeOrder order,
      Columns columns,
      int[] rows,
      Box limits,
      double[] start) {
    this.user = user;
    this.order = order;
    this.columns = columns;
    this.rows = rows;
    this.start = start;
    this.limits = Bounds.of(kept(limits.lower), kept(limits.upper));
    nominal = user.nominal();
    wholeX = new double[columns.source.length];
    evaluatedAt = new double[start.length];
    wholeGradient = new double[wholeX.length];
    wholeRows = new double[limits.size()];
    wholeWeights = new double[limits.size()];
    RowPattern pattern = user.jacobianPattern();
    jacobian = new Entries(pattern);
    for (int i = 0; i < rows.length; i++) {
      for (int p = pattern.start[rows[i]]; p < pattern.start[rows[i] + 1]; p++) {
        int j = pattern.column[p];
        if (columns.source[j] >= 0) {
          jacobian.add(i, columns.source[j], p, columns.factor[j]);
        }
      }
    }
  }

  /** Returns the entries of the rows that remain. */
  double[] kept(double[] whole) {
    return Arrays.stream(rows).mapToDouble(i -> whole[i]).toArray();
  }

  @Override
  public Bounds variableBounds() {
    return Bounds.of(columns.bounds.lower, columns.bounds.upper);
  }

  @Override
  public Bounds constraintBounds() {
    return limits;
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
    for (int i = 0; i < rows.length; i++) {
      values[i] = wholeRows[rows[i]];
    }
  }

  /** A stage evaluates the objective and the rows together, and a problem is asked for each. */
  private void evaluate(double[] x) {
    if (!evaluated || !Arrays.equals(x, evaluatedAt)) {
      objective = user.sign * user.evaluate(columns.expand(x, wholeX), wholeRows);
      Vectors.copy(x, evaluatedAt);
      evaluated = true;
    }
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    user.gradient(columns.expand(x, wholeX), wholeGradient);
    Arrays.fill(gradient, 0);
    for (int j = 0; j < wholeX.length; j++) {
      if (columns.source[j] >= 0) {
        gradient[columns.source[j]] += user.sign * columns.factor[j] * wholeGradient[j];
      }
    }
  }

  @Override
  public SparsePattern jacobianPattern() {
    return jacobian.pattern();
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    user.jacobian(columns.expand(x, wholeX), jacobian.whole);
    jacobian.gather(values);
  }

  @Override
  public SparsePattern hessianPattern() {
    return hessian().pattern();
  }

  @Override
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    for (int i = 0; i < rows.length; i++) {
      wholeWeights[rows[i]] = weights[i];
    }
    Entries entries = hessian();
    user.hessian(
        columns.expand(x, wholeX), user.sign * objectiveWeight, wholeWeights, entries.whole);
    entries.gather(values);
  }

  private Entries hessian() {
    if (hessian == null) {
      RowPattern pattern = user.hessianPattern();
      hessian = new Entries(pattern);
      for (int i = 0; i < pattern.rowCount; i++) {
        int row = columns.source[i];
        for (int p = pattern.start[i]; p < pattern.start[i + 1] && row >= 0; p++) {
          int j = pattern.column[p];
          int column = columns.source[j];
          if (column >= 0) { // an entry that lands on the diagonal brings its mirror image
            double factor =
                columns.factor[i] * columns.factor[j] * (i != j && row == column ? 2 : 1);
            hessian.add(Math.max(row, column), Math.min(row, column), p, factor);
          }
        }
      }
    }
    return hessian;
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
    Vectors.copy(kept(nominal.constraints()), sizes);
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
