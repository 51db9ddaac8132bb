package dev.tiller.internal.form;

import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.problem.Preconditioner;
import dev.tiller.solve.Count;
import dev.tiller.solve.Phase;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The standard form of a problem whose derivatives are operators. The sizes of its rows are
 * unknown, so only the objective is scaled. The operators that it hands out work on the form's own
 * variables and constraints, and throw {@link OperatorFault} for a product that is not finite.
 */
public final class MatrixFreeForm extends StandardForm {
  /** The diagonal entry by which a preconditioner learns that a row is set aside. */
  private static final double SET_ASIDE = 1e20;

  /** The user's preconditioner, if there is one. */
  public final @Nullable Preconditioner preconditioner;

  private final MatrixFreeProblem problem;
  private final @Nullable OperatorCheck check;
  private final Space variables;
  private final Space constraints;
  private final double[] linearizedAt;
  private @Nullable JacobianOperator jacobian;
  private boolean hessianChecked;

  /** The entries of one of the user's vectors that remain, with room for the whole vector. */
  private static final class Space {
    final int[] kept;
    final IntFunction<String> names;
    final double[] input;
    final double[] output;

    Space(int size, int[] kept, IntFunction<String> names) {
      this.kept = kept;
      this.names = names;
      input = new double[size];
      output = new double[size];
    }

    double[] spread(double[] values, double[] whole) {
      for (int k = 0; k < kept.length; k++) {
        whole[kept[k]] = values[k];
      }
      return whole;
    }

    void gather(double[] values) {
      for (int k = 0; k < kept.length; k++) {
        values[k] = output[kept[k]];
      }
    }
  }

  /**
   * Builds the form; {@code checked} asks that the operators be tested against their transposes.
   */
  public MatrixFreeForm(
      MatrixFreeProblem problem,
      Reduction reduction,
      boolean scaling,
      boolean checked,
      Meter meter) {
    super(problem, reduction, scaling, meter);
    this.problem = problem;
    check = checked ? new OperatorCheck() : null;
    preconditioner = problem.preconditioner().orElse(null);
    variables =
        new Space(
            reduction.variables.size(),
            reduction.keptVariables,
            j -> "variable " + variableName(j));
    constraints =
        new Space(
            reduction.constraints.size(),
            reduction.keptConstraints,
            i -> "constraint " + constraintName(i));
    linearizedAt = new double[n];
  }

