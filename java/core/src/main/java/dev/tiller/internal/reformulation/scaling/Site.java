package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;

/** A differentiated point that is being surveyed, with the variables' sizes as found so far. */
final class Site {
  // A sum of terms up to a million leaves less than this, in no more than 12 of its 53 digits.
  private static final double LARGEST_REMAINDER = 1e-9;
  private static final int REMAINDER_ZEROS = 41;

  final StandardForm form;
  final Iterate point;
  final Point nominal;
  final RowPattern pattern;

  /** What each variable's size seems to be, such as its value; 0 says nothing. */
  final double[] values;

  final double[] variables;

  Site(StandardForm form, Iterate point, double[] values, Point nominal) {
    this.form = form;
    this.point = point;
    this.values = values;
    this.nominal = nominal;
    pattern =
        form instanceof SparseForm sparse ? sparse.jacobian : RowPattern.empty(form.m, form.n);
    variables = new double[form.n];
  }

  /** Sets a variable's size, as far as its value, its bounds and the user allow. */
  void resize(int j, double size) {
    double most = Math.max(Math.abs(form.bounds.lower[j]), Math.abs(form.bounds.upper[j]));
    double allowed = Math.max(Math.abs(values[j]), Math.min(size, most));
    variables[j] = nominal.x()[j] > 0 ? nominal.x()[j] : firstSize(allowed, size);
  }

  /** Returns the size of a row's limit, or of the one nearer to zero. */
  double limit(int i) {
    return Math.min(sizeOf(form.rows.lower[i]), sizeOf(form.rows.upper[i]));
  }

  /** Returns the size that a row's value and limit suggest. */
  double rowValue(int i) {
    return Math.max(limit(i), sizeOf(point.constraints[i]));
  }

  /**
   * Returns a number's size, or 0 for the remainder of a sum that cancelled, such as 0.3 - 0.1 -
   * 0.2. That is a few units in the last place of its terms, so nearly all its binary digits are
   * zero, unlike those of a measured trace quantity.
   */
  static double sizeOf(double value) {
    double size = Math.abs(value);
    int zeros = Long.numberOfTrailingZeros(Double.doubleToLongBits(size));
    return size < LARGEST_REMAINDER && zeros >= REMAINDER_ZEROS ? 0 : size;
  }

  /** Returns the size that the objective's value suggests for one of its terms. */
  double objectiveValue() {
    return Math.abs(point.objective) / Math.sqrt(form.n);
  }

  /** Returns an entry of a Jacobian times its variable's size. */
  double term(Iterate slopes, int entry) {
    return Math.abs(slopes.jacobian[entry]) * variables[pattern.column[entry]];
  }

  /** Returns the largest term of each row, and then of the objective, under some derivatives. */
  double[] largestTerms(Iterate slopes) {
    double[] sizes = new double[form.m + 1];
    for (int i = 0; i < form.m; i++) {
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        double term = term(slopes, p);
        sizes[i] = term > sizes[i] ? term : sizes[i];
      }
    }
    for (int j = 0; j < form.n; j++) {
      sizes[form.m] = Math.max(sizes[form.m], Math.abs(slopes.gradient[j]) * variables[j]);
    }
    return sizes;
  }

  /** Returns the first of some candidates whose square is a normal number, or else 1. */
  static double firstSize(double... candidates) {
    for (double size : candidates) {
      if (size > 1e-150 && size < 1e150) {
        return size;
      }
    }
    return 1;
  }
}
