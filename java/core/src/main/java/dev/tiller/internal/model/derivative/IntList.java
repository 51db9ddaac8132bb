package dev.tiller.internal.model.derivative;

import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;

/** A growing array of ints. */
final class IntList {
  private static final int LIMIT = 1 << 30;

  private int[] items;
  private int size;

  IntList() {
    this(16);
  }

  IntList(int capacity) {
    items = new int[capacity];
  }

  /** Returns the capacity that follows a full one. */
  static int grown(int capacity) {
    if (capacity >= LIMIT) {
      throw new InvalidProblemException("the derivatives need more than " + LIMIT + " entries");
    }
    return Math.min(LIMIT, Math.max(8, 2 * capacity));
  }

  void add(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, grown(size));
    }
    items[size++] = item;
  }

  /** Appends room for more items, which the caller sets through {@link #array}. */
  void extend(long count) {
    while (size + count > items.length) {
      items = Arrays.copyOf(items, grown(items.length));
    }
    size += (int) count;
  }

  int get(int index) {
    return items[index];
  }

  int size() {
    return size;
  }

  int removeLast() {
    return items[--size];
  }

  void clear() {
    size = 0;
  }

  /** Returns the storage, which may be longer than the list and is replaced as the list grows. */
  int[] array() {
    return items;
  }

  int[] toArray() {
    return Arrays.copyOf(items, size);
  }

  /** Gives back unused storage, if there is much of it. */
  void trim() {
    if (items.length - size > 1 << 20) {
      items = toArray();
    }
  }
}
