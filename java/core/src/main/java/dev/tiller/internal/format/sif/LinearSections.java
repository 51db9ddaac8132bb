package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.sif.Structure.Column;
import dev.tiller.internal.format.sif.Structure.Combination;
import dev.tiller.internal.format.sif.Structure.Group;
import dev.tiller.internal.format.sif.Structure.Product;
import dev.tiller.internal.format.sif.Structure.Role;
import dev.tiller.internal.model.expression.NominalSizes;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/** Compiles the cards of VARIABLES, GROUPS and QUADRATIC (sections 3.2.5 to 3.2.9 and 3.2.14). */
final class LinearSections {
  private static final String SCALE = "'SCALE'";
  private static final List<String> DISCRETE = List.of("INTEGER", "ZERO-ONE", "MARKER");

  private final Structure structure;
  private final Parameters parameters;
  private final ObjIntConsumer<String> warnings;
  private boolean relaxed;

  LinearSections(Structure structure, Parameters parameters, ObjIntConsumer<String> warnings) {
    this.warnings = warnings;
    this.structure = structure;
    this.parameters = parameters;
  }

  Runnable variables(Card card) {
    var fields = new Fields(card, parameters);
    if (!fields.kind().isEmpty()) {
      throw card.unknownCode("VARIABLES");
    }
    Supplier<String> name = fields.name(2);
    String mark = card.field(3).replace("'", "");
    if (DISCRETE.contains(mark) && !structure.groups.contains(card.field(3))) {
      return relax(card, name, mark);
    }
    Runnable entries =
        fields.forEachPair(
            0,
            (group, value) -> {
              Column variable = structure.variables.get(card, name.get());
              if (group.equals(SCALE)) {
                variable.nominal = NominalSizes.admits(Math.abs(value)) ? Math.abs(value) : 0;
              } else {
                addTerm(card, structure.groups.get(card, group), variable, value);
              }
            });
    return () -> {
      structure.declareVariable(card, name.get());
      entries.run();
    };
  }

  /** CUTEst hands its few integer problems to continuous solvers as their relaxations. */
  private Runnable relax(Card card, Supplier<String> name, String mark) {
    if (mark.equals("MARKER")) {
      throw card.unsupported("the integer markers of MPS are not supported");
    }
    if (!relaxed) {
      warnings.accept("integer variables are read as continuous ones", card.line());
      relaxed = true;
    }
    return () -> {
      Column variable = structure.declareVariable(card, name.get());
      if (mark.equals("ZERO-ONE")) {
        variable.lower = 0;
        variable.upper = 1;
      }
    };
  }

  Runnable groups(Card card) {
    var fields = new Fields(card, parameters);
    boolean combination = card.code().startsWith("D");
    Role role =
        switch (combination ? card.code().substring(1) : fields.kind()) {
          case "N" -> Role.OBJECTIVE;
          case "E" -> Role.EQUAL;
          case "G" -> Role.AT_LEAST;
          case "L" -> Role.AT_MOST;
          default -> throw card.unknownCode("GROUPS");
        };
    Supplier<String> name = fields.name(2);
    Runnable entries =
        fields.forEachPair(
            0,
            (item, value) -> {
              Group group = structure.groups.get(card, name.get());
              if (item.equals(SCALE)) {
                scale(card, group, value);
              } else if (combination) {
                combine(card, group, structure.groups.get(card, item), value);
              } else {
                addTerm(card, group, structure.variables.get(card, item), value);
              }
            });
    return () -> {
      structure.groups.declare(card, name.get(), index -> new Group(card, index, role));
      entries.run();
    };
  }

  Runnable quadratic(Card card) {
    var fields = new Fields(card, parameters);
    if (!fields.kind().isEmpty()) {
      throw card.unknownCode("QUADRATIC");
    }
    Supplier<String> name = fields.name(2);
    return fields.forEachPair(
        0,
        (other, value) -> {
          int row = structure.variables.names.require(card, name.get());
          int column = structure.variables.names.require(card, other);
          structure.budget.store(card, 4 * Budget.ENTRY_BYTES);
          structure.quadratic.add(new Product(row, column, value));
        });
  }

  private static void scale(Card card, Group group, double scale) {
    if (!Double.isFinite(1 / scale)) {
      throw card.error("the scale of a group cannot be zero");
    }
    group.scale = scale;
  }

  private void combine(Card card, Group group, Group source, double factor) {
    if (source.equals(group)) {
      throw card.error("a group cannot be a combination of itself");
    }
    structure.budget.store(card, 2 * Budget.ENTRY_BYTES);
    structure.combinations.add(new Combination(group, source, factor));
  }

  private void addTerm(Card card, Group group, Column variable, double coefficient) {
    structure.budget.store(card, 2 * Budget.ENTRY_BYTES);
    group.terms.add(coefficient, variable.index);
  }
}