  @Override
  public boolean differentiate(Iterate point) {
    long started = System.nanoTime();
    problem.gradient(expand(point.x), variables.output);
    variables.gather(point.gradient);
    for (int j = 0; j < n; j++) {
      point.gradient[j] *= objectiveFactor();
    }
    meter.add(Count.GRADIENT_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    int bad = Vectors.firstNotFinite(point.gradient);
    if (bad >= 0) {
      return fail(
          "the objective's derivative by " + variableName(bad) + " is " + point.gradient[bad]);
    }
    try {
      // One product shows a Jacobian that is not finite here, while a shorter step can still help.
      double[] ones = new double[m];
      Arrays.fill(ones, 1);
      jacobian(point.x).transpose().apply(ones, new double[n]);
      return true;
    } catch (OperatorFault fault) {
      return fail(String.valueOf(fault.getMessage()));
    }
  }

  /** Returns the Jacobian at x, which serves until it is asked for at another point. */
  public JacobianOperator jacobian(double[] x) {
    JacobianOperator user = userJacobian(x);
    return new JacobianOperator(
        reduced("the Jacobian", user.forward(), variables, constraints),
        reduced("the Jacobian's transpose", user.transpose(), constraints, variables));
  }

  private JacobianOperator userJacobian(double[] x) {
    if (jacobian != null && Arrays.equals(x, linearizedAt)) {
      return jacobian;
    }
    long started = System.nanoTime();
    JacobianOperator user = given("jacobian", problem.jacobian(expand(x).clone()));
    if (check != null) {
      OperatorCheck.requireAdjoint(
          "the Jacobian's transpose does not match its forward product",
          user.forward(),
          sample(check, variables),
          user.transpose(),
          sample(check, constraints));
    }
    jacobian = user;
    Vectors.copy(x, linearizedAt);
    meter.charge(Phase.EVALUATION, started);
    return user;
  }

  /** Returns the Hessian of {@code objectiveWeight f + y'c} at x. */
  public LinearOperator hessian(double[] x, double objectiveWeight, double[] y) {
    long started = System.nanoTime();
    double weight = objectiveWeight * objectiveFactor();
    if (check != null && !hessianChecked) {
      // Once, with random weights: at a solution the terms may cancel and leave only round-off.
      hessianChecked = true;
      LinearOperator any =
          given("hessian", problem.hessian(expand(x).clone(), weight, sample(check, constraints)));
      OperatorCheck.requireAdjoint(
          "the Hessian is not symmetric",
          any,
          sample(check, variables),
          any,
          sample(check, variables));
    }
    LinearOperator user =
        given("hessian", problem.hessian(expand(x).clone(), weight, userWeights(y)));
    meter.add(Count.HESSIAN_EVALUATIONS, 1);
    meter.charge(Phase.EVALUATION, started);
    return reduced("the Hessian", user, variables, variables);
  }

  private double[] userWeights(double[] y) {
    return constraints.spread(y, new double[constraints.input.length]);
  }

  private static double[] sample(OperatorCheck check, Space space) {
    return check.sample(space.input.length, space.kept);
  }

  /** Returns a space of the variables and then the constraints, for {@link #precondition}. */
  private Space both() {
    int offset = variables.input.length;
    int[] kept =
        IntStream.concat(
                Arrays.stream(variables.kept), Arrays.stream(constraints.kept).map(i -> offset + i))
            .toArray();
    IntFunction<String> names =
        k -> k < n ? variables.names.apply(k) : constraints.names.apply(k - n);
    return new Space(offset + constraints.input.length, kept, names);
  }

  /**
   * Returns a user's preconditioner for one Newton matrix.
   *
   * @param diagonal the primal diagonal, then the dual
   */
  public LinearOperator precondition(
      Preconditioner user, double[] x, double objectiveWeight, double[] y, double[] diagonal) {
    long started = System.nanoTime();
    Space space = both();
    double[] whole = new double[space.input.length];
    Arrays.fill(whole, SET_ASIDE);
    space.spread(diagonal, whole);
    int split = variables.input.length;
    var matrix =
        new Description(
            expand(x).clone(),
            objectiveWeight * objectiveFactor(),
            userWeights(y),
            Arrays.copyOf(whole, split),
            Arrays.copyOfRange(whole, split, whole.length));
    LinearOperator inverse = given("prepare", user.prepare(matrix));
    meter.charge(Phase.EVALUATION, started);
    return reduced("the preconditioner", inverse, space, space);
  }

  @SuppressWarnings("ArrayRecordComponent") // the arrays are handed over, and never compared
  private record Description(
      double[] x,
      double objectiveWeight,
      double[] weights,
      double[] primalDiagonal,
      double[] dualDiagonal)
      implements Preconditioner.NewtonMatrix {}

  private LinearOperator reduced(String name, LinearOperator user, Space from, Space to) {
    return (vector, result) -> {
      long started = System.nanoTime();
      user.apply(from.spread(vector, from.input), to.output);
      to.gather(result);
      meter.charge(Phase.EVALUATION, started);
      int bad = Vectors.firstNotFinite(result);
      // A vector near overflow is the method's own fault, and the method deals with it.
      if (bad >= 0 && Vectors.maxNorm(vector) < 1e100) {
        throw new OperatorFault(
            "a product with " + name + " is " + result[bad] + " for " + to.names.apply(bad));
      }
    };
  }

  private static <T> T given(String callback, @Nullable T operator) {
    if (operator == null) {
      throw new InvalidProblemException("the callback " + callback + " returned null");
    }
    return operator;
  }

  @Override
  public void transposeTimes(Iterate point, double[] y, double[] result) {
    jacobian(point.x).transpose().apply(y, result);
  }

  @Override
  public void rowSizes(Iterate point, double[] result) {
    Arrays.fill(result, 0);
  }

  @Override
  protected void differentiateOriginal(FirstOrderData data) {
    problem.gradient(data.x, data.gradient);
    jacobian = null; // the call below ends the life of the last operator
    given("jacobian", problem.jacobian(data.x.clone())).transpose().apply(data.y, data.pull);
  }

  @Override
  protected int jacobianSize() {
    return 0;
  }
}
