package dev.tiller.internal.format.nl;

import static dev.tiller.internal.format.io.BadInputException.NO_LINE;

import dev.tiller.internal.format.io.BadInputException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Reads the binary forms, which differ in the widths of their opcodes and integers. */
final class BinaryTokens extends Tokens {
  private final ByteBuffer buffer;
  private final boolean shortOpcodes;
  private final boolean longIntegers;
  private int itemStart;

  BinaryTokens(byte[] bytes, int start, char format, ByteOrder order) {
    this.buffer = ByteBuffer.wrap(bytes, start, bytes.length - start).order(order);
    this.shortOpcodes = format != 'b';
    this.longIntegers = format == 'h';
  }

  @Override
  int letter() {
    itemStart = buffer.position();
    return buffer.hasRemaining() ? buffer.get() & 0xFF : END;
  }

  @Override
  int integer() {
    if (!longIntegers) {
      return item(Integer.BYTES, "an integer").getInt();
    }
    long value = item(Long.BYTES, "an integer").getLong();
    if (value != (int) value) {
      throw malformed("the integer " + value + " is too large");
    }
    return (int) value;
  }

  @Override
  int opcode() {
    return shortOpcodes ? item(Short.BYTES, "an operator").getShort() : integer();
  }

  @Override
  double anyReal() {
    return item(Double.BYTES, "a number").getDouble();
  }

  @Override
  double wholeConstant(int letter) {
    return letter == 's'
        ? item(Short.BYTES, "a number").getShort()
        : item(Integer.BYTES, "a number").getInt();
  }

  @Override
  String name() {
    var name = new byte[count("characters in a name")];
    buffer.get(name);
    return new String(name, StandardCharsets.UTF_8);
  }

  @Override
  String string() {
    return name();
  }

  @Override
  void endLine() {}

  @Override
  int remaining() {
    return buffer.remaining();
  }

  @Override
  BadInputException refusal(String reason, boolean unsupported) {
    String placed = "at byte " + itemStart + ": " + reason;
    return unsupported
        ? BadInputException.unsupported(NO_LINE, placed)
        : BadInputException.malformed(NO_LINE, placed);
  }

  private ByteBuffer item(int size, String expected) {
    itemStart = buffer.position();
    if (buffer.remaining() < size) {
      throw truncated(expected);
    }
    return buffer;
  }
}
