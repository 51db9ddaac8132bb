package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.sif.Parameters.Index;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;

/** Compiles the cards that assign parameters (section 3.2.3), with the user's values in place. */
final class ParameterCards {
  private final Parameters parameters;
  private final Map<String, ? extends Number> overrides;

  ParameterCards(Parameters parameters, List<Card> cards, Map<String, ? extends Number> overrides) {
    this.parameters = parameters;
    this.overrides = overrides;
    Set<String> known = new LinkedHashSet<>();
    cards.stream().filter(ParameterCards::isSettable).forEach(card -> known.add(card.field(2)));
    for (String name : new TreeSet<>(overrides.keySet())) {
      if (!known.contains(name)) {
        String choice = known.isEmpty() ? "none" : String.join(", ", known);
        throw BadInputException.malformed(
            BadInputException.NO_LINE,
            "unknown parameter '" + name + "'; this problem has " + choice);
      }
    }
  }

  static boolean assignsInteger(Card card) {
    return hasCode(card, "I", "ERASMD=+-*/");
  }

  static boolean assignsReal(Card card) {
    return hasCode(card, "RA", "EIASMDF=+-*/(");
  }

  private static boolean hasCode(Card card, String first, String second) {
    String code = card.code();
    return code.length() == 2
        && first.indexOf(code.charAt(0)) >= 0
        && second.indexOf(code.charAt(1)) >= 0;
  }

  private static boolean isSettable(Card card) {
    return card.settable() && (card.code().equals("IE") || card.code().equals("RE"));
  }

  Runnable integerAssignment(Card card) {
    Index target = parameters.integer(card.name(2));
    // Sums and quotients of 32-bit integers are exact enough in doubles to truncate correctly.
    DoubleSupplier value =
        card.code().equals("IR") ? parameters.real(card, 3, false) : arithmetic(card, true);
    return () -> {
      double result = value.getAsDouble();
      if (!Double.isFinite(result)) {
        throw card.error("division by zero");
      }
      if (Math.abs(result) > Integer.MAX_VALUE) {
        throw card.error("the value of '" + card.field(2) + "' is too large for an integer");
      }
      target.set((int) result);
    };
  }

  Runnable realAssignment(Card card) {
    Supplier<String> target = parameters.name(card, 2, isArray(card));
    DoubleSupplier value =
        switch (card.code().charAt(1)) {
          case 'I' -> operand(card, 3, true);
          case 'F' -> function(card, literal(card, false));
          case '(' -> function(card, operand(card, 5, false));
          default -> arithmetic(card, false);
        };
    return () -> {
      double result = value.getAsDouble();
      if (!Double.isFinite(result)) {
        throw card.error("the value of '" + target.get() + "' is " + result);
      }
      parameters.setReal(card, target.get(), result);
    };
  }

  private DoubleSupplier arithmetic(Card card, boolean integer) {
    char operator = card.code().charAt(1);
    if (operator == 'E') {
      if (card.has(3)) {
        throw card.error("'" + card.field(3) + "' stands before column 25, where the value begins");
      }
      return literal(card, integer);
    }
    DoubleSupplier third = operand(card, 3, integer);
    if (operator == '=') {
      return third;
    }
    boolean withLiteral = Character.isLetter(operator);
    DoubleSupplier left = withLiteral ? literal(card, integer) : third;
    DoubleSupplier right = withLiteral ? third : operand(card, 5, integer);
    return switch (operator) {
      case 'A', '+' -> () -> left.getAsDouble() + right.getAsDouble();
      case 'S', '-' -> () -> left.getAsDouble() - right.getAsDouble();
      case 'M', '*' -> () -> left.getAsDouble() * right.getAsDouble();
      default -> () -> left.getAsDouble() / right.getAsDouble();
    };
  }

  private DoubleSupplier operand(Card card, int field, boolean integer) {
    if (!integer) {
      return parameters.real(card, field, isArray(card));
    }
    Index index = parameters.integer(card.name(field));
    return () -> index.get(card);
  }

  private DoubleSupplier literal(Card card, boolean integer) {
    Number override = isSettable(card) ? overrides.get(card.field(2)) : null;
    if (override == null && !card.has(4)) {
      throw card.error("a number is missing in field 4 (columns 25-36)");
    }
    double value = override == null ? card.number(4, 0) : override.doubleValue();
    if (!Double.isFinite(value) || (integer && value != Math.rint(value))) {
      String kind = integer ? "an integer" : "a finite number";
      throw card.error("the parameter '" + card.field(2) + "' takes " + kind + ", not " + value);
    }
    return () -> value;
  }

  private static boolean isArray(Card card) {
    return card.code().charAt(0) == 'A';
  }

  private static DoubleSupplier function(Card card, DoubleSupplier argument) {
    DoubleUnaryOperator function =
        switch (card.name(3)) {
          case "ABS" -> Math::abs;
          case "SQRT" -> Math::sqrt;
          case "EXP" -> Math::exp;
          case "LOG" -> Math::log;
          case "LOG10" -> Math::log10;
          case "SIN" -> Math::sin;
          case "COS" -> Math::cos;
          case "TAN" -> Math::tan;
          case "ARCSIN" -> Math::asin;
          case "ARCCOS" -> Math::acos;
          case "ARCTAN" -> Math::atan;
          case "HYPSIN" -> Math::sinh;
          case "HYPCOS" -> Math::cosh;
          case "HYPTAN" -> Math::tanh;
          default -> throw card.error("unknown function '" + card.field(3) + "'");
        };
    return () -> function.applyAsDouble(argument.getAsDouble());
  }
}
