package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Operator;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The numbers that the format gives to operators. */
final class Opcodes {
  static final int ADD = 0;
  static final int SUBTRACT = 1;
  static final int MULTIPLY = 2;
  static final int DIVIDE = 3;
  static final int POWER = 5;
  static final int MIN_LIST = 11;
  static final int MAX_LIST = 12;
  static final int NEGATE = 16;
  static final int NOT_EQUAL = 30;
  static final int IF = 35;
  static final int SUM_LIST = 54;
  static final int PIECEWISE_LINEAR = 64;
  static final int AND_LIST = 70;
  static final int OR_LIST = 71;
  static final int IMPLIES_ELSE = 72;
  static final int IFF = 73;

  private static final int SIZE = 81;
  private static final @Nullable Operator[] OPERATORS = new Operator[SIZE];
  private static final Map<Operator, Integer> CODES = new EnumMap<>(Operator.class);

  static {
    assign(ADD, Operator.ADD, Operator.SUBTRACT, Operator.MULTIPLY, Operator.DIVIDE);
    assign(4, Operator.REMAINDER, Operator.POWER, Operator.EXCESS);
    assign(13, Operator.FLOOR, Operator.CEIL, Operator.ABS, Operator.NEGATE);
    assign(20, Operator.OR, Operator.AND, Operator.LESS_THAN, Operator.AT_MOST, Operator.EQUAL);
    assign(28, Operator.AT_LEAST, Operator.GREATER_THAN, Operator.NOT_EQUAL);
    assign(34, Operator.NOT);
    assign(37, Operator.TANH, Operator.TAN, Operator.SQRT, Operator.SINH, Operator.SIN);
    assign(42, Operator.LOG10, Operator.LOG, Operator.EXP, Operator.COSH, Operator.COS);
    assign(47, Operator.ATANH, Operator.ATAN2, Operator.ATAN, Operator.ASINH, Operator.ASIN);
    assign(52, Operator.ACOSH, Operator.ACOS);
    assign(55, Operator.QUOTIENT, Operator.PRECISION, Operator.ROUND, Operator.TRUNCATE);
    assign(76, Operator.POWER, Operator.SQUARE, Operator.POWER);
    assign(79, Operator.LOGISTIC, Operator.SIGNED_POWER);
  }

  private Opcodes() {}

  private static void assign(int firstCode, Operator... operators) {
    for (int k = 0; k < operators.length; k++) {
      OPERATORS[firstCode + k] = operators[k];
      CODES.putIfAbsent(operators[k], firstCode + k);
    }
  }

  /** Returns the operator of one or two operands that has a code, if there is one. */
  static @Nullable Operator operator(int code) {
    return code >= 0 && code < SIZE ? OPERATORS[code] : null;
  }

  /** Returns the code of an operator of one or two operands. */
  static int code(Operator operator) {
    Integer code = CODES.get(operator);
    if (code == null) {
      throw new IllegalArgumentException(operator + " has no code");
    }
    return code;
  }

  /** Returns AMPL's name for a counting operator, or null for any other code. */
  static @Nullable String countingOperator(int code) {
    return switch (code) {
      case 59 -> "count";
      case 60, 61 -> "numberof";
      case 62, 67 -> "atleast";
      case 63, 68 -> "atmost";
      case 66, 69 -> "exactly";
      case 74, 75 -> "alldiff";
      default -> null;
    };
  }
}
