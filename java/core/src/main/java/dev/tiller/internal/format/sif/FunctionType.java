package dev.tiller.internal.format.sif;

import java.util.LinkedHashMap;
import java.util.Map;

/** The declaration of an element type or a group type (sections 3.2.15 and 3.2.17). */
final class FunctionType {
  final Card card;
  final String name;

  /** The position of each name among those of its kind. */
  final Map<String, Integer> variables = new LinkedHashMap<>();

  final Map<String, Integer> internals = new LinkedHashMap<>();
  final Map<String, Integer> parameters = new LinkedHashMap<>();
  private boolean used;

  FunctionType(Card card, String name) {
    this.card = card;
    this.name = name;
  }

  /** Adds the names in fields 3 and 5 to one of this type's lists. */
  void declare(Card declaration, Map<String, Integer> names) {
    if (used) {
      throw declaration.error("the type '" + name + "' is extended after its first use");
    }
    add(declaration, declaration.fortranName(3), names);
    if (declaration.has(5)) {
      add(declaration, declaration.fortranName(5), names);
    }
  }

  private void add(Card declaration, String symbol, Map<String, Integer> names) {
    if (names.putIfAbsent(symbol, names.size()) != null) {
      throw declaration.error("the type '" + name + "' already has '" + symbol + "'");
    }
  }

  void markUsed() {
    used = true;
  }

  int variable(Card use, String symbol) {
    return position(use, variables, "variable", symbol);
  }

  int internal(Card use, String symbol) {
    return position(use, internals, "internal variable", symbol);
  }

  int parameter(Card use, String symbol) {
    return position(use, parameters, "parameter", symbol);
  }

  private int position(Card use, Map<String, Integer> names, String kind, String symbol) {
    Integer position = names.get(symbol);
    if (position == null) {
      throw use.error("the type '" + name + "' has no " + kind + " '" + symbol + "'");
    }
    return position;
  }
}
