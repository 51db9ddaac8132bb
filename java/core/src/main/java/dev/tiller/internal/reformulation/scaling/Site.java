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
  final double nominalObjective;
  final RowPattern pattern;

  /** What each variable's size seems to be, such as its value; 0 says nothing. */
  final double[] values;

  final double[] variables;

  private final double[] nominalVariables;
  private final double[] nominalRows;

  /** The size of each row's limit, or of the one nearer to zero. */
  final double[] limits;

  /** The size that each row's value and limit suggest. */
  final double[] rowValues;

  Site(StandardForm form, Iterate point, double[] values, Point nominal) {
    this.form = form;
    this.point = point;
    this.values = values;
    nominalVariables = nominal.x();
    nominalRows = nominal.constraints();
    nominalObjective = nominal.objective();
    pattern =
        form instanceof SparseForm sparse ? sparse.jacobian : RowPattern.empty(form.m, form.n);
    variables = new double[form.n];
    limits = new double[form.m];
    rowValues = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      measureRow(i);
    }
  }

  private void measureRow(int i) {
    limits[i] = Math.min(sizeOf(form.rows.lower[i]), sizeOf(form.rows.upper[i]));
    rowValues[i] = Math.max(limits[i], sizeOf(point.constraints[i]));
  }

  /** Sets a variable's size, as far as its value, its bounds and the user allow. */
  void resize(int j, double size) {
    double lower = Math.abs(form.bounds.lower[j]);
    double upper = Math.abs(form.bounds.upper[j]);
    double most = lower > upper ? lower : upper;
    double value = Math.abs(values[j]);
    double bounded = size > most ? most : size;
    double prescribed = nominalVariable(j);
    variables[j] = prescribed > 0 ? prescribed : firstSize(bounded < value ? value : bounded, size);
  }

  /** Returns the size that the user has prescribed for a variable, or 0. */
  double nominalVariable(int j) {
    return j < nominalVariables.length ? nominalVariables[j] : 0;
  }

  double nominalRow(int i) {
    return i < nominalRows.length ? nominalRows[i] : 0;
  }

  /** Returns how many rows may have a prescribed size. */
  int nominalRowCount() {
    return nominalRows.length;
  }

  /**
   * Returns a number's size, or 0 for the remainder of a sum that cancelled, such as 0.3 - 0.1 -
   * 0.2. That is a few units in the last place of its terms, so nearly all its binary digits are
   * zero, unlike those of a measured trace quantity.
   */
  static double sizeOf(double value) {
    double size = Math.abs(value);
    boolean remainder =
        size < LARGEST_REMAINDER
            && Double.doubleToRawLongBits(size) << (Long.SIZE - REMAINDER_ZEROS) == 0;
    return remainder ? 0 : size;
  }

  /** Returns the size that the objective's value suggests for one of its terms. */
  double objectiveValue() {
    return Math.abs(point.objective) / Math.sqrt(form.n);
  }

  /** Returns the largest term of each row, and then of the objective, under some derivatives. */
  double[] largestTerms(Iterate slopes) {
    double[] sizes = new double[form.m + 1];
    for (int i = 0; i < form.m; i++) {
      sizes[i] = largestTerm(slopes.jacobian, i);
    }
    double largest = 0;
    for (int j = 0; j < form.n; j++) {
      double term = Math.abs(slopes.gradient[j]) * variables[j];
      largest = term > largest ? term : largest;
    }
    sizes[form.m] = largest;
    return sizes;
  }

  /** Returns the largest of a row's entries in a Jacobian, each times its variable's size. */
  double largestTerm(double[] jacobian, int row) {
    int[] column = pattern.column;
    double largest = 0;
    for (int p = pattern.start[row], end = pattern.start[row + 1]; p < end; p++) {
      double term = Math.abs(jacobian[p]) * variables[column[p]];
      largest = term > largest ? term : largest;
    }
    return largest;
  }

  /** Returns the first of two candidates whose square is a normal number, or else 1. */
  static double firstSize(double first, double second) {
    return first > 1e-150 && first < 1e150 ? first : second > 1e-150 && second < 1e150 ? second : 1;
  }
}
