package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.sif.Structure.Group;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Compiles the cards of ELEMENT TYPE, ELEMENT USES, GROUP TYPE and GROUP USES (sections 3.2.15 to
 * 3.2.18).
 */
final class NonlinearSections {
  private final Structure structure;
  private final Parameters parameters;

  NonlinearSections(Structure structure, Parameters parameters) {
    this.structure = structure;
    this.parameters = parameters;
  }

  Runnable elementType(Card card) {
    FunctionType type = declareType(structure.elementTypes, card);
    return switch (card.code()) {
      case "EV" -> () -> type.declare(card, type.variables);
      case "IV" -> () -> type.declare(card, type.internals);
      case "EP" -> () -> type.declare(card, type.parameters);
      default -> throw card.unknownCode("ELEMENT TYPE");
    };
  }

  Runnable groupType(Card card) {
    FunctionType type = declareType(structure.groupTypes, card);
    return switch (card.code()) {
      case "GV" -> () -> type.declare(card, type.variables);
      case "GP" -> () -> type.declare(card, type.parameters);
      default -> throw card.unknownCode("GROUP TYPE");
    };
  }

  private FunctionType declareType(Table<FunctionType> types, Card card) {
    structure.budget.store(card, 2 * Budget.NAME_BYTES);
    return types.declare(card, card.name(2), index -> new FunctionType(card, card.name(2)));
  }

  Runnable elementUses(Card card) {
    var fields = new Fields(card, parameters);
    Supplier<String> name = fields.name(2);
    return switch (fields.kind()) {
      case "T" -> {
        FunctionType type = structure.elementTypes.get(card, card.name(3));
        yield () -> setElementType(card, name.get(), type);
      }
      case "V" -> {
        String elemental = card.fortranName(3);
        Supplier<String> variableName = fields.name(5);
        yield () -> {
          int element = element(card, name.get(), structure.defaultElementType);
          int variable = structure.declareVariable(card, variableName.get()).index;
          structure.elements.setVariable(card, element, elemental, variable);
        };
      }
      case "P" ->
          fields.forEachPair(
              0,
              (parameter, value) -> {
                int element = element(card, name.get(), structure.defaultElementType);
                structure.elements.setParameter(card, element, parameter, value);
              });
      default -> throw card.unknownCode("ELEMENT USES");
    };
  }

  private void setElementType(Card card, String name, FunctionType type) {
    if (name.equals(Fields.DEFAULT)) {
      structure.defaultElementType = type;
    } else {
      requireSameType(card, name, structure.elements.type(element(card, name, type)), type);
    }
  }

  private int element(Card card, String name, @Nullable FunctionType typeIfNew) {
    int element = structure.elementNames.find(name);
    if (element == Names.ABSENT) {
      structure.elementNames.add(card, name);
      element = structure.elements.add(card, requireType(card, name, typeIfNew));
    }
    return element;
  }

  Runnable groupUses(Card card) {
    var fields = new Fields(card, parameters);
    Supplier<String> name = fields.name(2);
    card.name(3);
    return switch (fields.kind()) {
      case "T" -> {
        FunctionType type = structure.groupTypes.get(card, card.name(3));
        yield () -> setGroupType(card, name.get(), type);
      }
      case "E" ->
          fields.forEachPair(
              1,
              (element, weight) -> {
                Group group = structure.groups.get(card, name.get());
                structure.budget.store(card, 2 * Budget.ENTRY_BYTES);
                group.terms.add(weight, ~structure.elementNames.require(card, element));
              });
      case "P" ->
          fields.forEachPair(
              0,
              (parameter, value) -> {
                int call = groupFunction(card, name.get(), structure.defaultGroupType);
                structure.groupFunctions.setParameter(card, call, parameter, value);
              });
      default -> throw card.unknownCode("GROUP USES");
    };
  }

  private void setGroupType(Card card, String name, FunctionType type) {
    if (name.equals(Fields.DEFAULT)) {
      structure.defaultGroupType = type;
    } else {
      int call = groupFunction(card, name, type);
      requireSameType(card, name, structure.groupFunctions.type(call), type);
    }
  }

  private int groupFunction(Card card, String name, @Nullable FunctionType typeIfNew) {
    Group group = structure.groups.get(card, name);
    if (group.function == Group.NO_FUNCTION) {
      group.function = structure.groupFunctions.add(card, requireType(card, name, typeIfNew));
    }
    return group.function;
  }

  private static FunctionType requireType(Card card, String owner, @Nullable FunctionType type) {
    if (type == null) {
      throw card.error("'" + owner + "' has no type yet, and there is no default type");
    }
    return type;
  }

  private static void requireSameType(
      Card card, String owner, FunctionType had, FunctionType type) {
    if (!had.equals(type)) {
      throw card.error("'" + owner + "' already has the type '" + had.name + "'");
    }
  }
}
