package dev.tiller.internal.model.derivative;

import java.util.Arrays;

/**
 * The elements of one shape that can be evaluated together, since none depends on another. They are
 * stored in the blocks in which they are evaluated, so a growing group is never copied.
 */
abstract sealed class ElementGroup implements Comparable<ElementGroup>
    permits FormulaGroup, CallGroup {
  /** Long enough to hide the interpreter, and short enough to keep the registers in the cache. */
  static final int BLOCK = 256;

  final int level;
  final int activeCount;
  final int indexStride;
  final int entryOffset;
  final int numberStride;

  /**
   * For each element: its row's column, active inputs, passive inputs, and active inputs' entries.
   */
  int[][] indices;

  /** For each element: its weight, then its constants. */
  double[][] numbers;

  /** The place among the groups of its plan, by which a workspace finds its own part. */
  int position;

  int count;
  private int capacity = 1;

  ElementGroup(Element first, int level) {
    this.level = level;
    activeCount = first.active.size();
    entryOffset = 1 + activeCount + first.passive.size();
    indexStride = entryOffset + activeCount;
    numberStride = 1 + first.data.size();
    indices = new int[][] {new int[indexStride]};
    numbers = new double[][] {new double[numberStride]};
  }

  final int blockCount() {
    return (count + BLOCK - 1) / BLOCK;
  }

  final int blockLength(int block) {
    return Math.min(BLOCK, count - block * BLOCK);
  }

  final void add(int rowColumn, double weight, Element element, int[] entries) {
    if (count == capacity) {
      grow();
    }
    int[] index = indices[count / BLOCK];
    int start = count % BLOCK * indexStride;
    index[start] = rowColumn;
    for (int k = 0; k < activeCount; k++) {
      index[start + 1 + k] = element.active.get(k);
      index[start + entryOffset + k] = entries[k];
    }
    for (int k = 1 + activeCount; k < entryOffset; k++) {
      index[start + k] = element.passive.get(k - 1 - activeCount);
    }
    double[] number = numbers[count / BLOCK];
    start = count % BLOCK * numberStride;
    number[start] = weight;
    for (int k = 1; k < numberStride; k++) {
      number[start + k] = element.data.get(k - 1);
    }
    count++;
  }

  private void grow() {
    if (capacity < BLOCK) {
      capacity *= 4;
      indices[0] = Arrays.copyOf(indices[0], capacity * indexStride);
      numbers[0] = Arrays.copyOf(numbers[0], capacity * numberStride);
      return;
    }
    int block = capacity / BLOCK;
    if (block == indices.length) {
      indices = Arrays.copyOf(indices, 2 * block);
      numbers = Arrays.copyOf(numbers, 2 * block);
    }
    indices[block] = new int[BLOCK * indexStride];
    numbers[block] = new double[BLOCK * numberStride];
    capacity += BLOCK;
  }

  @Override
  public final int compareTo(ElementGroup other) {
    return Integer.compare(level, other.level);
  }

  /** Returns the number of entries in an element's Hessian. */
  abstract long hessianSize();

  /** Returns the two active inputs of each of those entries, one pair after another. */
  abstract int[] hessianPairs();

  /** Adds each weighted element to its row's value. */
  abstract void addValues(double[] values, Workers workers);

  /**
   * Adds each weighted gradient to its row's entries. Follows {@link #addValues} at the same point.
   */
  abstract void addPartials(double[] values, double[] partials, Workers workers);

  /** Adds each Hessian, weighted also by its row's adjoint. Follows {@link #addPartials}. */
  abstract void addHessians(double[] values, HessianSink sink, Workers workers);
}
