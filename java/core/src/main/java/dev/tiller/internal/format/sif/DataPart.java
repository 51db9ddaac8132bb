package dev.tiller.internal.format.sif;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/**
 * Runs the data part of a file (section 3). Each card is compiled to a statement, which runs at
 * once or joins the innermost open loop.
 */
final class DataPart {
  private final Budget budget;
  private final ObjIntConsumer<String> warnings;
  private final Parameters parameters;
  private final ParameterCards parameterCards;
  private final Structure structure;
  private final LinearSections linear;
  private final VectorSections vectors;
  private final NonlinearSections nonlinear;
  private final Deque<Loop> open = new ArrayDeque<>();
  private Function<Card, Runnable> section = this::preamble;

  private DataPart(
      List<Card> cards,
      Map<String, ? extends Number> overrides,
      Budget budget,
      ObjIntConsumer<String> warnings) {
    this.budget = budget;
    this.warnings = warnings;
    parameters = new Parameters(budget, warnings);
    parameterCards = new ParameterCards(parameters, cards, overrides);
    structure = new Structure(budget);
    linear = new LinearSections(structure, parameters, warnings);
    vectors = new VectorSections(structure, parameters);
    nonlinear = new NonlinearSections(structure, parameters);
  }

  static Structure run(
      List<Card> cards,
      Map<String, ? extends Number> overrides,
      Budget budget,
      ObjIntConsumer<String> warnings) {
    var part = new DataPart(cards, overrides, budget, warnings);
    cards.forEach(part::accept);
    return part.structure;
  }

  private void accept(Card card) {
    if (card.isIndicator()) {
      section = sectionOf(card);
      if (!open.isEmpty()) {
        throw open.getFirst().card().error("this loop is still open at line " + card.line());
      }
    } else if (ParameterCards.assignsInteger(card)) {
      if (!open.isEmpty()) {
        open.getFirst().noteAssignment(parameters.integer(card.name(2)));
      }
      submit(parameterCards.integerAssignment(card));
    } else if (ParameterCards.assignsReal(card)) {
      submit(parameterCards.realAssignment(card));
    } else {
      switch (card.code()) {
        case "DO" -> openLoop(card);
        case "DI" -> namedLoop(card).incrementBy(parameters.integer(card.name(3)));
        case "OD" -> closeLoop(card);
        case "ND" -> closeAllLoops();
        default -> submit(section.apply(card));
      }
    }
  }

  private Function<Card, Runnable> sectionOf(Card card) {
    return switch (card.text().split("  ", 2)[0]) {
      case "VARIABLES", "COLUMNS" -> linear::variables;
      case "GROUPS", "ROWS", "CONSTRAINTS" -> linear::groups;
      case "CONSTANTS", "RHS", "RHS'" -> vectors::constants;
      case "RANGES" -> vectors::ranges;
      case "BOUNDS" -> vectors::bounds;
      case "START POINT" -> vectors::startPoint;
      case "QUADRATIC", "HESSIAN", "QUADS", "QUADOBJ", "QSECTION", "QMATRIX" -> linear::quadratic;
      case "ELEMENT TYPE" -> nonlinear::elementType;
      case "ELEMENT USES" -> nonlinear::elementUses;
      case "GROUP TYPE" -> nonlinear::groupType;
      case "GROUP USES" -> nonlinear::groupUses;
      case "OBJECT BOUND" -> vectors::objectBound;
      case "ENDATA" -> this::preamble;
      default ->
          throw card.error("unknown section '" + card.text() + "'; data cards start in column 2");
    };
  }

  /** Before the first section only parameters count, and CUTEst has stray prose there. */
  private Runnable preamble(Card card) {
    if (card.has(1)) {
      throw card.unknownCode("the cards before the first section");
    }
    warnings.accept("this text before the first section is ignored", card.line());
    return () -> {};
  }

  private void submit(Runnable statement) {
    if (open.isEmpty()) {
      statement.run();
    } else {
      open.getFirst().add(statement);
    }
  }

  private void openLoop(Card card) {
    if (open.size() == Budget.LOOP_DEPTH) {
      throw card.error("loops are nested more than " + Budget.LOOP_DEPTH + " deep");
    }
    budget.store(card, 4 * Budget.NAME_BYTES);
    open.push(new Loop(card, parameters, budget));
  }

  private Loop namedLoop(Card card) {
    if (open.isEmpty() || !open.getFirst().card().field(2).equals(card.name(2))) {
      throw card.error("'" + card.field(2) + "' is not the index of the innermost open loop");
    }
    return open.getFirst();
  }

  /** Closes the innermost loop. CUTEst often names another index here, so the name is ignored. */
  private void closeLoop(Card card) {
    if (open.isEmpty()) {
      throw card.error("OD closes a loop, but none is open");
    }
    submit(open.pop());
  }

  private void closeAllLoops() {
    while (!open.isEmpty()) {
      submit(open.pop());
    }
  }
}
