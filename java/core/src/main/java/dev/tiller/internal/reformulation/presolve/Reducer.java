package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.expression.Formulas;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Removes rows for as long as one removal leads to another. A row is looked at again when one of
 * its few variables is fixed or tied to another, and in a bounded number of sweeps, so the time is
 * nearly linear.
 */
final class Reducer {
  /** A row with more free variables than this waits for the next sweep. */
  private static final int SHORT = 8;

  /** Enough sweeps for the removals that bounds alone set off, which seldom form long chains. */
  private static final int MOST_SWEEPS = 8;

  /** No tree of ties grows higher, which bounds the cost of finding a root. */
  private static final int MOST_HEIGHT = 32;

  /** A substitution may cost a variable this factor of its relative accuracy. */
  private static final double MOST_CANCELLATION = 1e3;

  /** Factors beyond this could overflow when ties are chained. */
  private static final double LARGEST_FACTOR = 1e30;

  final Groups groups;
  final Box limits;
  final boolean[] removed;
  final List<Removal> removals = new ArrayList<>();
  final LinearRows linear;
  final @Nullable Folder folder;

  /** The share of its terms by which a removed row may miss its limits. */
  final double tolerance;

  private final RowPattern pattern;
  private final ArrayDeque<Integer> queue = new ArrayDeque<>();
  private final boolean[] queued;

  /** For each row, the number of its variables that are not fixed. */
  private final int[] free;

  /** For each row, whether there is anything new since it was last looked at. */
  private final boolean[] changed;

  /** The roots whose bounds have changed in this sweep. Their linear rows wait for the next. */
  private final BitSet moved = new BitSet();

  private final DuplicateRows duplicates;

  private @Nullable RowPattern columns;
  private boolean substituting;
  private boolean conflict;

  Reducer(UserStage.Matrices stage, @Nullable Formulas formulas, double[] x, double tolerance) {
    this.tolerance = tolerance;
    pattern = stage.jacobianPattern();
    groups = new Groups(stage.variables());
    limits = new Box(stage.rows().lower.clone(), stage.rows().upper.clone());
    linear = new LinearRows(stage, groups, x);
    folder = formulas == null ? null : new Folder(formulas, groups);
    int m = limits.size();
    removed = new boolean[m];
    queued = new boolean[m];
    changed = new boolean[m];
    free = new int[m];
    duplicates = new DuplicateRows(this, m);
    for (int i = 0; i < m; i++) {
      countFree(i);
    }
  }

  private void countFree(int row) {
    int length = pattern.start[row + 1] - pattern.start[row];
    int count = length;
    for (int p = pattern.start[row]; p < pattern.start[row + 1]; p++) {
      count -= groups.isFixed(pattern.column[p]) ? 1 : 0;
    }
    free[row] = count;
    changed[row] = count <= 1 || count < length || linear.contains(row);
  }

  /** Makes all the removals. Returns false if the rows turn out to conflict. */
  boolean run() {
    sweep(); // a value that is passed on is more accurate than a chain of ties
    substituting = true;
    int before = -1;
    for (int k = 0; k < MOST_SWEEPS && before < removals.size() && !conflict; k++) {
      before = removals.size();
      sweep();
      duplicates.remove();
    }
    if (!conflict) {
      DependentRows.remove(this);
    }
    return !conflict;
  }

  /** Returns whether a row is still there, and has a limit. */
  boolean isLive(int row) {
    return !removed[row] && !limits.isFree(row);
  }

  void remove(Removal removal) {
    removed[removal.row()] = true;
    removals.add(removal);
  }

  /** Gives a row new limits. */
  void setLimits(int row, Interval range) {
    limits.lower[row] = range.lower();
    limits.upper[row] = range.upper();
    changed[row] = true;
  }

