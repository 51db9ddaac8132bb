package dev.tiller.internal.support.store;

import java.util.Arrays;

/** The numbers below some size, in order, but for a few. Immutable. */
public final class Subset {
  /** How many numbers there are in all, and how many remain. */
  public final int outerSize;

  public final int size;

  private final int[] dropped;
  private final Runs runs = new Runs();

  /** Leaves out some numbers, which are given in rising order. */
  public Subset(int outerSize, int... dropped) {
    this.outerSize = outerSize;
    this.dropped = dropped;
    size = outerSize - dropped.length;
    int from = 0;
    for (int gap : dropped) {
      runs.add(from, gap);
      from = gap + 1;
    }
    runs.add(from, outerSize);
  }

  /** Returns the subset of some numbers, which are given in rising order. */
  public static Subset of(int outerSize, int[] kept) {
    int[] dropped = new int[outerSize - kept.length];
    for (int k = 0, gaps = 0; gaps < dropped.length; k++) {
      if (k - gaps == kept.length || kept[k - gaps] != k) {
        dropped[gaps++] = k;
      }
    }
    return new Subset(outerSize, dropped);
  }

  /** Returns whether nothing is left out. */
  public boolean isWhole() {
    return size == outerSize;
  }

  /** Returns whether another has the same numbers, out of as many. */
  public boolean isSame(Subset other) {
    return outerSize == other.outerSize && Arrays.equals(dropped, other.dropped);
  }

  /** Returns the number at a place among those that remain. */
  public int get(int place) {
    int low = 0;
    int high = dropped.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (dropped[middle] - middle <= place) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return place + low;
  }

  /** Returns each number's place among those that remain, or -1. */
  public int[] places() {
    int[] places = new int[outerSize];
    for (int k = 0, gaps = 0; k < outerSize; k++) {
      boolean gap = gaps < dropped.length && dropped[gaps] == k;
      places[k] = gap ? -1 : k - gaps;
      gaps += gap ? 1 : 0;
    }
    return places;
  }

  /** Returns this subset followed by another, whose numbers come after all of these. */
  public Subset followedBy(Subset other) {
    int[] both = Arrays.copyOf(dropped, dropped.length + other.dropped.length);
    for (int k = 0; k < other.dropped.length; k++) {
      both[dropped.length + k] = outerSize + other.dropped[k];
    }
    return new Subset(outerSize + other.outerSize, both);
  }

  /** Writes the remaining entries of an outer vector into the first places of an inner one. */
  public void gather(double[] outer, double[] inner) {
    runs.copy(outer, inner);
  }

  /** The reverse of {@link #gather}, which leaves the other outer entries alone. */
  public void scatter(double[] inner, double[] outer) {
    runs.copyBack(inner, outer);
  }
}
