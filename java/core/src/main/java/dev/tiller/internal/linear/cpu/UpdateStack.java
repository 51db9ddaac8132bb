package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.FactorCost;
import java.util.Arrays;

/** The update matrices that wait for their parents, as packed lower triangles. */
final class UpdateStack {
  private double[] values;
  private int top;

  UpdateStack(long predictedEntries) {
    values = new double[(int) Math.min(predictedEntries, Integer.MAX_VALUE)];
  }

  void clear() {
    top = 0;
  }

  /** Saves the uneliminated part of a front, and returns where it starts. */
  int push(Front front) {
    int start = top;
    int size = front.size;
    int end = Math.toIntExact(top + FactorCost.entries(size - front.eliminated, 0));
    if (end > values.length) {
      values = Arrays.copyOf(values, Math.max(end, end + end / 4));
    }
    for (int j = front.eliminated; j < size; j++) {
      System.arraycopy(front.storage(j), front.offset(j) + j, values, top, size - j);
      top += size - j;
    }
    return start;
  }

  void popFrom(int start) {
    top = start;
  }

  /** Adds a saved matrix to a front, its row i to row {@code index[i]}. */
  void addTo(Front front, int start, int[] index, int size) {
    int base = start;
    for (int j = 0; j < size; j++) {
      double[] column = front.storage(index[j]);
      int offset = front.offset(index[j]);
      for (int i = j; i < size; i++) {
        column[offset + index[i]] += values[base + i];
      }
      base += size - j - 1;
    }
  }
}
