package dev.tiller.internal.form;

import static dev.tiller.internal.form.DerivativePatterns.required;

import dev.tiller.internal.model.expression.NominalSizes;
import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.store.Slice;
import dev.tiller.internal.support.store.StoredByRows;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.problem.Preconditioner;
import dev.tiller.problem.Problem;
import dev.tiller.problem.ProblemStatement;
import dev.tiller.problem.Sense;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The head of the chain: the user's own problem with the arguments of one solve, checked, and with
 * the objective negated if it is to be maximized.
 */
public abstract class UserStage implements Stage {
  /** 1 for a minimization, -1 for a maximization. */
  public final double sign;

  private final ProblemStatement problem;
  private final Box variables;
  private final Box rows;
  private double @Nullable [] movedStart;

  private UserStage(ProblemStatement problem) {
    this.problem = problem;
    Ranges bounds =
        problem instanceof StoredByRows stored
            ? stored.variableRanges()
            : Ranges.of(required(problem.variableBounds(), "variableBounds"));
    Ranges limits =
        problem instanceof StoredByRows stored
            ? stored.constraintRanges()
            : Ranges.of(required(problem.constraintBounds(), "constraintBounds"));
    variables = Box.checked(bounds, "variable", problem::variableName);
    rows = Box.checked(limits, "constraint", problem::constraintName);
    sign = required(problem.sense(), "sense") == Sense.MAXIMIZE ? -1 : 1;
  }

  /** Returns the warm start if there is one, and otherwise the problem's own start. */
  public final Point start(@Nullable WarmStart warm) {
    double[] x = warm != null ? warm.x() : new double[variables.size()];
    double[] y = warm != null ? warm.multipliers() : new double[rows.size()];
    double[] z = warm != null ? warm.boundMultipliers() : new double[0];
    requireFit(x, y, variables.size(), rows.size());
    if (warm == null && movedStart != null) {
      x = movedStart.clone();
    } else if (warm == null) {
      problem.start(x);
    }
    for (int j = 0; j < x.length; j++) {
      x[j] = Double.isInfinite(x[j]) ? variables.pushInside(j, x[j], 0) : x[j];

      if (!Double.isFinite(x[j])) {
        throw new InvalidProblemException("variable " + variableName(j) + " starts at " + x[j]);
      }
    }
    Vectors.scale(y, -sign);
    Vectors.scale(z, sign);
    return new Point(x, new double[0], 0, y, z);
  }

  /** Replaces the problem's own start, for the rest of this solve. */
  public final void moveStart(double[] x) {
    movedStart = x;
  }

  /** Refuses a warm start of another size than the problem. */
  public static void requireFit(double[] x, double[] y, int variableCount, int rowCount) {
    if (x.length != variableCount || y.length != rowCount) {
      throw new InvalidProblemException(
          "the warm start has %d variables and %d multipliers, but the problem has %d and %d"
              .formatted(x.length, y.length, variableCount, rowCount));
    }
  }

  /** Returns the sizes that the user has prescribed, and zeros for the rest. */
  public final Point nominal() {
    double[] x = new double[variables.size()];
    double[] c = new double[rows.size()];
    problem.nominalVariables(x);
    problem.nominalConstraints(c);
    double[] f = {problem.nominalObjective()};
    if (Vectors.maxNorm(x) != 0 || Vectors.maxNorm(c) != 0 || f[0] != 0) {
      requireSizes(x, j -> "variable " + variableName(j));
      requireSizes(c, i -> "constraint " + rowName(i));
      requireSizes(f, k -> "the objective");
    }
    return Point.ofValues(x, c, f[0]);
  }

  private static void requireSizes(double[] sizes, IntFunction<String> names) {
    for (int k = 0; k < sizes.length; k++) {
      int entry = k;
      if (sizes[k] != 0) {
        NominalSizes.require(sizes[k], () -> names.apply(entry));
      }
    }
  }

  @Override
  public final Box variables() {
    return variables;
  }

  @Override
  public final Box rows() {
    return rows;
  }

  @Override
  public final double evaluate(double[] x, double[] constraints) {
    double objective = problem.objective(x);
    problem.constraints(x, constraints);
    return sign * objective;
  }

  final void orient(double[] gradient) {
    for (int j = 0; j < gradient.length && sign < 0; j++) {
      gradient[j] = -gradient[j];
    }
  }

