package dev.tiller.internal.format.sif;

import java.util.function.DoubleSupplier;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;

/**
 * Reads a data card in the way its code demands: after X or Z, names are array names, and after Z
 * the value is that of the real parameter in field 5.
 */
record Fields(Card card, Parameters parameters) {
  static final String DEFAULT = "'DEFAULT'";

  /** Returns the code without its X or Z. */
  String kind() {
    return isArray() ? card.code().substring(1) : card.code();
  }

  boolean isArray() {
    return card.code().startsWith("X") || takesParameter();
  }

  Supplier<String> name(int field) {
    return parameters.name(card, field, isArray());
  }

  /** Returns the value that goes with field 3. */
  DoubleSupplier value(double ifBlank) {
    return takesParameter() ? parameters.real(card, 5, true) : literal(4, ifBlank);
  }

  /** Returns a statement that hands over the card's pairs of name and value: none, one or two. */
  Runnable forEachPair(double ifBlank, ObjDoubleConsumer<String> action) {
    Runnable first = card.has(3) ? pair(3, value(ifBlank), action) : absentPair(3);
    if (takesParameter()) {
      return first;
    }
    Runnable second = card.has(5) ? pair(5, literal(6, ifBlank), action) : absentPair(5);
    return () -> {
      first.run();
      second.run();
    };
  }

  private Runnable pair(int field, DoubleSupplier value, ObjDoubleConsumer<String> action) {
    Supplier<String> name = name(field);
    return () -> action.accept(name.get(), value.getAsDouble());
  }

  private Runnable absentPair(int field) {
    if (card.has(field + 1)) {
      throw card.error("'" + card.field(field + 1) + "' has no name before it, in field " + field);
    }
    return () -> {};
  }

  private DoubleSupplier literal(int field, double ifBlank) {
    double value = card.number(field, ifBlank);
    return () -> value;
  }

  private boolean takesParameter() {
    return card.code().startsWith("Z");
  }
}
