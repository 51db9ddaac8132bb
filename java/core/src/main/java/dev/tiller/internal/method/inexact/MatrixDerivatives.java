package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.krylov.VectorOperator;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.InexactOptions.Preconditioning;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Explicit derivatives, held as the backend's own sparse matrices. */
final class MatrixDerivatives implements Derivatives {
  private final BackendHessian hessian;
  private final SparseMatrix jacobian;
  private final @Nullable MatrixPreconditioner preconditioner;
  private final double[] jacobianValues;

  MatrixDerivatives(SparseForm form, Backend backend, Preconditioning choice) {
    hessian = new BackendHessian(form, backend);
    jacobian = backend.matrix(form.m, form.n, form.jacobian.toSparsePattern());
    jacobianValues = new double[form.jacobian.size()];
    preconditioner =
        switch (choice) {
          case NONE -> null;
          case DIAGONAL -> new DiagonalPreconditioner(form.jacobian, backend);
          case AUTO, CONSTRAINT ->
              form.m == 0
                  ? new DiagonalPreconditioner(form.jacobian, backend)
                  : new ConstraintPreconditioner(form, backend);
        };
  }

  @Override
  public void moveTo(Iterate point, double objectiveWeight) {
    Vectors.copy(point.jacobian, jacobianValues);
    jacobian.setValues(jacobianValues);
    hessian.moveTo(point, objectiveWeight);
  }

  @Override
  public void hessianTimes(Vector x, Vector result) {
    hessian.times(x, result);
  }

  @Override
  public void jacobianTimes(Vector x, Vector result) {
    jacobian.multiply(1, x, 0, result);
  }

  @Override
  public void transposeTimes(Vector y, Vector result) {
    jacobian.multiplyTransposed(1, y, 0, result);
  }

  @Override
  public boolean isPreconditioned() {
    return preconditioner != null;
  }

  @Override
  public VectorOperator preconditioner(double[] diagonal) {
    double[] whole = diagonal.clone();
    for (int j = 0; j < hessian.diagonal.length; j++) {
      whole[j] += hessian.diagonal[j];
    }
    Objects.requireNonNull(preconditioner).prepare(jacobianValues, whole);
    return preconditioner;
  }
}
