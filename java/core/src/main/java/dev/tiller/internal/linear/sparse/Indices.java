package dev.tiller.internal.linear.sparse;

import java.util.Arrays;

/** Small operations on index arrays. */
final class Indices {
  static final int NONE = -1;

  /** The longest array that every JVM allocates. */
  static final int MAX_LENGTH = Integer.MAX_VALUE - 8;

  private Indices() {}

  static int[] none(int length) {
    int[] array = new int[length];
    Arrays.fill(array, NONE);
    return array;
  }

  static int[] identity(int length) {
    int[] array = new int[length];
    for (int i = 0; i < length; i++) {
      array[i] = i;
    }
    return array;
  }

  static int[] inverse(int[] permutation) {
    int[] inverse = new int[permutation.length];
    for (int i = 0; i < permutation.length; i++) {
      inverse[permutation[i]] = i;
    }
    return inverse;
  }

  /** Returns the array whose entry i is {@code values[indices[i]]}. */
  static int[] gather(int[] values, int[] indices) {
    int[] result = new int[indices.length];
    for (int i = 0; i < indices.length; i++) {
      result[i] = values[indices[i]];
    }
    return result;
  }

  /** Turns the length of list i, stored at i + 1, into the start of list i + 1. */
  static void accumulate(int[] start) {
    for (int i = 1; i < start.length; i++) {
      start[i] += start[i - 1];
    }
  }

  /** Returns a forest's nodes with children, in ascending order, before their parents. */
  static int[] postorder(int[] parent) {
    int size = parent.length;
    int[] extent = new int[size];
    for (int node = 0; node < size; node++) {
      extent[node]++;
      if (parent[node] != NONE) {
        extent[parent[node]] += extent[node];
      }
    }
    // A parent's number exceeds its children's, so each subtree can claim the end of the room
    // that its parent has left. From then on, extent holds the end of that room.
    int[] order = new int[size];
    int rootEnd = size;
    for (int node = size - 1; node >= 0; node--) {
      int end;
      if (parent[node] == NONE) {
        end = rootEnd;
        rootEnd -= extent[node];
      } else {
        end = extent[parent[node]];
        extent[parent[node]] -= extent[node];
      }
      order[end - 1] = node;
      extent[node] = end - 1;
    }
    return order;
  }
}
