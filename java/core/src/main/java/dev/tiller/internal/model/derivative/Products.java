package dev.tiller.internal.model.derivative;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A chain rule written out as steps {@code work[target] += work[a] work[b]}. Where the sparse
 * vectors have a few entries each, as in an integrator's stages, one long loop is several times as
 * fast as their many short ones. It does not change once it is recorded.
 */
final class Products {
  /** More steps than these would leave the cache, and take memory that the loops do not. */
  private static final int MOST_STEPS = 1 << 17;

  /** The bits of a place. The three of a step share a long, and so take one load. */
  private static final int BITS = 21;

  private long[] steps = new long[64];
  private int count;
  private int size;

  /** Starts with some places whose meaning the caller knows. */
  Products(int places) {
    size = places;
  }

  /** Returns whether a chain rule of at least so many steps may be worth recording. */
  static boolean mayHold(long steps) {
    return steps <= MOST_STEPS;
  }

  /** Returns the number of places. */
  int size() {
    return size;
  }

  /** Returns a work array. Its length is a power of 2, so that a mask replaces each range check. */
  double[] newWork() {
    return new double[Integer.highestOneBit(size) * 2];
  }

  /** Returns a further place, which must start at zero. */
  int newPlace() {
    return size++;
  }

  void add(int target, int a, int b) {
    if (count == steps.length) {
      steps = Arrays.copyOf(steps, 2 * count);
    }
    steps[count++] = ((long) target << BITS | a) << BITS | b;
  }

  /** Returns whether there are too many steps to go on recording. */
  boolean isFull() {
    return !mayHold(count) || size >= 1 << BITS;
  }

  /**
   * Ends the recording, and returns the products, or null if they are too many. Steps are sorted by
   * how many others they wait for, so that none has to wait for its neighbour. Each sum keeps its
   * order, since no place is added to once it has been read.
   */
  @Nullable Products finish() {
    if (isFull()) {
      return null;
    }
    int mask = (1 << BITS) - 1;
    int[] ready = new int[size];
    int[] levels = new int[count];
    int[] starts = new int[count + 2];
    for (int k = 0; k < count; k++) {
      int target = (int) (steps[k] >>> (2 * BITS));
      int operands =
          Math.max(ready[(int) (steps[k] >>> BITS) & mask], ready[(int) steps[k] & mask]);
      levels[k] = Math.max(ready[target], operands);
      ready[target] = levels[k] + 1;
      starts[levels[k] + 1]++;
    }
    for (int level = 0; level < count; level++) {
      starts[level + 1] += starts[level];
    }
    long[] sorted = new long[count];
    for (int k = 0; k < count; k++) {
      sorted[starts[levels[k]]++] = steps[k];
    }
    steps = sorted;
    return this;
  }

  /**
   * Runs the steps, and returns whether the results {@code from..to} are finite. If not, the caller
   * must use its guarded products, in which a zero annuls what is undefined.
   */
  boolean run(double[] work, int from, int to) {
    int mask = work.length - 1;
    for (int k = 0; k < count; k++) {
      long step = steps[k];
      work[(int) (step >>> (2 * BITS)) & mask] +=
          work[(int) (step >>> BITS) & mask] * work[(int) step & mask];
    }
    for (int k = from; k < to; k++) {
      if (!Double.isFinite(work[k])) {
        return false;
      }
    }
    return true;
  }
}
