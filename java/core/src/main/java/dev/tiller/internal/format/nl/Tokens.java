package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.BadInputException;

/** The items of a .nl file, which are the same in its text and its binary form. */
abstract sealed class Tokens permits TextTokens, BinaryTokens {
  /** What {@link #letter} returns at the end of the file. */
  static final int END = -1;

  /** Reads the character that opens a segment, a node or a bound. */
  abstract int letter();

  abstract int integer();

  abstract int opcode();

  /** Reads a number, which may be infinite or NaN. */
  abstract double anyReal();

  /** Reads the value of a constant node whose letter is {@code s} or {@code l}. */
  abstract double wholeConstant(int letter);

  abstract String name();

  /** Reads the value of a node whose letter is {@code h}. */
  abstract String string();

  /** Passes the end of a line, which the binary form does not mark. */
  abstract void endLine();

  /** Returns the number of unread bytes. */
  abstract int remaining();

  /** Returns a refusal that points at the item last read. */
  abstract BadInputException refusal(String reason, boolean unsupported);

  final BadInputException malformed(String reason) {
    return refusal(reason, false);
  }

  final BadInputException unsupported(String reason) {
    return refusal(reason, true);
  }

  final BadInputException truncated(String expected) {
    return malformed("the file ends where " + expected + " is expected");
  }

  /** Reads a number that may be infinite but not NaN. */
  final double real(String what) {
    double value = anyReal();
    if (Double.isNaN(value)) {
      throw malformed(what + " is NaN");
    }
    return value;
  }

  /** Reads an index below {@code size}. */
  final int index(int size, String what) {
    int index = integer();
    if (index < 0 || index >= size) {
      throw malformed(what + " index " + index + " is out of range: the header declares " + size);
    }
    return index;
  }

  /** Reads a number of items, and refuses one that the rest of the file cannot hold. */
  final int count(String what) {
    int count = integer();
    if (count < 0) {
      throw malformed("the number of " + what + " is negative: " + count);
    }
    if (count > remaining()) {
      throw malformed("the rest of the file is too short for " + count + " " + what);
    }
    return count;
  }

  /** Returns a character as a message should show it. */
  static String show(int letter) {
    if (letter == END) {
      return "the end of the file";
    }
    return letter > ' ' && letter < 127 ? "'" + (char) letter + "'" : "byte " + letter;
  }
}
