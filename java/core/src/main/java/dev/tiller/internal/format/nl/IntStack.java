package dev.tiller.internal.format.nl;

import java.util.Arrays;

/** A stack of ints, with which expressions of any depth are walked without recursion. */
final class IntStack {
  private int[] items = new int[64];
  private int size;

  void push(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, size + (size >> 1));
    }
    items[size++] = item;
  }

  int pop() {
    return items[--size];
  }

  int peek() {
    return items[size - 1];
  }

  int size() {
    return size;
  }

  void truncate(int newSize) {
    size = newSize;
  }

  /** Returns the backing array, which is valid until the next push. */
  int[] items() {
    return items;
  }
}
