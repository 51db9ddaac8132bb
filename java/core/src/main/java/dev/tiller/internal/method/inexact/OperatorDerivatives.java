package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Vector;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.part.krylov.VectorOperator;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import dev.tiller.solve.InexactOptions.Preconditioning;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A user's own operators. They work on arrays, so each product copies out of the backend and in.
 */
final class OperatorDerivatives implements Derivatives {
  private final MatrixFreeForm form;
  private final boolean preconditioned;
  private final double[] primal;
  private final double[] primalResult;
  private final double[] dual;
  private final double[] whole;
  private final double[] wholeResult;
  private @Nullable Linearization at;

  private record Linearization(Iterate point, double objectiveWeight, LinearOperator hessian) {}

  OperatorDerivatives(MatrixFreeForm form, Preconditioning choice) {
    if (choice == Preconditioning.DIAGONAL || choice == Preconditioning.CONSTRAINT) {
      throw new IllegalArgumentException(
          "the built-in preconditioners need explicit matrices; for a matrix-free problem, option"
              + " preconditioner must be auto or none");
    }
    this.form = form;
    preconditioned = choice == Preconditioning.AUTO && form.isPreconditioned();
    primal = new double[form.n];
    primalResult = new double[form.n];
    dual = new double[form.m];
    whole = new double[preconditioned ? form.n + form.m : 0];
    wholeResult = new double[whole.length];
  }

  @Override
  public void moveTo(Iterate point, double objectiveWeight) {
    at = new Linearization(point, objectiveWeight, form.hessian(point.x, objectiveWeight, point.y));
  }

  private Linearization at() {
    return Objects.requireNonNull(at);
  }

  /** The form keeps the operator, and renews it if a rejected trial point has displaced it. */
  private JacobianOperator jacobian() {
    return form.jacobian(at().point().x);
  }

  @Override
  public void hessianTimes(Vector x, Vector result) {
    apply(at().hessian(), x, primal, primalResult, result);
  }

  @Override
  public void jacobianTimes(Vector x, Vector result) {
    apply(jacobian().forward(), x, primal, dual, result);
  }

  @Override
  public void transposeTimes(Vector y, Vector result) {
    apply(jacobian().transpose(), y, dual, primalResult, result);
  }

  @Override
  public boolean isPreconditioned() {
    return preconditioned;
  }

  @Override
  public VectorOperator preconditioner(double[] diagonal) {
    Iterate point = at().point();
    LinearOperator inverse = form.precondition(point.x, at().objectiveWeight(), point.y, diagonal);

    return (x, result) -> apply(inverse, x, whole, wholeResult, result);
  }

  private static void apply(
      LinearOperator operator, Vector x, double[] input, double[] output, Vector result) {
    x.write(input, 0);
    operator.apply(input, output);
    result.read(output, 0);
  }
}