  /**
   * Returns what a range leaves of another. Limits that cross by round-off meet at the older one,
   * and any others that cross are a conflict.
   *
   * @param size the size of the terms that the newer range was computed from
   */
  Interval meet(Interval older, Interval newer, double size) {
    Interval both = older.meet(newer);
    double width = both.upper() - both.lower();
    double magnitude = Math.max(size, Math.abs(both.lower()));
    if (width > LinearRows.CANCELLED * Math.abs(both.lower()) || Double.isInfinite(width)) {
      return both;
    }
    conflict |= !(-width <= tolerance * magnitude);
    double point = older.nearest(both.lower());
    return new Interval(point, point);
  }

  private void sweep() {
    for (int j = moved.nextSetBit(0); j >= 0; j = moved.nextSetBit(j + 1)) {
      if (groups.isFreeRoot(j)) {
        markLinearRows(j);
      }
    }
    moved.clear();
    for (int i = 0; i < removed.length && !conflict; i++) {
      if (changed[i]) {
        examine(i);
      }
      while (!queue.isEmpty() && !conflict) {
        int row = queue.remove();
        queued[row] = false;
        examine(row);
      }
    }
  }

  private void examine(int row) {
    if (!isLive(row)) {
      return;
    }
    if (linear.contains(row)) {
      LinearRow terms = linear.read(row);
      if (isSwitchedOff(row, terms)) {
        return;
      }
      changed[row] = !substituting && terms.length() == 2 && limits.isEquality(row);
      duplicates.note(row, terms);
      if (terms.length() <= 1 || (terms.length() == 2 && limits.isEquality(row))) {
        reduce(row, terms, Interval.of(limits, row), false);
      } else {
        force(row, terms, limits.lower[row], limits.upper[row]);
      }
    } else if (folder != null && changed[row] && hasFewGroups(row)) {
      changed[row] = false;
      fold(row, folder);
    }
  }

  /**
   * A row that a parameter has emptied, and that holds with room to spare, does no harm. It stays,
   * so that the cases of a model have one pattern, and share its analysis.
   */
  private boolean isSwitchedOff(int row, LinearRow terms) {
    return terms.length() == 0
        && free[row] > 0
        && folder != null
        && folder.formulas.parameters().length > 0
        && limits.lower[row] < terms.constant()
        && terms.constant() < limits.upper[row];
  }

  private void fold(int row, Folder folder) {
    Interval range = Interval.of(limits, row);
    int node = folder.formulas.rows().applyAsInt(row);
    Interval stated = range.plus(folder.formulas.omittedFrom(row));
    Inversion solved = folder.fold(node) ? new Inversion(node, stated).solve(folder) : null;
    LinearRow terms = solved == null ? null : folder.linear(solved.node());
    if (solved != null && terms != null) {
      boolean curved = solved.node() != node;
      if (!curved || terms.length() == 1) {
        reduce(row, terms, solved.limits(), curved && !range.isPoint());
      }
    }
  }

  /** Returns whether a row has at most one free group, or two if it is an equation. */
  private boolean hasFewGroups(int row) {
    int first = -1;
    int second = -1;
    for (int p = pattern.start[row]; p < pattern.start[row + 1]; p++) {
      int root = groups.root(pattern.column[p]);
      if (root != first && root != second && !groups.isFixed(root)) {
        if (second >= 0) {
          return false;
        }
        second = first;
        first = root;
      }
    }
    return second < 0 || (substituting && limits.isEquality(row));
  }

  private void reduce(int row, LinearRow terms, Interval range, boolean curved) {
    if (terms.length() == 0) {
      meet(range, new Interval(terms.constant(), terms.constant()), terms.size());
      remove(new Removal.Redundant(row));
    } else if (terms.length() == 1) {
      bound(row, terms, range, curved);
    } else if (!(terms.length() == 2 && range.isPoint() && substitute(row, terms, range.lower()))) {
      force(row, terms, range.lower(), range.upper());
    }
  }

