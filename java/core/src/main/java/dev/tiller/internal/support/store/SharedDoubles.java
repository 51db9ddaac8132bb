package dev.tiller.internal.support.store;

import java.util.Arrays;

/**
 * A growing array whose snapshots and copies share its storage until it is next written. Threads
 * may read it and take snapshots at once, while none writes.
 */
public final class SharedDoubles {
  private volatile double[] items = {};
  private int size;
  private boolean shared;

  /** Starts empty. */
  public SharedDoubles() {}

  /** Starts with another's items. */
  public SharedDoubles(SharedDoubles other) {
    size = other.size;
    items = other.snapshot(size);
    shared = true;
  }

  /** Appends an item. */
  public void add(double item) {
    if (size == items.length) {
      items = Arrays.copyOf(items, Math.max(8, size + (size >> 1)));
      shared = false;
    }
    items[size++] = item;
  }

  /** Returns an item. */
  public double get(int index) {
    return items[index];
  }

  /** Changes an item. */
  public void set(int index, double item) {
    if (Double.compare(items[index], item) == 0) {
      return;
    }
    if (shared) {
      items = items.clone();
      shared = false;
    }
    items[index] = item;
  }

  /** Returns the first items, in an array that will not change and that nobody may change. */
  public double[] snapshot(int count) {
    double[] held = items;
    double[] exact = held.length == count ? held : Arrays.copyOf(held, count);
    if (count == size) {
      items = exact;
      shared = true;
    }
    return exact;
  }
}
