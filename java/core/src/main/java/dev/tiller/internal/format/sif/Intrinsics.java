package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Operator;
import java.util.List;

/** Fortran 77's numeric intrinsic functions, under their generic and their specific names. */
final class Intrinsics {
  private final Card card;
  private final String name;
  private final List<Term> arguments;

  private Intrinsics(Card card, String name, List<Term> arguments) {
    this.card = card;
    this.name = name;
    this.arguments = arguments;
  }

  static Term call(Card card, String name, List<Term> arguments) {
    return new Intrinsics(card, name, arguments).apply();
  }

  private Term apply() {
    return switch (name) {
      case "SQRT", "DSQRT" -> real(Operator.SQRT);
      case "EXP", "DEXP" -> real(Operator.EXP);
      case "LOG", "ALOG", "DLOG" -> real(Operator.LOG);
      case "LOG10", "ALOG10", "DLOG10" -> real(Operator.LOG10);
      case "SIN", "DSIN" -> real(Operator.SIN);
      case "COS", "DCOS" -> real(Operator.COS);
      case "TAN", "DTAN" -> real(Operator.TAN);
      case "ASIN", "DASIN" -> real(Operator.ASIN);
      case "ACOS", "DACOS" -> real(Operator.ACOS);
      case "ATAN", "DATAN" -> real(Operator.ATAN);
      case "SINH", "DSINH" -> real(Operator.SINH);
      case "COSH", "DCOSH" -> real(Operator.COSH);
      case "TANH", "DTANH" -> real(Operator.TANH);
      case "ATAN2", "DATAN2" -> binary(Operator.ATAN2).as(FortranType.REAL);
      case "MOD", "AMOD", "DMOD" -> binary(Operator.REMAINDER);
      case "DIM", "IDIM", "DDIM" -> binary(Operator.EXCESS);
      case "DPROD" -> binary(Operator.MULTIPLY);
      case "ABS", "IABS", "DABS" -> magnitude(only());
      case "SIGN", "ISIGN", "DSIGN" -> withSignOf(magnitude(pair().get(0)), arguments.get(1));
      case "MAX", "MAX0", "AMAX1", "DMAX1" -> extreme(Operator.MAX);
      case "MIN", "MIN0", "AMIN1", "DMIN1" -> extreme(Operator.MIN);
      case "DBLE", "REAL", "FLOAT", "DFLOAT", "SNGL" -> only().as(FortranType.REAL);
      case "INT", "IFIX", "IDINT" -> only().as(FortranType.INTEGER);
      case "AINT", "DINT" -> only().as(FortranType.INTEGER).as(FortranType.REAL);
      case "NINT", "IDNINT" -> nearestInteger(only());
      case "ANINT", "DNINT" -> nearestInteger(only()).as(FortranType.REAL);
      default -> throw external(card, name);
    };
  }

  static RuntimeException external(Card card, String name) {
    return card.unsupported("the external Fortran function " + name + " is not supported");
  }

  private Term real(Operator operator) {
    return Term.of(operator, FortranType.REAL, only());
  }

  private Term binary(Operator operator) {
    return Term.arithmetic(operator, pair().get(0), arguments.get(1));
  }

  private Term extreme(Operator operator) {
    if (arguments.size() < 2) {
      throw card.error(name + " takes two arguments or more");
    }
    return arguments.stream().reduce((a, b) -> Term.arithmetic(operator, a, b)).orElseThrow();
  }

  private static Term magnitude(Term x) {
    return Term.of(Operator.ABS, x.type, x);
  }

  private static Term withSignOf(Term magnitude, Term sign) {
    Term positive =
        Term.of(Operator.AT_LEAST, FortranType.LOGICAL, sign, Term.constant(FortranType.REAL, 0));
    Term negated = Term.of(Operator.NEGATE, magnitude.type, magnitude);
    return Term.of(Operator.IF, magnitude.type, positive, magnitude, negated);
  }

  private static Term nearestInteger(Term x) {
    Term half = withSignOf(Term.constant(FortranType.REAL, 0.5), x);
    return Term.arithmetic(Operator.ADD, x, half).as(FortranType.INTEGER);
  }

  private Term only() {
    if (arguments.size() != 1) {
      throw card.error(name + " takes one argument, not " + arguments.size());
    }
    return arguments.get(0);
  }

  private List<Term> pair() {
    if (arguments.size() != 2) {
      throw card.error(name + " takes two arguments, not " + arguments.size());
    }
    return arguments;
  }
}
