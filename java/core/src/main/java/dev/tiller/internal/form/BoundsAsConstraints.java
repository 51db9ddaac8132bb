package dev.tiller.internal.form;

import dev.tiller.internal.support.forwarding.ForwardingStatement;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A problem whose variable bounds have become constraints after its own, so that a penalty method
 * penalizes them like any other. Fixed variables stay fixed.
 */
public final class BoundsAsConstraints extends ForwardingStatement implements Problem {
  private final Problem problem;
  private final Box variables;
  private final int[] bounded;
  private final SparsePattern pattern;
  private final double[] constraints;
  private final double[] jacobian;

  /** Wraps a problem. */
  public BoundsAsConstraints(Problem problem) {
    super(problem);
    this.problem = problem;
    variables = Box.checked(problem.variableBounds(), "variable", problem::variableName);
    bounded =
        IntStream.range(0, variables.size())
            .filter(j -> !variables.isFree(j) && !variables.isEquality(j))
            .toArray();
    pattern = problem.jacobianPattern();
    constraints = new double[problem.constraintBounds().size()];
    jacobian = new double[pattern.size()];
  }

  /** Returns the problem as the user stated it. */
  public Problem original() {
    return problem;
  }

  /** Returns the number of the problem's own constraints. */
  public int ownConstraints() {
    return constraints.length;
  }

  /** Returns the variable whose bounds a constraint past the problem's own stands for. */
  public int variableOf(int constraint) {
    return bounded[constraint - constraints.length];
  }

  /** Moves a warm start's bound multipliers to the new constraints. */
  public WarmStart extend(WarmStart start) {
    double[] given = start.multipliers();
    double[] z = start.boundMultipliers();
    double[] y = Arrays.copyOf(given, given.length + bounded.length);
    for (int k = 0; k < bounded.length && z.length == variables.size(); k++) {
      y[given.length + k] = z[bounded[k]];
    }
    return WarmStart.of(start.x(), y);
  }

  @Override
  public Bounds variableBounds() {
    double[] lower = variables.lower.clone();
    double[] upper = variables.upper.clone();
    for (int j : bounded) {
      lower[j] = Double.NEGATIVE_INFINITY;
      upper[j] = Double.POSITIVE_INFINITY;
    }
    return Bounds.of(lower, upper);
  }

  @Override
  public Bounds constraintBounds() {
    Bounds own = problem.constraintBounds();
    double[] lower = new double[own.size() + bounded.length];
    double[] upper = new double[lower.length];
    for (int i = 0; i < lower.length; i++) {
      lower[i] = i < own.size() ? own.lower(i) : variables.lower[variableOf(i)];
      upper[i] = i < own.size() ? own.upper(i) : variables.upper[variableOf(i)];
    }
    return Bounds.of(lower, upper);
  }

  @Override
  public void constraints(double[] x, double[] values) {
    problem.constraints(x, constraints);
    System.arraycopy(constraints, 0, values, 0, constraints.length);
    for (int i = constraints.length; i < values.length; i++) {
      values[i] = x[variableOf(i)];
    }
  }

  @Override
  public SparsePattern jacobianPattern() {
    int own = pattern.size();
    int[] rows = new int[own + bounded.length];
    int[] columns = new int[rows.length];
    for (int k = 0; k < rows.length; k++) {
      rows[k] = k < own ? pattern.row(k) : constraints.length + k - own;
      columns[k] = k < own ? pattern.column(k) : bounded[k - own];
    }
    return SparsePattern.of(rows, columns);
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    problem.jacobian(x, jacobian);
    System.arraycopy(jacobian, 0, values, 0, jacobian.length);
    Arrays.fill(values, jacobian.length, values.length, 1);
  }

  @Override
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    System.arraycopy(weights, 0, constraints, 0, constraints.length);
    problem.hessian(x, objectiveWeight, constraints, values);
  }

  @Override
  public String constraintName(int index) {
    return index < constraints.length
        ? problem.constraintName(index)
        : "bounds of " + problem.variableName(variableOf(index));
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    problem.gradient(x, gradient);
  }

  @Override
  public SparsePattern hessianPattern() {
    return problem.hessianPattern();
  }
}
