package dev.tiller.internal.format.sif;

import java.util.Arrays;

/** A weighted sum of numbered things, which grows a term at a time. */
final class Terms {
  private static final int[] NO_ITEMS = {};
  private static final double[] NO_WEIGHTS = {};

  int[] items = NO_ITEMS;
  double[] weights = NO_WEIGHTS;
  int size;

  void add(double weight, int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, size + size / 2 + 2);
      weights = Arrays.copyOf(weights, items.length);
    }
    weights[size] = weight;
    items[size++] = item;
  }
}
