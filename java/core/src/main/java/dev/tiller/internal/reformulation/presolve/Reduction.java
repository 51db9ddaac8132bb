package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that a presolve has found. It holds for any start, and threads may share it. */
final class Reduction {
  final Groups groups;
  final List<Removal> removals;
  final Columns columns;

  /** The user's index of each row that remains. */
  final int[] rows;

  final Ranges variableBounds;
  final Ranges limits;

  /** The number of variables that were bounded to keep functions defined. */
  final int protectedCount;

  /** Each variable's number of nonlinear rows, for whose sake it may have been given its start. */
  final int[] nonlinearUses;

  final ReducedMatrix jacobian;
  private @Nullable ReducedMatrix hessian;

  /** Takes over the matrices of an earlier reduction of the same functions, if they fit. */
  Reduction(Stage.Sparse user, Reducer reducer, int guarded, @Nullable Reduction earlier) {
    groups = reducer.groups;
    removals = reducer.removals;
    protectedCount = guarded;
    columns = new Columns(groups, user.variables());
    rows = Vectors.indices(reducer.removed.length, reducer::isLive);
    variableBounds = new Ranges(columns.bounds.lower, columns.bounds.upper);
    limits = new Ranges(kept(reducer.limits.lower), kept(reducer.limits.upper));
    if (earlier != null
        && Arrays.equals(rows, earlier.rows)
        && columns.hasTiesOf(earlier.columns)) {
      nonlinearUses = earlier.nonlinearUses;
      jacobian = earlier.jacobian;
      hessian = earlier.knownHessian();
    } else {
      nonlinearUses = countNonlinearUses(user);
      jacobian = new ReducedMatrix(user.jacobianPattern(), columns, rows);
    }
  }

  private int[] countNonlinearUses(Stage.Sparse user) {
    RowPattern pattern = user.jacobianPattern();
    int[] uses = new int[pattern.columnCount];
    for (int i : rows) {
      int end = user.isLinear(i) ? 0 : pattern.start[i + 1];
      for (int p = pattern.start[i]; p < end; p++) {
        uses[pattern.column[p]]++;
      }
    }
    return uses;
  }

  /** Returns the entries of the rows that remain. */
  double[] kept(double[] whole) {
    double[] kept = new double[rows.length];
    keep(whole, kept);
    return kept;
  }

  /** Writes the same. */
  void keep(double[] whole, double[] kept) {
    for (int i = 0; i < rows.length; i++) {
      kept[i] = whole[rows[i]];
    }
  }

  /** Returns what remains of the Hessian, which is set up on first use. */
  synchronized ReducedMatrix hessian(Stage.Sparse user) {
    if (hessian == null) {
      hessian = new ReducedMatrix(user.hessianPattern(), columns);
    }
    return hessian;
  }

  private synchronized @Nullable ReducedMatrix knownHessian() {
    return hessian;
  }
}
