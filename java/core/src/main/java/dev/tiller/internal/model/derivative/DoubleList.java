package dev.tiller.internal.model.derivative;

import java.util.Arrays;

/** A growing array of doubles. */
final class DoubleList {
  private double[] items;
  private int size;

  DoubleList() {
    this(8);
  }

  DoubleList(int capacity) {
    items = new double[capacity];
  }

  void add(double item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, IntList.grown(size));
    }
    items[size++] = item;
  }

  double get(int index) {
    return items[index];
  }

  int size() {
    return size;
  }

  double removeLast() {
    return items[--size];
  }

  void clear() {
    size = 0;
  }

  /** Returns the storage, which may be longer than the list and is replaced as the list grows. */
  double[] array() {
    return items;
  }

  /** Gives back unused storage, if there is much of it. */
  void trim() {
    if (items.length - size > 1 << 20) {
      items = Arrays.copyOf(items, size);
    }
  }
}
