package dev.tiller.internal.model.imported;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** What is fixed in a call: its strings, and which of its numbers are constants. Immutable. */
public final class Signature {
  private final int[] places;
  private final byte[] text;
  private final int realCount;

  /**
   * Describes a call's arguments.
   *
   * @param strings for each argument its string, or null if it is a number
   * @param constant whether the argument at a position, if a number, needs no derivatives
   */
  public Signature(List<@Nullable String> strings, IntPredicate constant) {
    places = new int[strings.size()];
    var flags = new ByteArrayOutputStream();
    var words = new ByteArrayOutputStream();
    for (int k = 0; k < places.length; k++) {
      String string = strings.get(k);
      if (string == null) {
        places[k] = flags.size();
        flags.write(constant.test(k) ? 1 : 0);
      } else {
        places[k] = flags.size() - k - 1;
        words.writeBytes(string.getBytes(StandardCharsets.UTF_8));
        words.write(0);
      }
    }
    realCount = flags.size();
    flags.writeBytes(words.toByteArray());
    text = flags.toByteArray();
  }

  /** Returns how many of the arguments are numbers. */
  public int realCount() {
    return realCount;
  }

  /** Returns for each argument its index among the numbers, or -1 less that among the strings. */
  public int[] places() {
    return places.clone();
  }

  /** Returns a byte for each number, 1 if it is constant, then each string with a closing zero. */
  public byte[] text() {
    return text.clone();
  }

  /** Returns the length of the results of a call for some orders of derivatives. */
  public int resultCount(int order) {
    long triangle = order > 1 ? realCount * (realCount + 1L) / 2 : 0;
    return Math.toIntExact(1 + (order > 0 ? realCount : 0) + triangle);
  }

  boolean isConstant(int real) {
    return text[real] != 0;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Signature that
        && Arrays.equals(places, that.places)
        && Arrays.equals(text, that.text);
  }

  @Override
  public int hashCode() {
    return 31 * Arrays.hashCode(places) + Arrays.hashCode(text);
  }
}