  private void bound(int row, LinearRow terms, Interval range, boolean curved) {
    int root = terms.root(0);
    double slope = terms.slope(0);
    Interval implied = range.plus(-terms.constant()).over(slope);
    if (implied.isOrdinary()) {
      Interval before = groups.bounds(root);
      remove(
          new Removal.Bound(row, root, implied, Removal.Sides.tightened(before, implied), curved));
      setBounds(root, meet(before, implied, terms.size() / Math.abs(slope)));
    }
  }

  /** Ties one variable of an equation to the other, the lower tree to the higher if it can. */
  private boolean substitute(int row, LinearRow terms, double value) {
    int lower = groups.height(terms.root(0)) < groups.height(terms.root(1)) ? 0 : 1;
    return substituting && (tie(row, terms, value, lower) || tie(row, terms, value, 1 - lower));
  }

  private boolean tie(int row, LinearRow terms, double value, int place) {
    int child = terms.root(place);
    int root = terms.root(1 - place);
    double slope = terms.slope(place);
    double factor = -terms.slope(1 - place) / slope;
    double offset = Interval.sum(value, -terms.constant()) / slope;
    Interval before = groups.bounds(root);
    Interval implied = groups.bounds(child).plus(-offset).over(factor);
    Interval values = before.times(factor).plus(offset).meet(groups.bounds(child));
    boolean accurate = Math.abs(offset) <= MOST_CANCELLATION * Math.abs(values.nearest(0));
    if (!accurate
        || !implied.isOrdinary()
        || groups.height(child) >= MOST_HEIGHT
        || !(Math.max(Math.abs(factor), 1 / Math.abs(factor)) <= LARGEST_FACTOR)) {
      return false;
    }
    // The rows that hold both groups are all among those of the smaller.
    touchGroup(groups.size(child) < groups.size(root) ? child : root, 0);
    groups.join(child, new Groups.Tie(root, factor, offset));
    remove(new Removal.Substitution(row, child, Removal.Sides.tightened(before, implied)));
    setBounds(root, meet(before, implied, Math.abs(offset / factor)));
    return true;
  }

  /** Fixes the variables of a row that only one corner of their bounds satisfies. */
  private void force(int row, LinearRow terms, double lower, double upper) {
    int side =
        Interval.sum(terms.extreme(-1, groups.bounds), -upper) == 0
            ? 1
            : Interval.sum(terms.extreme(1, groups.bounds), -lower) == 0 ? -1 : 0;
    if (side != 0) {
      remove(new Removal.Forcing(row, terms, side));
      for (int k = 0; k < terms.length(); k++) {
        Interval bounds = groups.bounds(terms.root(k));
        double corner = side * terms.slope(k) > 0 ? bounds.lower() : bounds.upper();
        setBounds(terms.root(k), new Interval(corner, corner));
      }
    }
  }

  private void setBounds(int root, Interval bounds) {
    groups.setBounds(root, bounds);
    if (groups.isFixed(root)) {
      touchGroup(root, 1);
    } else {
      moved.set(root);
    }
  }

  private void markLinearRows(int root) {
    RowPattern rowsOf = columns();
    int member = root;
    do {
      for (int p = rowsOf.start[member]; p < rowsOf.start[member + 1]; p++) {
        changed[rowsOf.column[p]] |= linear.contains(rowsOf.column[p]);
      }
      member = groups.next(member);
    } while (member != root);
  }

  private void touchGroup(int root, int fixed) {
    int member = root;
    do {
      touch(member, fixed);
      member = groups.next(member);
    } while (member != root);
  }

  private RowPattern columns() {
    if (columns == null) {
      columns = pattern.transposed();
    }
    return columns;
  }

  /** Tells the rows of a variable that it has been fixed (1) or tied (0). */
  private void touch(int variable, int fixed) {
    RowPattern rowsOf = columns();
    for (int p = rowsOf.start[variable]; p < rowsOf.start[variable + 1]; p++) {
      int row = rowsOf.column[p];
      free[row] -= fixed;
      changed[row] = true;
      if (free[row] <= SHORT && !queued[row] && isLive(row)) {
        queued[row] = true;
        queue.add(row);
      }
    }
  }
}
