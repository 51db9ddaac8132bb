package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses a Fortran 77 expression by recursive descent, one method for each level of precedence.
 * Blanks and case mean nothing. Real literals have double precision, whatever their exponent.
 */
final class FortranParser {
  /** The point in {@code 1.EQ.N} belongs to the operator. */
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++(?:\\.(?![A-Z]+\\.)\\d*+)?|\\.\\d++)(?:[ED][+-]?\\d++)?");

  private static final Pattern NAME = Pattern.compile("[A-Z][A-Z0-9_]*+");

  /** In an order that tries a symbol before its prefix. */
  private static final List<Map.Entry<String, Operator>> RELATIONS =
      List.of(
          Map.entry(".LT.", Operator.LESS_THAN),
          Map.entry(".LE.", Operator.AT_MOST),
          Map.entry(".EQ.", Operator.EQUAL),
          Map.entry(".NE.", Operator.NOT_EQUAL),
          Map.entry(".GE.", Operator.AT_LEAST),
          Map.entry(".GT.", Operator.GREATER_THAN),
          Map.entry("<=", Operator.AT_MOST),
          Map.entry("<", Operator.LESS_THAN),
          Map.entry("==", Operator.EQUAL),
          Map.entry("/=", Operator.NOT_EQUAL),
          Map.entry(">=", Operator.AT_LEAST),
          Map.entry(">", Operator.GREATER_THAN));

  private final Card card;
  private final String text;
  private final Function<String, Term> names;
  private int position;
  private int depth;

  private FortranParser(Card card, String text, Function<String, Term> names) {
    this.card = card;
    this.text = text.replace(" ", "").toUpperCase(Locale.ROOT);
    this.names = names;
  }

  static Term parse(Card card, String text, Function<String, Term> names) {
    var parser = new FortranParser(card, text, names);
    Term term = parser.equivalence();
    if (parser.position < parser.text.length()) {
      throw parser.expected("an operator");
    }
    return term;
  }

  private Term equivalence() {
    Term term = disjunction();
    while (true) {
      if (accept(".EQV.")) {
        term = connect(Operator.EQUAL, term, disjunction());
      } else if (accept(".NEQV.")) {
        term = connect(Operator.NOT_EQUAL, term, disjunction());
      } else {
        return term;
      }
    }
  }

  private Term disjunction() {
    Term term = conjunction();
    while (accept(".OR.")) {
      term = connect(Operator.OR, term, conjunction());
    }
    return term;
  }

  private Term conjunction() {
    Term term = negation();
    while (accept(".AND.")) {
      term = connect(Operator.AND, term, negation());
    }
    return term;
  }

  private Term negation() {
    return accept(".NOT.")
        ? Term.of(Operator.NOT, FortranType.LOGICAL, logical(relation()))
        : relation();
  }

  private Term relation() {
    Term left = sum();
    for (var relation : RELATIONS) {
      if (accept(relation.getKey())) {
        return Term.of(relation.getValue(), FortranType.LOGICAL, numeric(left), numeric(sum()));
      }
    }
    return left;
  }

  private Term sum() {
    Term term = product();
    while (true) {
      if (accept("+")) {
        term = combine(Operator.ADD, term, product());
      } else if (accept("-")) {
        term = combine(Operator.SUBTRACT, term, product());
      } else {
        return term;
      }
    }
  }

  private Term product() {
    Term term = power();
    while (true) {
      if (accept("*")) {
        term = combine(Operator.MULTIPLY, term, power());
      } else if (!text.startsWith("/=", position) && accept("/")) {
        term = combine(Operator.DIVIDE, term, power());
      } else {
        return term;
      }
    }
  }

  /** A power groups from the right, and binds more tightly than a sign: -A**2 is -(A**2). */
  private Term power() {
    if (++depth > Budget.EXPRESSION_DEPTH) {
      throw card.error("the expression is nested more than " + Budget.EXPRESSION_DEPTH + " deep");
    }
    Term term;
    if (accept("-")) {
      term = numeric(power());
      term = Term.of(Operator.NEGATE, term.type, term);
    } else if (accept("+")) {
      term = numeric(power());
    } else {
      term = primary();
      term = accept("**") ? combine(Operator.POWER, term, power()) : term;
    }
    depth--;
    return term;
  }

  private Term primary() {
    if (accept("(")) {
      Term term = equivalence();
      expect(")");
      return term;
    } else if (accept(".TRUE.")) {
      return Term.constant(FortranType.LOGICAL, 1);
    } else if (accept(".FALSE.")) {
      return Term.constant(FortranType.LOGICAL, 0);
    }
    String number = take(NUMBER);
    if (!number.isEmpty()) {
      return literal(number);
    }
    String name = take(NAME);
    if (name.isEmpty()) {
      throw expected("a number, a name or '('");
    }
    return accept("(") ? Intrinsics.call(card, name, arguments()) : names.apply(name);
  }

  private Term literal(String number) {
    double value = Double.parseDouble(number.replace('D', 'E'));
    if (Double.isInfinite(value)) {
      throw card.error("the number " + number + " is too large");
    }
    boolean integer = number.chars().allMatch(Character::isDigit);
    return Term.constant(integer ? FortranType.INTEGER : FortranType.REAL, value);
  }

  private List<Term> arguments() {
    List<Term> arguments = new ArrayList<>();
    if (accept(")")) {
      return arguments;
    }
    do {
      arguments.add(numeric(equivalence()));
    } while (accept(","));
    expect(")");
    return arguments;
  }

  private Term combine(Operator operator, Term left, Term right) {
    return Term.arithmetic(operator, numeric(left), numeric(right));
  }

  private Term connect(Operator operator, Term left, Term right) {
    return Term.of(operator, FortranType.LOGICAL, logical(left), logical(right));
  }

  private Term numeric(Term term) {
    if (term.type == FortranType.LOGICAL) {
      throw card.error("a logical value stands where a number is needed");
    }
    return term;
  }

  private Term logical(Term term) {
    if (term.type != FortranType.LOGICAL && term.isDefined()) {
      throw card.error("a number stands where a logical value is needed");
    }
    return term;
  }

  private String take(Pattern token) {
    Matcher matcher = token.matcher(text).region(position, text.length());
    if (!matcher.lookingAt()) {
      return "";
    }
    position = matcher.end();
    return matcher.group();
  }

  private boolean accept(String symbol) {
    boolean found = text.startsWith(symbol, position);
    position += found ? symbol.length() : 0;
    return found;
  }

  private void expect(String symbol) {
    if (!accept(symbol)) {
      throw expected("'" + symbol + "'");
    }
  }

  private RuntimeException expected(String what) {
    String rest = text.substring(position, Math.min(text.length(), position + 20));
    String place = rest.isEmpty() ? "the end of the expression" : "'" + rest + "'";
    return card.error("expected " + what + " at " + place);
  }
}
