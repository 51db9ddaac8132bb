package dev.tiller.internal.form;

import dev.tiller.internal.support.store.StoredByRows;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import org.jspecify.annotations.Nullable;

/** A problem's patterns, checked and stored by rows. They serve all its solves. */
public final class DerivativePatterns {
  /** Only a solve of fewer variables and rows is short enough to feel a new vector. */
  private static final int SMALL = 1 << 14;

  final RowPattern jacobian;

  private final Problem problem;
  private @Nullable RowPattern hessian;

  /** Sizes of 1 for a problem that is small enough to keep them, or null. */
  final @Nullable Point ones;

  /** Reads and checks the Jacobian's pattern. */
  public DerivativePatterns(Problem problem) {
    this.problem = problem;
    jacobian =
        problem instanceof StoredByRows stored
            ? new RowPattern(stored.jacobianRows())
            : new RowPattern(
                "Jacobian",
                required(problem.jacobianPattern(), "jacobianPattern"),
                required(problem.constraintBounds(), "constraintBounds").size(),
                required(problem.variableBounds(), "variableBounds").size(),
                false);
    int n = jacobian.columnCount;
    ones = n + jacobian.rowCount < SMALL ? Point.ones(n, jacobian.rowCount) : null;
  }

  /** Returns what a problem's method returned, and refuses null. */
  public static <T> T required(@Nullable T value, String method) {
    if (value == null) {
      throw new InvalidProblemException("the problem's " + method + "() returned null");
    }
    return value;
  }

  /** Returns the Hessian's lower triangle, which is read and checked on first use. */
  public synchronized RowPattern hessian() {
    if (hessian == null && problem instanceof StoredByRows stored) {
      hessian = new RowPattern(stored.hessianRows());
    } else if (hessian == null) {
      SparsePattern pattern = required(problem.hessianPattern(), "hessianPattern");
      int n = jacobian.columnCount;
      hessian = new RowPattern("Hessian", pattern, n, n, true);
    }
    return hessian;
  }
}
