package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.InputLimits;
import java.util.Arrays;

/**
 * Numbers the names of one kind in the order of their first mention. A large problem has millions,
 * and in a map of strings they would take most of its memory and of its decoding time.
 */
final class Names {
  static final int ABSENT = -1;

  private final String kind;
  private final StringBuilder letters = new StringBuilder();
  private int[] starts = new int[8];
  private int size;

  /** Open addressing: a name's hash in the high half, its number plus one in the low half. */
  private long[] slots = new long[16];

  Names(String kind) {
    this.kind = kind;
  }

  int size() {
    return size;
  }

  String name(int index) {
    return letters.substring(starts[index], starts[index + 1]);
  }

  /** Returns the number of a name, or {@link #ABSENT}. */
  int find(String name) {
    return (int) slots[slotOf(name)] - 1;
  }

  int require(Card card, String name) {
    int index = find(name);
    if (index == ABSENT) {
      throw card.error("unknown " + kind + " '" + name + "'");
    }
    return index;
  }

  /** Adds a name that is absent, and returns its number. */
  int add(Card card, String name) {
    if (size == InputLimits.DIMENSION || letters.length() > InputLimits.FILE_BYTES / 2) {
      throw card.error("the problem has more " + kind + "s than can be read (" + size + ")");
    }
    if (size + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
      rehash();
    }
    slots[slotOf(name)] = (long) hash(name) << 32 | (size + 1);
    starts[size + 1] = letters.append(name).length();
    return size++;
  }

  private int slotOf(String name) {
    int hash = hash(name);
    int mask = slots.length - 1;
    int slot = hash & mask;
    while (slots[slot] != 0
        && !((int) (slots[slot] >> 32) == hash && holds((int) slots[slot] - 1, name))) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private boolean holds(int index, String name) {
    int start = starts[index];
    boolean same = starts[index + 1] - start == name.length();
    for (int i = 0; same && i < name.length(); i++) {
      same = letters.charAt(start + i) == name.charAt(i);
    }
    return same;
  }

  private void rehash() {
    long[] old = slots;
    slots = new long[2 * old.length];
    int mask = slots.length - 1;
    for (long entry : old) {
      if (entry != 0) {
        int slot = (int) (entry >> 32) & mask;
        while (slots[slot] != 0) {
          slot = (slot + 1) & mask;
        }
        slots[slot] = entry;
      }
    }
  }

  /** Names that differ in a digit have neighbouring hash codes, which would form long runs. */
  private static int hash(String name) {
    return (int) ((name.hashCode() * 0x9E3779B97F4A7C15L) >>> 32);
  }
}
