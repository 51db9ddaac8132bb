package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Operator;
import java.util.HashMap;
import java.util.Map;

/** The Fortran names of one function part, and their values as its cards are read in order. */
final class Scope {
  private final Map<String, FortranType> declared = new HashMap<>();
  private final Map<String, Term> globals = new HashMap<>();
  private Map<String, Term> current = globals;

  void declare(String name, FortranType type) {
    declared.put(name, type);
  }

  /** Forgets all values but the globals, and defines the arguments of a function. */
  void enter(FunctionType function) {
    current = new HashMap<>();
    function.variables.forEach((name, k) -> define(name, Term.argument(Operator.VARIABLE, k)));
    function.parameters.forEach((name, k) -> define(name, Term.argument(Operator.PARAMETER, k)));
  }

  void define(String name, Term value) {
    current.put(name, value);
  }

  Term value(Card card, String name) {
    Term value = current.getOrDefault(name, globals.get(name));
    return value != null
        ? value
        : Term.undefined(typeOf(name), name + " has no value at line " + card.line());
  }

  Term evaluate(Card card, String expression) {
    return FortranParser.parse(card, expression, name -> value(card, name));
  }

  /** Carries out an A card, an I card (if the logical holds) or an E card (if it does not). */
  void assign(Card card, String expression) {
    boolean conditional = !card.code().equals("A");
    String name = card.fortranName(conditional ? 3 : 2);
    Term value = converted(card, name, evaluate(card, expression));
    if (conditional) {
      Term condition = value(card, card.fortranName(2));
      if (condition.type != FortranType.LOGICAL) {
        throw card.error(card.field(2) + " is not declared as a logical in TEMPORARIES");
      }
      // With no earlier value, the other case is either assigned later or never used.
      Term earlier = value(card, name);
      Term otherwise = earlier.isDefined() ? earlier : value;
      value =
          card.code().equals("I")
              ? choice(condition, value, otherwise)
              : choice(condition, otherwise, value);
    }
    define(name, value);
  }

  private static Term choice(Term condition, Term ifTrue, Term ifFalse) {
    return ifTrue.equals(ifFalse) && condition.isDefined()
        ? ifTrue
        : Term.of(Operator.IF, ifTrue.type, condition, ifTrue, ifFalse);
  }

  private Term converted(Card card, String name, Term value) {
    FortranType type = typeOf(name);
    if (value.isDefined() && (type == FortranType.LOGICAL) != (value.type == FortranType.LOGICAL)) {
      String clash =
          type == FortranType.LOGICAL ? "a number to the logical " : "a logical value to ";
      throw card.error("cannot assign " + clash + name + "; see its type in TEMPORARIES");
    }
    return value.as(type);
  }

  private FortranType typeOf(String name) {
    return declared.getOrDefault(name, FortranType.REAL);
  }
}
