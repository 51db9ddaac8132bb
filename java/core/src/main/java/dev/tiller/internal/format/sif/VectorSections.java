package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.sif.Structure.Column;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * Compiles the cards of CONSTANTS, RANGES, BOUNDS, START POINT and OBJECT BOUND (sections 3.2.10 to
 * 3.2.13 and 3.2.19). Each may hold several named vectors, of which the first is the one used.
 */
final class VectorSections {
  private final Structure structure;
  private final Parameters parameters;
  private final Map<String, String> firstVector = new HashMap<>();

  VectorSections(Structure structure, Parameters parameters) {
    this.structure = structure;
    this.parameters = parameters;
  }

  Runnable constants(Card card) {
    Runnable statement =
        groupVector(card, "CONSTANTS")
            .forEachPair(
                0,
                (name, value) -> {
                  if (name.equals(Fields.DEFAULT)) {
                    structure.defaultConstant = value;
                  } else {
                    structure.groups.get(card, name).constant = value;
                  }
                });
    return inFirstVector("CONSTANTS", card, statement);
  }

  Runnable ranges(Card card) {
    Runnable statement =
        groupVector(card, "RANGES")
            .forEachPair(
                0,
                (name, value) -> {
                  if (name.equals(Fields.DEFAULT)) {
                    structure.defaultRange = value;
                  } else {
                    structure.groups.get(card, name).range = value;
                  }
                });
    return inFirstVector("RANGES", card, statement);
  }

  /** CUTEst sometimes repeats the group's letter after X or Z. */
  private Fields groupVector(Card card, String section) {
    var fields = new Fields(card, parameters);
    if (!fields.kind().isEmpty() && !(fields.isArray() && "NEGL".contains(fields.kind()))) {
      throw card.unknownCode(section);
    }
    card.name(3);
    return fields;
  }

  private enum Bound {
    LOWER,
    UPPER,
    FIXED,
    FREE,
    NO_LOWER,
    NO_UPPER
  }

  Runnable bounds(Card card) {
    Bound bound =
        switch (card.code()) {
          case "LO", "XL", "ZL" -> Bound.LOWER;
          case "UP", "XU", "ZU" -> Bound.UPPER;
          case "FX", "XX", "ZX" -> Bound.FIXED;
          case "FR", "XR" -> Bound.FREE;
          case "MI", "XM" -> Bound.NO_LOWER;
          case "PL", "XP" -> Bound.NO_UPPER;
          case "BV", "LI", "UI" ->
              throw card.unsupported("the integer bounds of MPS are not supported");
          default -> throw card.unknownCode("BOUNDS");
        };
    var fields = new Fields(card, parameters);
    Supplier<String> name = fields.name(3);
    DoubleSupplier value = fields.value(0);
    return inFirstVector("BOUNDS", card, () -> bound(card, name.get(), bound, value.getAsDouble()));
  }

  private void bound(Card card, String name, Bound bound, double value) {
    double lower =
        switch (bound) {
          case LOWER, FIXED -> value;
          case FREE, NO_LOWER -> Double.NEGATIVE_INFINITY;
          case UPPER, NO_UPPER -> Double.NaN;
        };
    double upper =
        switch (bound) {
          case UPPER, FIXED -> value;
          case FREE, NO_UPPER -> Double.POSITIVE_INFINITY;
          case LOWER, NO_LOWER -> Double.NaN;
        };
    if (name.equals(Fields.DEFAULT)) {
      structure.defaultLower = Structure.orDefault(lower, structure.defaultLower);
      structure.defaultUpper = Structure.orDefault(upper, structure.defaultUpper);
      return;
    }
    Column variable = structure.variables.get(card, name);
    // For MPS's sake, either card alone makes a nonnegative variable nonpositive.
    if (hasInitialBounds(variable)
        && (bound == Bound.NO_LOWER || (bound == Bound.UPPER && value == 0))) {
      lower = Double.NEGATIVE_INFINITY;
      upper = 0;
    }
    variable.card = card;
    variable.lower = Structure.orDefault(lower, variable.lower);
    variable.upper = Structure.orDefault(upper, variable.upper);
  }

  private boolean hasInitialBounds(Column variable) {
    return Double.isNaN(variable.lower)
        && Double.isNaN(variable.upper)
        && structure.defaultLower == 0
        && structure.defaultUpper == Double.POSITIVE_INFINITY;
  }

  /** Estimates of multipliers are checked and dropped: the methods compute their own. */
  Runnable startPoint(Card card) {
    var fields = new Fields(card, parameters);
    String kind = fields.kind();
    if (!"VM".contains(kind) || kind.length() > 1) {
      throw card.unknownCode("START POINT");
    }
    card.name(3);
    Runnable statement =
        fields.forEachPair(
            0,
            (name, value) -> {
              if (name.equals(Fields.DEFAULT)) {
                structure.defaultStart = kind.equals("M") ? structure.defaultStart : value;
              } else if (kind.equals("M") || (kind.isEmpty() && isOnlyAGroup(name))) {
                structure.groups.get(card, name);
              } else {
                structure.variables.get(card, name).start = value;
              }
            });
    return inFirstVector("START POINT", card, statement);
  }

  private boolean isOnlyAGroup(String name) {
    return !structure.variables.contains(name) && structure.groups.contains(name);
  }

  /** Known bounds on the objective are information, not constraints. */
  Runnable objectBound(Card card) {
    return switch (card.code()) {
      case "LO", "XL", "ZL", "UP", "XU", "ZU" -> () -> {};
      default -> throw card.unknownCode("OBJECT BOUND");
    };
  }

  private Runnable inFirstVector(String section, Card card, Runnable statement) {
    String vector = card.field(2);
    return firstVector.computeIfAbsent(section, unused -> vector).equals(vector)
        ? statement
        : () -> {};
  }
}
