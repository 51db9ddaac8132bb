package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.support.work.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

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
  private final List<Integer> rows = new ArrayList<>();
  private final List<LinearRow> equations = new ArrayList<>();
  private final List<Pivot> pivots = new ArrayList<>();

  // For each root: the equations that it is in and their places' sum, then its largest entry.
  private final int[] uses;
  private final long[] placeSums;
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

  DependentRows(Reducer reducer) {
    this.reducer = reducer;
    for (int i = 0; i < reducer.removed.length; i++) {
      if (reducer.isLive(i) && reducer.linear.contains(i) && reducer.limits.isEquality(i)) {
        rows.add(i);
        equations.add(reducer.linear.read(i));
      }
    }
    int n = rows.isEmpty() ? 0 : reducer.groups.parent.length;
    uses = new int[n];
    placeSums = new long[n];
    scales = new double[n];
    pivotOf = new int[n];
    entries = new double[n];
    parts = new double[n];
    touched = new int[n];
  }

  void remove() {
    List<Integer> core = core();
    for (int place : core) {
      LinearRow row = equations.get(place);
      double largest = Vectors.maxNorm(row.slopes());
      for (int k = 0; k < row.length(); k++) {
        int root = row.roots()[k];
        scales[root] = Math.max(scales[root], Math.abs(row.slopes()[k]) / largest);
      }
      budget += WORK_PER_ENTRY * row.length();
    }
    core.sort(Comparator.comparingInt(place -> equations.get(place).length()));
    for (int k = 0; k < core.size() && budget > 0; k++) {
      eliminate(rows.get(core.get(k)), equations.get(core.get(k)));
    }
  }

  /** Returns the places that remain when equations with a root of their own are peeled off. */
  private List<Integer> core() {
    for (int place = 0; place < rows.size(); place++) {
      for (int root : equations.get(place).roots()) {
        uses[root]++;
        placeSums[root] += place;
      }
    }
    boolean[] peeled = new boolean[rows.size()];
    int[] lonely = new int[uses.length];
    int found = 0;
    for (int root = 0; root < uses.length; root++) {
      if (uses[root] == 1) {
        lonely[found++] = root;
      }
    }
    for (int k = 0; k < found; k++) {
      if (uses[lonely[k]] == 1) {
        int place = (int) placeSums[lonely[k]];
        peeled[place] = true;
        for (int root : equations.get(place).roots()) {
          placeSums[root] -= place;
          if (--uses[root] == 1) {
            lonely[found++] = root;
          }
        }
      }
    }
    List<Integer> core = new ArrayList<>();
    for (int place : Vectors.indices(peeled.length, k -> !peeled[k])) {
      core.add(place);
    }
    return core;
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
      int[] others =
          Arrays.stream(touched, 0, count).filter(j -> j != root && !isZero(j)).toArray();
      double[] slopes = Arrays.stream(others).mapToDouble(j -> entries[j]).toArray();
      pivots.add(new Pivot(root, entries[root], new LinearRow(others, slopes, constant, size)));
      pivotOf[root] = pivots.size();
    } else if (Math.abs(constant) <= reducer.tolerance * size && !hasGrown(equation)) {
      reducer.remove(new Removal.Redundant(row));
    }
    for (; count > 0; count--) {
      entries[touched[count - 1]] = 0;
      parts[touched[count - 1]] = 0;
    }
    for (int used : equation.roots()) {
      uses[used]--;
    }
  }

  private void add(LinearRow row, double multiple) {
    budget -= row.length();
    for (int k = 0; k < row.length(); k++) {
      int root = row.roots()[k];
      double term = multiple * row.slopes()[k];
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
    return IntStream.range(0, equation.length())
        .anyMatch(k -> parts[equation.roots()[k]] > MOST_GROWTH * Math.abs(equation.slopes()[k]));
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
