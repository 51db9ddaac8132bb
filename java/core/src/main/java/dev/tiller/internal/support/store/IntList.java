package dev.tiller.internal.support.store;

import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;

/** A growing array of ints. */
public final class IntList {
  private static final int LIMIT = 1 << 30;

  private int[] items;
  private int size;

  /** Starts empty. */
  public IntList() {
    this(16);
  }

  /** Starts empty, with room for some items. */
  public IntList(int capacity) {
    items = new int[capacity];
  }

  /** Returns the capacity that follows a full one. */
  static int grown(int capacity) {
    if (capacity >= LIMIT) {
      throw new InvalidProblemException("the set-up needs more than " + LIMIT + " entries");
    }
    return Math.min(LIMIT, Math.max(8, 2 * capacity));
  }

  /** Appends an item. */
  public void add(int item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, grown(size));
    }
    items[size++] = item;
  }

  /** Appends room for more items, which the caller sets through {@link #array}. */
  public void extend(long count) {
    while (size + count > items.length) {
      items = Arrays.copyOf(items, grown(items.length));
    }
    size += (int) count;
  }

  /** Returns an item. */
  public int get(int index) {
    return items[index];
  }

  /** Returns the number of items. */
  public int size() {
    return size;
  }

  /** Removes the last item, and returns it. */
  public int removeLast() {
    return items[--size];
  }

  /** Empties the list. */
  public void clear() {
    size = 0;
  }

  /** Returns the storage, which may be longer than the list and is replaced as the list grows. */
  public int[] array() {
    return items;
  }

  /** Returns a copy of the items. */
  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }

  /** Empties the list, and gives back its storage. */
  public void release() {
    items = new int[0];
    size = 0;
  }

  /** Keeps only the first items, and gives back the storage of the rest. */
  public void truncate(int count) {
    items = Arrays.copyOf(items, count);
    size = count;
  }

  /** Gives back unused storage, if there is much of it. */
  public void trim() {
    if (items.length - size > Math.max(1 << 12, size / 4)) {
      items = toArray();
    }
  }
}
