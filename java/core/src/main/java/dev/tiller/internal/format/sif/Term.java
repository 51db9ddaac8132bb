package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Operator;
import java.util.List;

/**
 * A node of a Fortran expression in which temporaries have been replaced by their values. Terms
 * share operands, so they are compared by identity and walked without recursion.
 */
final class Term {
  final Operator operator;
  final FortranType type;
  final List<Term> operands;

  /** The value of a constant, or the position of a variable or a parameter. */
  final double value;

  /** Why the term has no value, or empty if it has one. Only the F card's faults matter. */
  final String fault;

  private Term(
      Operator operator, FortranType type, List<Term> operands, double value, String fault) {
    this.operator = operator;
    this.type = type;
    this.operands = operands;
    this.value = value;
    this.fault = fault;
  }

  static Term constant(FortranType type, double value) {
    return new Term(Operator.CONSTANT, type, List.of(), value, "");
  }

  /** Returns a variable or a parameter of the function. */
  static Term argument(Operator kind, int position) {
    return new Term(kind, FortranType.REAL, List.of(), position, "");
  }

  static Term undefined(FortranType type, String fault) {
    return new Term(Operator.CONSTANT, type, List.of(), Double.NaN, fault);
  }

  static Term of(Operator operator, FortranType type, Term... operands) {
    for (Term operand : operands) {
      if (!operand.isDefined()) {
        return undefined(type, operand.fault);
      }
    }
    return new Term(operator, type, List.of(operands), 0, "");
  }

  /** Applies an arithmetic operator by Fortran's rules: two integers give an integer. */
  static Term arithmetic(Operator operator, Term left, Term right) {
    // The usual group functions, T * T and C * T * T, become squares that use their argument once.
    if (operator == Operator.MULTIPLY && left.equals(right)) {
      return of(Operator.SQUARE, left.type, left);
    }
    if (operator == Operator.MULTIPLY && left.endsInFactor(right)) {
      FortranType type = left.type == right.type ? left.type : FortranType.REAL;
      return of(operator, type, left.operands.get(0), of(Operator.SQUARE, right.type, right));
    }
    if (left.type != FortranType.INTEGER || right.type != FortranType.INTEGER) {
      return of(operator, FortranType.REAL, left, right);
    }
    return switch (operator) {
      case DIVIDE -> of(Operator.QUOTIENT, FortranType.INTEGER, left, right);
      case POWER -> of(operator, FortranType.REAL, left, right).as(FortranType.INTEGER);
      default -> of(operator, FortranType.INTEGER, left, right);
    };
  }

  /** Converts a number as an assignment does, truncating toward zero for an integer. */
  Term as(FortranType target) {
    if (target == type) {
      return this;
    }
    return target == FortranType.INTEGER
        ? of(Operator.QUOTIENT, target, this, constant(target, 1))
        : new Term(operator, target, operands, value, fault);
  }

  private boolean endsInFactor(Term factor) {
    return operator == Operator.MULTIPLY && operands.get(1).equals(factor);
  }

  boolean isDefined() {
    return fault.isEmpty();
  }
}
