package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * A Hessian H, stated as entries of a KKT matrix. They occupy the first places of an array of
 * values that the caller owns. Terms of low rank become a border after the constraints' rows, whose
 * elimination leaves H.
 */
public interface HessianModel {
  /** Returns a new model of the kind that a form asks for. */
  static HessianModel of(SparseForm form) {
    return switch (form.hessianSource().kind()) {
      case AUTO, EXACT -> new ExactHessian(form);
      case BFGS -> new DenseBfgs(form);
      case LBFGS -> new LimitedBfgs(form, form.hessianSource().memory());
    };
  }

  /** Returns the number of entries. */
  int entries();

  /**
   * Returns half the border's rows: it adds this many positive eigenvalues, and as many negative.
   */
  default int borderPairs() {
    return 0;
  }

  /** Writes the position of each entry. */
  void list(int[] rows, int[] columns);

  /**
   * Writes the Hessian of {@code objectiveWeight f + y'c}.
   *
   * @return false if some entries are not finite or not known; those are written as zeros
   */
  boolean update(Iterate point, double objectiveWeight, double[] y, double[] values);

  /** Writes a zero H. */
  default void clear(double[] values) {
    Arrays.fill(values, 0, entries(), 0);
  }

  /** Writes H x. */
  void times(double[] values, double[] x, double[] result);

  /** Returns the largest entry of H. */
  default double size(double[] values) {
    return Vectors.maxNorm(values, 0, entries());
  }
}
