package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Operator;
import java.util.Arrays;

/**
 * An element's formula without its data, as tokens in prefix order. A token's low byte is an {@link
 * Operator}'s ordinal or one of the codes here, and the rest is its argument.
 */
final class Shape {
  /** The differentiated input with the argument's number. */
  static final int ACTIVE = 255;

  /** The next input that is not differentiated. */
  static final int PASSIVE = 254;

  /** The element's next constant. */
  static final int DATUM = 253;

  /** One operand raised to the argument. */
  static final int INTEGER_POWER = 252;

  private int[] tokens = new int[32];
  private int length;
  private int hash;

  static int code(int token) {
    return token & 255;
  }

  static int argument(int token) {
    return token >> 8;
  }

  void add(Operator operator) {
    add(operator.ordinal(), 0);
  }

  void add(int code, int argument) {
    if (length == tokens.length) {
      tokens = Arrays.copyOf(tokens, 2 * length);
    }
    int token = argument << 8 | code;
    tokens[length++] = token;
    hash = 31 * hash + token;
  }

  void clear() {
    length = 0;
    hash = 0;
  }

  int length() {
    return length;
  }

  int token(int position) {
    return tokens[position];
  }

  Shape copy() {
    var copy = new Shape();
    copy.tokens = Arrays.copyOf(tokens, length);
    copy.length = length;
    copy.hash = hash;
    return copy;
  }

  @Override
  public boolean equals(Object other) {
    if (!(other instanceof Shape that) || length != that.length) {
      return false;
    }
    int differences = 0; // shapes are too short to repay a call of the library
    for (int k = 0; k < length; k++) {
      differences |= tokens[k] ^ that.tokens[k];
    }
    return differences == 0;
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
