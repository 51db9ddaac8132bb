package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.DoubleList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The linear coefficient of each entry of the {@link Rows}. A fine mesh or a long horizon has
 * millions of entries but few values, and then each takes a byte that points into a table.
 */
final class Coefficients {
  /** Fewer entries are not worth the search for their values. */
  private static final int MANY = 1 << 20;

  private static final int MOST_VALUES = 1 << Byte.SIZE;

  /** An odd number with well mixed bits: 2^64 over the golden ratio. */
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** The table if there are codes, and otherwise a value for each entry. */
  private final double[] values;

  private final byte @Nullable [] codes;

  Coefficients(DoubleList entries) {
    double[] table = new double[MOST_VALUES];
    codes = entries.size() < MANY ? null : encode(entries.array(), entries.size(), table);
    if (codes == null) {
      entries.trim();
    }
    values = codes == null ? entries.array() : table;
  }

  /** Fills an open hash table, and returns each entry's place; null once it is half full. */
  private static byte @Nullable [] encode(double[] entries, int count, double[] table) {
    Arrays.fill(table, Double.NaN);
    byte[] codes = new byte[count];
    for (int k = 0, distinct = 0; k < count; k++) {
      int code =
          (int) ((Double.doubleToRawLongBits(entries[k]) * MIXER) >>> (Long.SIZE - Byte.SIZE));
      while (table[code] != entries[k] && !Double.isNaN(table[code])) {
        code = (code + 1) % MOST_VALUES;
      }
      if (table[code] != entries[k] && (++distinct > MOST_VALUES / 2 || Double.isNaN(entries[k]))) {
        return null;
      }
      table[code] = entries[k];
      codes[k] = (byte) code;
    }
    return codes;
  }

  /** Writes the entries {@code from..to} into the same places of an array. */
  void copy(int from, int to, double[] target) {
    if (codes == null) {
      System.arraycopy(values, from, target, from, to - from);
      return;
    }
    for (int k = from; k < to; k++) {
      target[k] = values[codes[k] & (MOST_VALUES - 1)];
    }
  }

  /** Returns an entry. */
  double get(int entry) {
    return values[codes == null ? entry : codes[entry] & (MOST_VALUES - 1)];
  }
}
