package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.Inertia;
import dev.tiller.problem.SparsePattern;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the inertia of a matrix with very many zero eigenvalues without factoring it. Its zero
 * diagonal entries are raised a little, and then lowered, which gives each a pivot. No eigenvalue
 * moves against the shift, so the negative ones of the first matrix and the positive ones of the
 * second are those of the given one, but for any that are smaller than the shift.
 */
final class Bracket {
  /** In the scaled matrix. The inverse of its square must stay well below that of rounding. */
  private static final double SHIFT = 1e-7;

  private Bracket() {}

  /**
   * Returns the inertia, or null unless a {@link Surplus} of rows proves a crowd of zeros.
   *
   * @param regular gives the inertia for other values, or null if they are singular or in doubt
   */
  static @Nullable Inertia inertia(
      SymbolicAnalysis analysis, double[] values, Function<double[], @Nullable Inertia> regular) {
    var scaled = new ScaledMatrix(analysis.matrix());
    scaled.set(values);
    int surplus = Surplus.of(analysis.pattern(), values);
    if (surplus < Fronts.CROWD) {
      return null;
    }
    Inertia raised = regular.apply(shifted(analysis, values, scaled, SHIFT));
    Inertia lowered =
        raised == null ? null : regular.apply(shifted(analysis, values, scaled, -SHIFT));
    if (raised == null || lowered == null) {
      return null;
    }
    int zero = analysis.order() - lowered.positive() - raised.negative();
    return zero < surplus ? null : new Inertia(lowered.positive(), raised.negative(), zero);
  }

  /** Shifts the zero diagonal entries that the pattern has a place for. */
  private static double[] shifted(
      SymbolicAnalysis analysis, double[] values, ScaledMatrix scaled, double shift) {
    double[] due = new double[analysis.order()];
    for (int k = 0; k < due.length; k++) {
      if (scaled.values()[analysis.matrix().columnStart()[k]] == 0) {
        due[analysis.permutation()[k]] = shift / (scaled.scale()[k] * scaled.scale()[k]);
      }
    }
    SparsePattern entries = analysis.pattern().entries();
    double[] result = values.clone();
    for (int k = 0; k < result.length; k++) {
      if (entries.row(k) == entries.column(k)) {
        result[k] += due[entries.row(k)];
        due[entries.row(k)] = 0;
      }
    }
    return result;
  }
}
