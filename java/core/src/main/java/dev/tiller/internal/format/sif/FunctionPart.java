package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Operator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the ELEMENTS part or the GROUPS part of a file (sections 4 and 5) into a formula for each
 * type. G and H cards are checked for syntax only, since the model differentiates the F card.
 */
final class FunctionPart {
  private final List<Card> cards;
  private final Table<FunctionType> types;
  private final Budget budget;
  private final Scope scope = new Scope();
  private final Map<FunctionType, Formula> formulas = new HashMap<>();
  private final Set<String> transformed = new HashSet<>();
  private @Nullable FunctionType current;
  private int next;

  private FunctionPart(List<Card> cards, Table<FunctionType> types, Budget budget) {
    this.cards = cards;
    this.types = types;
    this.budget = budget;
  }

  static Map<FunctionType, Formula> read(
      List<Card> cards, Table<FunctionType> types, Budget budget) {
    var part = new FunctionPart(cards, types, budget);
    part.readSections();
    return part.formulas;
  }

  private void readSections() {
    // Some files of CUTEst repeat the declarations of their types before the first section.
    while (next < cards.size() && cards.get(next).code().matches("[EIG][VP]")) {
      next++;
    }
    readSection("TEMPORARIES", this::temporary);
    readSection("GLOBALS", this::global);
    readSection("INDIVIDUALS", this::individual);
    if (next < cards.size() && !cards.get(next).is("ENDATA")) {
      throw cards.get(next).error("expected TEMPORARIES, GLOBALS, INDIVIDUALS or ENDATA, in order");
    }
  }

  private void readSection(String keyword, Consumer<Card> reader) {
    if (next < cards.size() && cards.get(next).is(keyword)) {
      next++;
      while (!cards.get(next).isIndicator()) {
        reader.accept(cards.get(next++));
      }
    }
  }

  private void temporary(Card card) {
    switch (card.code()) {
      case "R" -> scope.declare(card.fortranName(2), FortranType.REAL);
      case "I" -> scope.declare(card.fortranName(2), FortranType.INTEGER);
      case "L" -> scope.declare(card.fortranName(2), FortranType.LOGICAL);
      case "M" -> card.name(2);
      case "F" -> throw Intrinsics.external(card, card.fortranName(2));
      default -> throw card.unknownCode("TEMPORARIES");
    }
  }

  private void global(Card card) {
    switch (card.code()) {
      case "A", "I", "E" -> scope.assign(card, continued(card));
      default -> throw card.unknownCode("GLOBALS");
    }
  }

  private void individual(Card card) {
    if (card.code().equals("T")) {
      current = types.get(card, card.name(2));
      budget.execute(card, current.variables.size() + (long) current.parameters.size());
      scope.enter(current);
      transformed.clear();
      return;
    }
    if (current == null) {
      throw card.error("a T card must first name the type");
    }
    switch (card.code()) {
      case "R", "R+" -> transform(card, current);
      case "A", "I", "E" -> scope.assign(card, continued(card));
      case "F" -> define(card, current);
      case "G", "H" -> scope.evaluate(card, continued(card));
      case "A+", "I+", "E+", "F+", "G+", "H+" ->
          throw card.error("this continuation does not follow a card of its own kind");
      default -> throw card.unknownCode("INDIVIDUALS");
    }
  }

  /** Adds one or two terms to an internal variable, u = W v. */
  private void transform(Card card, FunctionType type) {
    String internal = card.fortranName(2);
    type.internal(card, internal);
    for (int field = 3; field <= (card.has(5) ? 5 : 3); field += 2) {
      Term variable =
          Term.argument(Operator.VARIABLE, type.variable(card, card.fortranName(field)));
      double weight = card.number(field + 1, 0);
      budget.store(card, 3 * Budget.NAME_BYTES);
      if (transformed.add(internal)) {
        scope.define(internal, times(weight, variable));
      } else {
        Operator sign = weight < 0 ? Operator.SUBTRACT : Operator.ADD;
        Term term = times(Math.abs(weight), variable);
        scope.define(internal, Term.arithmetic(sign, scope.value(card, internal), term));
      }
    }
  }

  private static Term times(double weight, Term variable) {
    return weight == 1
        ? variable
        : Term.arithmetic(Operator.MULTIPLY, Term.constant(FortranType.REAL, weight), variable);
  }

  private void define(Card card, FunctionType type) {
    if (card.has(3)) {
      throw card.error("the expression must start in column 25 or later");
    }
    Term value = scope.evaluate(card, continued(card));
    if (!value.isDefined()) {
      throw card.error("the function of '" + type.name + "' is undefined: " + value.fault);
    }
    if (value.type == FortranType.LOGICAL) {
      throw card.error("the function of '" + type.name + "' is a logical value, not a number");
    }
    var formula = new Formula(value);
    budget.store(card, 2 * Budget.ENTRY_BYTES * formula.size());
    if (formulas.put(type, formula) != null) {
      throw card.error("the type '" + type.name + "' has a second F card");
    }
  }

  /** Returns a card's expression, joined with those of its continuation cards. */
  private String continued(Card card) {
    var text = new StringBuilder(card.expression());
    String continuation = card.code() + "+";
    while (!cards.get(next).isIndicator() && cards.get(next).code().equals(continuation)) {
      Card more = cards.get(next++);
      if (more.has(3)) {
        throw more.error("the expression must start in column 25 or later");
      }
      text.append(more.expression());
    }
    budget.store(card, Budget.NAME_BYTES * text.length());
    return text.toString();
  }
}
