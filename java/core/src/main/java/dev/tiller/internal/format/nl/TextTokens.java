package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/** Reads the text form. Lines end in LF, CRLF or CR, and {@code #} starts a comment. */
final class TextTokens extends Tokens {
  /** The powers of ten that a double holds exactly. */
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22
  };

  private static final int EXACT_DIGITS = 15;
  private static final int LONGEST_NUMBER = 2000;
  private static final int LONGEST_QUOTE = 40;

  private final byte[] bytes;
  private int position;
  private int itemStart;

  TextTokens(byte[] bytes) {
    this.bytes = bytes;
  }

  int position() {
    return position;
  }

  @Override
  int letter() {
    skipEmptyLines();
    itemStart = position;
    return position < bytes.length ? bytes[position++] & 0xFF : END;
  }

  @Override
  int integer() {
    startItem("an integer");
    boolean negative = skipSign();
    int firstDigit = position;
    long value = 0;
    while (isDigit(peek()) && value <= Integer.MAX_VALUE) {
      value = 10 * value + (bytes[position++] - '0');
    }
    if (value > Integer.MAX_VALUE) {
      throw malformed("the integer " + quoteItem() + " is too large");
    }
    if (position == firstDigit || !endsItem(peek())) {
      throw malformed("expected an integer, found " + quoteItem());
    }
    return (int) (negative ? -value : value);
  }

  @Override
  int opcode() {
    return integer();
  }

  /** Plain decimals of up to 15 digits take one exact division; the rest go to the JDK. */
  @Override
  double anyReal() {
    startItem("a number");
    boolean negative = skipSign();
    long mantissa = 0;
    int digits = 0;
    int digitsBeforePoint = -1;
    for (int c = peek(); digits <= EXACT_DIGITS; c = peek()) {
      if (isDigit(c)) {
        mantissa = 10 * mantissa + (c - '0');
        digits++;
      } else if (c == '.' && digitsBeforePoint < 0) {
        digitsBeforePoint = digits;
      } else {
        break;
      }
      position++;
    }
    if (digits == 0 || digits > EXACT_DIGITS || !endsItem(peek())) {
      return generalReal(negative);
    }
    double value = mantissa / POWERS_OF_TEN[digitsBeforePoint < 0 ? 0 : digits - digitsBeforePoint];
    return negative ? -value : value;
  }

  private double generalReal(boolean negative) {
    skipItem();
    int last = bytes[position - 1];
    int length = position - itemStart;
    if (length <= LONGEST_NUMBER) {
      String text = new String(bytes, itemStart, length, StandardCharsets.ISO_8859_1);
      if (isDigit(last) || last == '.') {
        try {
          return Double.parseDouble(text);
        } catch (NumberFormatException e) {
          throw malformed("expected a number, found " + quoteItem());
        }
      }
      String word = text.substring(negative || text.charAt(0) == '+' ? 1 : 0);
      switch (word.toLowerCase(Locale.ROOT)) {
        case "inf", "infinity" -> {
          return negative ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        case "nan" -> {
          return Double.NaN;
        }
        default -> {}
      }
    }
    throw malformed("expected a number, found " + quoteItem());
  }

  @Override
  double wholeConstant(int letter) {
    return real("a constant");
  }

  @Override
  String name() {
    startItem("a name");
    skipItem();
    return new String(bytes, itemStart, position - itemStart, StandardCharsets.UTF_8);
  }

  /** A string is its length in bytes, a colon, and those bytes, whatever they are. */
  @Override
  String string() {
    startItem("a string");
    long length = 0;
    while (isDigit(peek()) && length <= bytes.length) {
      length = 10 * length + (bytes[position++] - '0');
    }
    if (length >= remaining()) {
      throw truncated("a string of " + length + " bytes");
    }
    if (position == itemStart || peek() != ':') {
      throw malformed("expected a string's length and a colon, found " + quoteItem());
    }
    int start = position + 1;
    position = start + (int) length;
    return new String(bytes, start, (int) length, StandardCharsets.UTF_8);
  }

  /** Returns whether the line holds another item. */
  boolean hasItem() {
    skipBlanks();
    return !endsItem(peek());
  }

  @Override
  void endLine() {
    if (peek() == '\n') {
      position++;
      return;
    }
    if (hasItem()) {
      itemStart = position;
      throw malformed("expected the end of the line, found " + quoteItem());
    }
    skipLine();
  }

  /** Passes the rest of the line, whatever it holds. */
  void skipLine() {
    while (position < bytes.length && !endsLine(bytes[position])) {
      position++;
    }
    if (peek() == '\r') {
      position++;
    }
    if (peek() == '\n') {
      position++;
    }
  }

  @Override
  int remaining() {
    return bytes.length - position;
  }

  /** Counts lines only now, so that reading a sound file does not. */
  @Override
  BadInputException refusal(String reason, boolean unsupported) {
    int line = 1;
    for (int i = 0; i < itemStart && i + 1 < bytes.length; i++) {
      if (bytes[i] == '\n' || (bytes[i] == '\r' && bytes[i + 1] != '\n')) {
        line++;
      }
    }
    return unsupported
        ? BadInputException.unsupported(line, reason)
        : BadInputException.malformed(line, reason);
  }

  private void startItem(String expected) {
    if (position == 0 || endsLine(bytes[position - 1])) {
      skipEmptyLines();
    }
    boolean present = hasItem();
    itemStart = position;
    if (!present) {
      throw position == bytes.length
          ? truncated(expected)
          : malformed("the line ends where " + expected + " is expected");
    }
  }

  private void skipEmptyLines() {
    while (!hasItem() && position < bytes.length) {
      skipLine();
    }
  }

  private void skipBlanks() {
    while (peek() == ' ' || peek() == '\t') {
      position++;
    }
  }

  private void skipItem() {
    while (!endsItem(peek())) {
      position++;
    }
  }

  private boolean skipSign() {
    int sign = peek();
    if (sign == '-' || sign == '+') {
      position++;
    }
    return sign == '-';
  }

  private String quoteItem() {
    skipItem();
    int length = Math.min(position - itemStart, LONGEST_QUOTE);
    String text = new String(bytes, itemStart, length, StandardCharsets.ISO_8859_1);
    return "'" + text.replaceAll("[^ -~]", "?") + (length < position - itemStart ? "...'" : "'");
  }

  private int peek() {
    return position < bytes.length ? bytes[position] & 0xFF : END;
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  private static boolean endsLine(int c) {
    return c == '\n' || c == '\r';
  }

  private static boolean endsItem(int c) {
    return c <= '#' && (endsLine(c) || c == ' ' || c == '\t' || c == '#' || c == END);
  }
}
