package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.DoubleList;
import dev.tiller.internal.support.store.IntList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The intermediates, the objective and the constraints, in that order, with the sparse pattern of
 * their partial derivatives by variables, forms and earlier intermediates. Row r has column {@code
 * base + r}.
 */
final class Rows {
  final Forms forms;
  final int base;
  int intermediateCount;
  int count;

  /**
   * Row r has the entries from {@code starts[r]}, of which the linear ones end at {@code
   * linearEnds[r]}.
   */
  int[] starts;

  int[] linearEnds;

  /**
   * Each entry's column; those of the constraints may have been {@linkplain #share handed over}.
   */
  final IntList columns;

  /** The linear coefficient of each entry; zero if only elements contribute to it. */
  Coefficients coefficients = new Coefficients(new DoubleList(0));

  double[] constants;

  /** For each constraint, whether it is linear in the variables. */
  final boolean[] linear;

  /** Whether a linear constraint needs an intermediate. */
  boolean linearUsesIntermediates;

  /** An intermediate is complete once the groups up to its level have been evaluated. */
  int[] levels;

  /** The groups of elements, by ascending level. */
  final List<ElementGroup> groups;

  private int @Nullable [] constraintColumns;

  Rows(
      Functions functions,
      Forms forms,
      int intermediateCount,
      long inputUses,
      List<ElementGroup> groups) {
    this.forms = forms;
    base = functions.independentCount() + forms.count();
    this.intermediateCount = intermediateCount;
    this.groups = groups;
    count = intermediateCount + 1 + functions.constraintCount();
    starts = new int[count + 1];
    linearEnds = new int[count];
    constants = new double[count];
    linear = new boolean[functions.constraintCount()];
    levels = new int[intermediateCount];
    long sparseUses =
        Math.max(
            2L * (count - forms.count()), inputUses - forms.coefficientCount() - forms.count());
    int expectedEntries = (int) Math.min(1 << 26, Math.min(sparseUses, (long) count * width()));
    columns = new IntList(expectedEntries);
  }

  /**
   * Gives up the room of the intermediates that have needed no row, before other rows are added.
   */
  void keepIntermediates(int kept) {
    if (kept < intermediateCount) {
      count -= intermediateCount - kept;
      intermediateCount = kept;
      starts = Arrays.copyOf(starts, count + 1);
      linearEnds = Arrays.copyOf(linearEnds, count);
      constants = Arrays.copyOf(constants, count);
      levels = Arrays.copyOf(levels, kept);
    }
  }

  int objective() {
    return intermediateCount;
  }

  int firstConstraint() {
    return intermediateCount + 1;
  }

  /** Returns the number of columns that entries can have. */
  int width() {
    return base + intermediateCount;
  }

  /** Returns the number of entries. */
  int entryCount() {
    return starts[count];
  }

  /** Takes the columns of a Jacobian that are those of the constraints' entries, for their own. */
  void share(int[] jacobianColumns) {
    constraintColumns = jacobianColumns;
    columns.truncate(starts[firstConstraint()]);
  }

  /** Returns the last row that may use an intermediate. */
  int lastChained() {
    return constraintColumns == null ? count - 1 : objective();
  }

  /** Adds a multiple of a row's partial derivatives to the sums of their columns. */
  void addPartials(int row, double factor, double[] partials, double[] sums) {
    Loops.addSparse(factor, columns.array(), partials, starts[row], starts[row + 1], sums);
  }

  /** Adds the linear terms of rows {@code from..to} to their values. */
  void addLinearTerms(int from, int to, double[] values) {
    if (constraintColumns == null || to <= firstConstraint()) {
      addLinearTerms(from, to, columns.array(), 0, values);
    } else {
      int middle = Math.max(from, firstConstraint());
      addLinearTerms(from, middle, columns.array(), 0, values);
      addLinearTerms(middle, to, constraintColumns, starts[firstConstraint()], values);
    }
  }

  private void addLinearTerms(int from, int to, int[] column, int firstEntry, double[] values) {
    Coefficients coefficient = coefficients;
    for (int row = from; row < to; row++) {
      double sum = 0;
      for (int k = starts[row], end = linearEnds[row]; k < end; k++) {
        sum += coefficient.get(k) * values[column[k - firstEntry]];
      }
      values[base + row] += sum;
    }
  }
}
