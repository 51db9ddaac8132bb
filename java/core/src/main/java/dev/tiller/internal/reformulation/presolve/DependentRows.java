package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.support.work.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Finds the linear equations that are combinations of others, by sparse Gaussian elimination within
 * a budget. An entry counts as zero only beside the terms that cancelled in it, so units play no
 * part in the verdict.
 */
final class DependentRows {
  // The operations allowed: so many for each coefficient, and as many as take a few milliseconds.
  private static final long WORK_PER_ENTRY = 20;
  private static final long FREE_WORK = 1_000_000;

  /** A pivot is at least this share of the largest entry of its row, with the columns scaled. */
  private static final double THRESHOLD = 0.1;

  /** If the elimination has grown a row's entries by more, their cancellation proves nothing. */
  private static final double MOST_GROWTH = 1e3;

  /** An equation that has been eliminated, solved for a root. */
  private record Pivot(int root, double slope, LinearRow rest) {}

  private final Reducer reducer;
  private final List<Pivot> pivots = new ArrayList<>();

  // For each root: the equations that it is in and its largest entry.
  private final int[] uses;
  private final double[] scales;

  /** For each root, 1 more than the place of its pivot, or 0. */
  private final int[] pivotOf;

  // The row being eliminated: its entries, the sizes of their terms, and where they are.
  private final double[] entries;
  private final double[] parts;
  private final int[] touched;
  private final PriorityQueue<Integer> due = new PriorityQueue<>();
  private int count;
  private long budget = FREE_WORK;

  private DependentRows(Reducer reducer, int[] uses) {
    this.reducer = reducer;
    this.uses = uses;
    int n = uses.length;
    scales = new double[n];
    pivotOf = new int[n];
    entries = new double[n];
    parts = new double[n];
    touched = new int[n];
  }

  /** Removes the dependent equations. */
  static void remove(Reducer reducer) {
    var peeling = new Peeling(reducer);
    int[] core = peeling.core();
    if (core.length > 0) {
      new DependentRows(reducer, peeling.uses).removeAmong(core);
    }
  }

  private void removeAmong(int[] core) {
    long[] byLength = new long[core.length];
    for (int place = 0; place < core.length; place++) {
      LinearRow row = reducer.linear.read(core[place]);
      double largest = Vectors.maxNorm(row.slopes(), row.from(), row.from() + row.length());
      for (int k = 0; k < row.length(); k++) {
        int root = row.root(k);
        scales[root] = Math.max(scales[root], Math.abs(row.slope(k)) / largest);
      }
      budget += WORK_PER_ENTRY * row.length();
      byLength[place] = (long) row.length() << Integer.SIZE | core[place];
    }
    Arrays.sort(byLength);
    for (int k = 0; k < core.length && budget > 0; k++) {
      int row = (int) byLength[k];
      eliminate(row, reducer.linear.read(row));
    }
  }

  private void eliminate(int row, LinearRow equation) {
    double limit = reducer.limits.lower[row];
    double constant = equation.constant() - limit;
    double size = equation.size() + Math.abs(limit);
    add(equation, 1);
    while (!due.isEmpty()) {
      Pivot pivot = pivots.get(due.remove());
      if (!isZero(pivot.root)) {
        double multiple = -entries[pivot.root] / pivot.slope;
        add(pivot.rest, multiple);
        constant += multiple * pivot.rest.constant();
        size += Math.abs(multiple * pivot.rest.size());
      }
      entries[pivot.root] = 0;
    }
    int root = choosePivot();
    if (root >= 0) {
      pivots.add(new Pivot(root, entries[root], rest(root, constant, size)));
      pivotOf[root] = pivots.size();
    } else if (Math.abs(constant) <= reducer.tolerance * size && !hasGrown(equation)) {
      reducer.remove(new Removal.Redundant(row));
    }
    for (; count > 0; count--) {
      entries[touched[count - 1]] = 0;
      parts[touched[count - 1]] = 0;
    }
    for (int k = 0; k < equation.length(); k++) {
      uses[equation.root(k)]--;
    }
  }

  /** Returns the row being eliminated, without its pivot. */
  private LinearRow rest(int pivot, double constant, double size) {
    int[] roots = new int[count];
    double[] slopes = new double[count];
    int length = 0;
    for (int k = 0; k < count; k++) {
      if (touched[k] != pivot && !isZero(touched[k])) {
        roots[length] = touched[k];
        slopes[length++] = entries[touched[k]];
      }
    }
    return new LinearRow(roots, slopes, 0, length, constant, size);
  }

  private void add(LinearRow row, double multiple) {
    budget -= row.length();
    for (int k = 0; k < row.length(); k++) {
      int root = row.root(k);
      double term = multiple * row.slope(k);
      if (parts[root] == 0 && term != 0) {
        touched[count++] = root;
        if (pivotOf[root] > 0) {
          due.add(pivotOf[root] - 1);
        }
      }
      entries[root] += term;
      parts[root] += Math.abs(term);
    }
  }

  private boolean isZero(int root) {
    return entries[root] == 0 || Math.abs(entries[root]) < LinearRows.CANCELLED * parts[root];
  }

  private boolean hasGrown(LinearRow equation) {
    for (int k = 0; k < equation.length(); k++) {
      if (parts[equation.root(k)] > MOST_GROWTH * Math.abs(equation.slope(k))) {
        return true;
      }
    }
    return false;
  }

  /** Returns the large entry's root that the fewest later equations have, or -1 if all are zero. */
  private int choosePivot() {
    double largest = 0;
    for (int k = 0; k < count; k++) {
      int root = touched[k];
      largest = isZero(root) ? largest : Math.max(largest, Math.abs(entries[root]) / scales[root]);
    }
    int best = -1;
    for (int k = 0; k < count; k++) {
      int root = touched[k];
      boolean small = Math.abs(entries[root]) / scales[root] < THRESHOLD * largest;
      if (!isZero(root) && !small && (best < 0 || uses[root] < uses[best])) {
        best = root;
      }
    }
    return best;
  }
}
