package dev.tiller.internal.reformulation;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.support.store.Slice;
import dev.tiller.internal.support.store.Subset;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import org.jspecify.annotations.Nullable;

/** The problem that a {@link DiagonalMap} offers. */
abstract class MappedStage implements Stage {
  final Axis variables;
  final Axis rows;
  final double objectiveUnit;

  private final Stage outer;
  private final Box bounds;
  private final Box limits;
  private final double[] outerX;
  private final double[] outerGradient;
  private final double[] outerRows;
  private final double[] outerWeights;

  MappedStage(DiagonalMap map, Stage outer) {
    this.outer = outer;
    variables = map.variables;
    rows = map.rows;
    objectiveUnit = map.objectiveUnit;
    bounds = variables.limitsIn(outer.variables());
    limits = rows.limitsIn(outer.rows());
    outerX = variables.isNeutral() ? map.origin : map.origin.clone();
    outerRows = new double[rows.kept.isWhole() ? 0 : rows.kept.outerSize];
    outerGradient = new double[variables.kept.isWhole() ? 0 : variables.kept.outerSize];
    outerWeights = new double[rows.isNeutral() ? 0 : rows.kept.outerSize];
  }

  final double[] outerX(double[] x) {
    return variables.isNeutral() ? x : variables.scatter(x, variables.unit, 1, outerX);
  }

  final double[] outerWeights(double[] y) {
    return rows.isNeutral() ? y : rows.scatter(y, rows.inverse, 1, outerWeights);
  }

  @Override
  public final Box variables() {
    return bounds;
  }

  @Override
  public final Box rows() {
    return limits;
  }

  @Override
  public final double evaluate(double[] x, double[] constraints) {
    double[] whole = rows.kept.isWhole() ? constraints : outerRows;
    double objective = outer.evaluate(outerX(x), whole);
    rows.gather(whole, rows.inverse, 1, constraints);
    return objective / objectiveUnit;
  }

  @Override
  public final void gradient(double[] x, double[] gradient) {
    double[] whole = variables.kept.isWhole() ? gradient : outerGradient;
    outer.gradient(outerX(x), whole);
    variables.gather(whole, variables.unit, 1 / objectiveUnit, gradient);
  }

  @Override
  public final boolean isLinear(int row) {
    return outer.isLinear(rows.kept.get(row));
  }

  @Override
  public final String variableName(int variable) {
    return outer.variableName(variables.kept.get(variable));
  }

  @Override
  public final String rowName(int row) {
    return outer.rowName(rows.kept.get(row));
  }

  /** With sparse matrices, which are scaled in place if nothing is dropped. */
  static final class Matrices extends MappedStage implements Stage.Sparse {
    private final Stage.Sparse outer;
    private final RowPattern jacobian;
    private @Nullable RowPattern hessian;
    private double[] outerValues = new double[0];

    Matrices(DiagonalMap map, Stage.Sparse outer) {
      super(map, outer);
      this.outer = outer;
      jacobian = outer.jacobianPattern().select(rows.kept, variables.kept);
    }

    @Override
    public RowPattern jacobianPattern() {
      return jacobian;
    }

    @Override
    public RowPattern hessianPattern() {
      if (hessian == null) {
        hessian = outer.hessianPattern().select(variables.kept, variables.kept);
      }
      return hessian;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
      double[] at = outerX(x);
      if (variables.kept.isWhole() && rows.kept.isWhole()) {
        outer.jacobian(at, values);
        jacobian.scale(values, rows.inverse, variables.unit);
        return;
      }
      Slice whole = outer.lendJacobian(at);
      if (whole == null) {
        outer.jacobian(at, roomFor(outer.jacobianPattern()));
        whole = new Slice(outerValues, 0);
      }
      jacobian.gather(whole, values);
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] y, double[] values) {
      double[] target = variables.kept.isWhole() ? values : roomFor(outer.hessianPattern());
      outer.hessian(outerX(x), objectiveWeight / objectiveUnit, outerWeights(y), target);
      if (!variables.kept.isWhole()) {
        hessianPattern().gather(target, values);
      }
      hessianPattern().scale(values, variables.unit, variables.unit);
    }

    private double[] roomFor(RowPattern pattern) {
      if (outerValues.length < pattern.size()) {
        outerValues = new double[pattern.size()];
      }
      return outerValues;
    }
  }

  /** With operators. */
  static final class Operators extends MappedStage implements Stage.MatrixFree {
    /** The diagonal entry by which a preconditioner learns that a row is dropped. */
    private static final double DROPPED = 1e20;

    private final Stage.MatrixFree outer;

    /** The variables and then the rows, as a Newton matrix is scaled on both sides. */
    private final Axis both;

    Operators(DiagonalMap map, Stage.MatrixFree outer) {
      super(map, outer);
      this.outer = outer;
      Subset kept = variables.kept.followedBy(rows.kept);
      double[] unit = Vectors.filled(kept.size, 1);
      if (variables.unit != null) {
        System.arraycopy(variables.unit, 0, unit, 0, variables.kept.size);
      }
      if (rows.inverse != null) {
        System.arraycopy(rows.inverse, 0, unit, variables.kept.size, rows.kept.size);
      }
      both = kept.isWhole() ? new Axis(unit) : new Axis(kept);
    }

    @Override
    public JacobianOperator jacobian(double[] x) {
      JacobianOperator given = outer.jacobian(outerX(x));
      return new JacobianOperator(
          wrap(given.forward(), variables, variables.unit, rows, rows.inverse),
          wrap(given.transpose(), rows, rows.inverse, variables, variables.unit));
    }

    @Override
    public LinearOperator hessian(double[] x, double objectiveWeight, double[] y) {
      LinearOperator given =
          outer.hessian(outerX(x), objectiveWeight / objectiveUnit, outerWeights(y));
      return wrap(given, variables, variables.unit, variables, variables.unit);
    }

    @Override
    public boolean isPreconditioned() {
      return outer.isPreconditioned();
    }

    @Override
    public LinearOperator precondition(
        double[] x, double objectiveWeight, double[] y, double[] diagonal) {
      double[] whole = Vectors.filled(both.kept.outerSize, DROPPED);
      both.scatter(diagonal, both.inverse, 1, whole);
      if (both.inverse != null) { // a matrix is scaled on both sides
        both.scatter(whole, both.inverse, 1, whole);
      }
      LinearOperator given =
          outer.precondition(outerX(x), objectiveWeight / objectiveUnit, outerWeights(y), whole);
      return wrap(given, both, both.inverse, both, both.inverse);
    }

    private static LinearOperator wrap(
        LinearOperator given,
        Axis from,
        double @Nullable [] before,
        Axis to,
        double @Nullable [] after) {
      double[] input = new double[from.kept.outerSize];
      double[] output = new double[to.kept.outerSize];
      return (vector, result) -> {
        given.apply(from.scatter(vector, before, 1, input), output);
        to.gather(output, after, 1, result);
      };
    }
  }
}
