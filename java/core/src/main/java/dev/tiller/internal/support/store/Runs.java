package dev.tiller.internal.support.store;

/** A choice of an array's entries, most of which follow one another, so that they copy in bulk. */
public final class Runs {
  /** A shorter run costs less in a loop than in a call. */
  private static final int SHORT = 8;

  /** For each run: where it starts in the source, and its length. */
  private final IntList runs = new IntList();

  private int end = -1;

  /** Chooses the source's entry that comes next. */
  public void add(int place) {
    if (place != end) {
      runs.add(place);
      runs.add(0);
    }
    runs.array()[runs.size() - 1]++;
    end = place + 1;
  }

  /** Chooses the source's entries from one place up to another. */
  public void add(int from, int to) {
    if (from < to) {
      add(from);
      runs.array()[runs.size() - 1] += to - from - 1;
      end = to;
    }
  }

  /** Writes the first entries of an array into the chosen places of another. */
  public void copyBack(double[] chosen, double[] whole) {
    int[] run = runs.array();
    for (int k = 0, place = 0; k < runs.size(); place += run[k + 1], k += 2) {
      copyRun(chosen, place, whole, run[k], run[k + 1]);
    }
  }

  /** Writes the chosen entries into the first places of another array. */
  public void copy(double[] source, double[] target) {
    copy(source, 0, target);
  }

  /** Does the same for a source that begins at an offset. */
  public void copy(double[] source, int offset, double[] target) {
    int[] run = runs.array();
    for (int k = 0, place = 0; k < runs.size(); place += run[k + 1], k += 2) {
      copyRun(source, offset + run[k], target, place, run[k + 1]);
    }
  }

  private static void copyRun(double[] source, int from, double[] target, int to, int length) {
    if (length >= SHORT) {
      System.arraycopy(source, from, target, to, length);
    } else {
      for (int i = 0; i < length; i++) {
        target[to + i] = source[from + i];
      }
    }
  }
}
