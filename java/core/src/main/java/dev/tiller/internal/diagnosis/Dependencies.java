package dev.tiller.internal.diagnosis;

import dev.tiller.internal.form.RowPattern;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;

/**
 * Finds sets of linearly dependent rows, by Gaussian elimination on the shortest column first. An
 * entry is zero only beside the terms that cancelled in it, so the verdict is the same in any
 * units, and each set is checked against the original rows.
 */
final class Dependencies {
  /** A pivot is at least this share of the largest entry of its column. */
  private static final double THRESHOLD = 0.1;

  // What the elimination may use beyond the matrix itself: some seconds, and about 200 MB.
  private static final long MOST_WORK = 50_000_000;
  private static final long MOST_FILL = 1_500_000;

  /** A sum, with the largest term that has gone into it. */
  private static final class Sum {
    double value;
    double largest;

    Sum() {}

    Sum(double term) {
      add(term);
    }

    void add(double term) {
      value += term;
      largest = Math.max(largest, Math.abs(term));
    }

    /** Adds a product of two sums, whose round-off comes with them. */
    void add(Sum a, Sum b) {
      value += a.value * b.value;
      largest =
          Math.max(largest, Math.max(Math.abs(a.value) * b.largest, a.largest * Math.abs(b.value)));
    }

    boolean cancels(double tolerance) {
      return Math.abs(value) <= tolerance * largest;
    }
  }

  /** A multiple of a pivot's row that was added to another row. */
  private record Addition(int row, Sum factor) {}

  private final RowPattern pattern;
  private final double[] values;
  private final double tolerance;
  private final List<Map<Integer, Sum>> rows = new ArrayList<>();
  private final List<Set<Integer>> columns = new ArrayList<>();
  private final List<List<Addition>> additions = new ArrayList<>();

  /** Columns, each under its length at the time, in the upper half of a number. */
  private final PriorityQueue<Long> queue = new PriorityQueue<>();

  /** When each row became a pivot, counted from 1, or 0. */
  private final int[] turn;

  private boolean refuted;
  private int pivots;
  private long work;
  private long fill;

  /**
   * Eliminates a matrix.
   *
   * @param values finite, and in rows of like size
   * @param tolerance the share of its terms below which a sum is zero
   */
  Dependencies(RowPattern pattern, double[] values, double tolerance) {
    this.pattern = pattern;
    this.values = values;
    this.tolerance = tolerance;
    turn = new int[pattern.rowCount];
    var one = new Sum(1);
    for (int j = 0; j < pattern.columnCount; j++) {
      columns.add(new HashSet<>());
    }
    for (int i = 0; i < pattern.rowCount; i++) {
      rows.add(new HashMap<>());
      additions.add(new ArrayList<>());
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        add(i, pattern.column[p], one, new Sum(values[p]));
      }
    }
    work = -10L * pattern.size();
    fill = 0;
    for (int j = 0; j < pattern.columnCount; j++) {
      enqueue(j);
    }
    while (!queue.isEmpty() && work < MOST_WORK && fill < MOST_FILL) {
      long next = queue.remove();
      if (columns.get((int) next).size() == next >> Integer.SIZE) {
        eliminate((int) next);
      }
    }
  }

  /** Returns whether the elimination came to its end, and none of its {@link #sets} was refuted. */
  boolean isComplete() {
    return queue.isEmpty() && !refuted;
  }

  /** Returns up to so many dependent sets, each in rising order. */
  List<int[]> sets(int most) {
    List<int[]> sets = new ArrayList<>();
    for (int i = 0, tried = 0; i < turn.length && tried < most; i++) {
      if (turn[i] == 0 && rows.get(i).isEmpty()) {
        tried++;
        Map<Integer, Double> weights = weights(i);
        if (cancel(weights)) {
          sets.add(weights.keySet().stream().mapToInt(Integer::intValue).toArray());
        } else {
          refuted = true;
        }
      }
    }
    return sets;
  }

  private void add(int i, int j, Sum factor, Sum term) {
    Sum entry = rows.get(i).computeIfAbsent(j, absent -> new Sum());
    entry.add(factor, term);
    work++;
    if (entry.cancels(tolerance)) {
      remove(i, j);
    } else if (columns.get(j).add(i)) {
      fill++;
    }
  }

  private void remove(int i, int j) {
    rows.get(i).remove(j);
    fill -= columns.get(j).remove(i) ? 1 : 0;
  }

  private void enqueue(int j) {
    if (!columns.get(j).isEmpty()) {
      queue.add((long) columns.get(j).size() << Integer.SIZE | j);
    }
  }

  private double entry(int i, int j) {
    Sum entry = rows.get(i).get(j);
    return entry == null ? 0 : entry.value;
  }

  private void eliminate(int j) {
    List<Integer> holders = columns.get(j).stream().sorted().toList();
    double largest = holders.stream().mapToDouble(i -> Math.abs(entry(i, j))).max().orElseThrow();
    int pivot =
        holders.stream()
            .filter(i -> Math.abs(entry(i, j)) >= THRESHOLD * largest)
            .min(Comparator.comparingInt(i -> rows.get(i).size()))
            .orElseThrow();
    turn[pivot] = ++pivots;
    var inverse = new Sum(-1 / entry(pivot, j));
    for (int i : holders) {
      if (i != pivot) {
        var factor = new Sum();
        factor.add(inverse, Objects.requireNonNull(rows.get(i).get(j)));
        additions.get(i).add(new Addition(pivot, factor));
        rows.get(pivot).forEach((column, entry) -> add(i, column, factor, entry));
        remove(i, j);
      }
    }
    for (int column : List.copyOf(rows.get(pivot).keySet())) {
      remove(pivot, column);
      enqueue(column);
    }
  }

  /** Returns the weights of the original rows in one that has vanished. */
  private Map<Integer, Double> weights(int vanished) {
    Map<Integer, Double> weights = new TreeMap<>();
    var pending = new TreeMap<Integer, Sum>(Comparator.comparingInt(i -> turn[i]));
    pending.computeIfAbsent(vanished, absent -> new Sum()).add(1);
    while (!pending.isEmpty()) { // the latest pivot first, whose weight is then final
      Map.Entry<Integer, Sum> next = pending.pollLastEntry();
      double weight = next.getValue().value;
      if (!next.getValue().cancels(tolerance)) {
        weights.put(next.getKey(), weight);
        for (Addition addition : additions.get(next.getKey())) {
          pending
              .computeIfAbsent(addition.row, absent -> new Sum())
              .add(addition.factor, next.getValue());
        }
      }
    }
    return weights;
  }

  /** Each dropped entry was within the tolerance, and a hundred of them may add up. */
  private boolean cancel(Map<Integer, Double> weights) {
    Map<Integer, Sum> sums = new HashMap<>();
    weights.forEach(
        (i, weight) -> {
          for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
            sums.computeIfAbsent(pattern.column[p], absent -> new Sum()).add(weight * values[p]);
          }
        });
    return sums.values().stream().allMatch(sum -> sum.cancels(100 * tolerance));
  }
}
