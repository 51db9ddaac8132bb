package dev.tiller.problem;

import java.util.Arrays;
import java.util.Optional;

/**
 * A problem whose derivatives are known only by their products with vectors. The {@code inexact}
 * method solves it without forming or factoring a matrix.
 *
 * <p>{@link #jacobian} and {@link #hessian} do the work that belongs to a point once, and return
 * operators for many products. The arrays that they get are theirs to keep. An operator must stay
 * right while the functions are evaluated elsewhere, but only until the next call of the method
 * that made it, which may therefore reuse its storage.
 */
public interface MatrixFreeProblem extends ProblemStatement {
  /** Writes the gradient of f. */
  void gradient(double[] x, double[] gradient);

  /** Returns the Jacobian of c at x. A problem without constraints need not implement it. */
  default JacobianOperator jacobian(double[] x) {
    if (constraintBounds().size() > 0) {
      throw new InvalidProblemException(
          "the problem has constraint bounds but does not implement jacobian(x)");
    }
    LinearOperator zero = (vector, result) -> Arrays.fill(result, 0);
    return new JacobianOperator(zero, zero);
  }

  /**
   * Returns the Hessian of {@code objectiveWeight f(x) + sum of weights[i] c[i](x)}, or a symmetric
   * approximation such as Gauss-Newton's. The formula is the same for either sense.
   */
  LinearOperator hessian(double[] x, double objectiveWeight, double[] weights);

  /** Returns the problem's preconditioner; by default none. It is asked for once a solve. */
  default Optional<Preconditioner> preconditioner() {
    return Optional.empty();
  }

  /**
   * Returns a view of a problem with explicit first and second derivatives, by products only.
   *
   * @throws InvalidProblemException if it has no Hessian, or a pattern reaches outside its matrix
   */
  static MatrixFreeProblem of(Problem problem) {
    return new ProductView(problem, null);
  }

  /** Returns a view of a problem by products only, with the caller's own preconditioner. */
  static MatrixFreeProblem of(Problem problem, Preconditioner preconditioner) {
    return new ProductView(problem, preconditioner);
  }
}