  @Override
  public final boolean isLinear(int row) {
    return problem.isLinear(row);
  }

  @Override
  public final String variableName(int variable) {
    return problem.variableName(variable);
  }

  @Override
  public final String rowName(int row) {
    return problem.constraintName(row);
  }

  /** A problem with sparse matrices, whose repeated entries are summed. */
  public static final class Matrices extends UserStage implements Stage.Sparse {
    private final Problem problem;
    private final DerivativePatterns patterns;
    private final boolean direct;
    private final double[] jacobian;
    private double[] hessian = new double[0];

    /** Reads the bounds of a problem whose patterns are known. */
    public Matrices(Problem problem, DerivativePatterns patterns) {
      super(problem);
      this.problem = problem;
      this.patterns = patterns;
      direct = problem instanceof StoredByRows;
      if (variables().size() != patterns.jacobian.columnCount
          || rows().size() != patterns.jacobian.rowCount) {
        throw new InvalidProblemException(
            "the problem has changed its size; it needs a new solver");
      }
      jacobian = new double[patterns.jacobian.sourceSize()];
    }

    @Nullable Point keptOnes() {
      return patterns.ones;
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
      problem.gradient(x, gradient);
      orient(gradient);
    }

    @Override
    public RowPattern jacobianPattern() {
      return patterns.jacobian;
    }

    @Override
    public void jacobian(double[] x, double[] values) {
      if (direct) {
        problem.jacobian(x, values);
      } else {
        problem.jacobian(x, jacobian);
        patterns.jacobian.gather(jacobian, values);
      }
    }

    @Override
    public @Nullable Slice lendJacobian(double[] x) {
      return problem instanceof StoredByRows stored ? stored.lendJacobian(x) : null;
    }

    /** Writes the values and the Jacobian's entries of the linear rows, and perhaps of others. */
    public void evaluateLinear(double[] x, double[] constraints, double[] values) {
      if (!(problem instanceof StoredByRows stored
          && stored.evaluateLinear(x, constraints, values))) {
        evaluate(x, constraints);
        jacobian(x, values);
      }
    }

    @Override
    public RowPattern hessianPattern() {
      return patterns.hessian();
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] y, double[] values) {
      if (direct) {
        problem.hessian(x, sign * objectiveWeight, y, values);
        return;
      }
      RowPattern pattern = patterns.hessian();
      if (hessian.length != pattern.sourceSize()) {
        hessian = new double[pattern.sourceSize()];
      }
      problem.hessian(x, sign * objectiveWeight, y, hessian);
      pattern.gather(hessian, values);
    }
  }

  /** A problem with operators, which may keep the arrays that they get. */
  public static final class Operators extends UserStage implements Stage.MatrixFree {
    private final MatrixFreeProblem problem;
    private final @Nullable Preconditioner preconditioner;

    /** Reads the bounds and the preconditioner of a problem. */
    public Operators(MatrixFreeProblem problem) {
      super(problem);
      this.problem = problem;
      preconditioner = problem.preconditioner().orElse(null);
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
      problem.gradient(x, gradient);
      orient(gradient);
    }

    @Override
    public JacobianOperator jacobian(double[] x) {
      return given("jacobian", problem.jacobian(x.clone()));
    }

    @Override
    public LinearOperator hessian(double[] x, double objectiveWeight, double[] y) {
      return given("hessian", problem.hessian(x.clone(), sign * objectiveWeight, y.clone()));
    }

    @Override
    public boolean isPreconditioned() {
      return preconditioner != null;
    }

    @Override
    public LinearOperator precondition(
        double[] x, double objectiveWeight, double[] y, double[] diagonal) {
      double[] primal = Arrays.copyOf(diagonal, x.length);
      double[] dual = Arrays.copyOfRange(diagonal, x.length, diagonal.length);
      var matrix = new Description(x.clone(), sign * objectiveWeight, y.clone(), primal, dual);
      return given("prepare", Objects.requireNonNull(preconditioner).prepare(matrix));
    }

    private static <T> T given(String callback, @Nullable T operator) {
      if (operator == null) {
        throw new InvalidProblemException("the callback " + callback + " returned null");
      }
      return operator;
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // the arrays are handed over, and never compared
  private record Description(
      double[] x,
      double objectiveWeight,
      double[] weights,
      double[] primalDiagonal,
      double[] dualDiagonal)
      implements Preconditioner.NewtonMatrix {}
}
