package dev.tiller.internal.form;

import dev.tiller.internal.support.store.Slice;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import org.jspecify.annotations.Nullable;

/**
 * A minimization as one link of the chain offers it to the next. It owns work space, so it serves
 * one solve. Nothing here is checked for being finite.
 */
public interface Stage {
  /** Returns the bounds on x. */
  Box variables();

  /** Returns the limits on c(x). */
  Box rows();

  /** Returns f(x), and writes c(x). */
  double evaluate(double[] x, double[] constraints);

  /** Writes the gradient of f. */
  void gradient(double[] x, double[] gradient);

  /** Returns whether a row is known to be linear. */
  boolean isLinear(int row);

  /** Returns the user's name for a variable. */
  String variableName(int variable);

  /** Returns the user's name for a row. */
  String rowName(int row);

  /** A stage whose derivatives are sparse matrices, stored by rows. */
  interface Sparse extends Stage {
    /** Returns the Jacobian's pattern. */
    RowPattern jacobianPattern();

    /** Writes the Jacobian into the first places of an array. */
    void jacobian(double[] x, double[] values);

    /** Returns the Jacobian where it lies until the next call, or null if it lies nowhere. */
    default @Nullable Slice lendJacobian(double[] x) {
      return null;
    }

    /** Returns the pattern of the Hessian's lower triangle, which is read on first use. */
    RowPattern hessianPattern();

    /** Writes the Hessian of {@code objectiveWeight f + y'c} into the first places of an array. */
    void hessian(double[] x, double objectiveWeight, double[] y, double[] values);
  }

  /** A stage whose derivatives are operators, each valid until the next call that makes one. */
  interface MatrixFree extends Stage {
    /** Returns the Jacobian. */
    JacobianOperator jacobian(double[] x);

    /** Returns the Hessian of {@code objectiveWeight f + y'c}. */
    LinearOperator hessian(double[] x, double objectiveWeight, double[] y);

    /** Returns whether there is a preconditioner. */
    boolean isPreconditioned();

    /**
     * Returns the preconditioner of one Newton matrix.
     *
     * @param diagonal the primal diagonal, then the dual
     */
    LinearOperator precondition(double[] x, double objectiveWeight, double[] y, double[] diagonal);
  }
}
