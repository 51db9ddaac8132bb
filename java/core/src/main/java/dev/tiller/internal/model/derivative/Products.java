package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.work.Vectors;

/**
 * A chain rule written out as steps {@code work[target] += work[a] work[b]}. Where the sparse
 * vectors have a few entries each, as in an integrator's stages, one long loop is several times as
 * fast as their many short ones. It does not change once it is recorded.
 */
final class Products {
  /** More steps than these would leave the cache, and take memory that the loops do not. */
  private static final int MOST_STEPS = 1 << 17;

  private final IntList targets = new IntList();
  private final IntList lefts = new IntList();
  private final IntList rights = new IntList();
  private int size;

  /** Starts with some places whose meaning the caller knows. */
  Products(int places) {
    size = places;
  }

  /** Returns whether a chain rule of at least so many steps may be worth recording. */
  static boolean mayHold(long steps) {
    return steps <= MOST_STEPS;
  }

  /** Returns the length of the work array. */
  int size() {
    return size;
  }

  /** Returns a further place, which must start at zero. */
  int newPlace() {
    return size++;
  }

  void add(int target, int a, int b) {
    targets.add(target);
    lefts.add(a);
    rights.add(b);
  }

  /** Returns whether there are too many steps to go on recording. */
  boolean isFull() {
    return !mayHold(targets.size());
  }

  /**
   * Runs the steps, and returns whether the results {@code from..to} are surely finite. If not, the
   * caller must use its guarded products, in which a zero annuls what is undefined.
   */
  boolean run(double[] work, int from, int to) {
    int[] target = targets.array();
    int[] a = lefts.array();
    int[] b = rights.array();
    for (int k = 0, count = targets.size(); k < count; k++) {
      work[target[k]] += work[a[k]] * work[b[k]];
    }
    return Double.isFinite(Vectors.dot(work, work, from, to));
  }
}
