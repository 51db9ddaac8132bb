package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The uses of function types, by elements or by groups, numbered in order and stored flat. */
final class Calls {
  private final Budget budget;
  private final List<Card> cards = new ArrayList<>();
  private final List<FunctionType> types = new ArrayList<>();
  private int[] starts = new int[8];

  /** For each call, its parameters and then the numbers of its variables; NaN until given. */
  private double[] arguments = new double[8];

  Calls(Budget budget) {
    this.budget = budget;
  }

  int add(Card card, FunctionType type) {
    type.markUsed();
    int call = types.size();
    int count = type.parameters.size() + type.variables.size();
    budget.store(card, Budget.CALL_BYTES + Budget.ENTRY_BYTES * count);
    if (call + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    int end = starts[call] + count;
    if (end > arguments.length) {
      arguments = Arrays.copyOf(arguments, end + end / 2);
    }
    Arrays.fill(arguments, starts[call], end, Double.NaN);
    starts[call + 1] = end;
    cards.add(card);
    types.add(type);
    return call;
  }

  /** Returns the card that gave a call its type. */
  Card card(int call) {
    return cards.get(call);
  }

  FunctionType type(int call) {
    return types.get(call);
  }

  void setParameter(Card card, int call, String name, double value) {
    arguments[starts[call] + type(call).parameter(card, name.toUpperCase(Locale.ROOT))] = value;
  }

  void setVariable(Card card, int call, String name, int variable) {
    arguments[firstVariable(call) + type(call).variable(card, name)] = variable;
  }

  double parameter(int call, int position) {
    double value = arguments[starts[call] + position];
    if (Double.isNaN(value)) {
      throw missing(call, "value", type(call).parameters, position);
    }
    return value;
  }

  int variable(int call, int position) {
    double variable = arguments[firstVariable(call) + position];
    if (Double.isNaN(variable)) {
      throw missing(call, "variable", type(call).variables, position);
    }
    return (int) variable;
  }

  private int firstVariable(int call) {
    return starts[call] + type(call).parameters.size();
  }

  private BadInputException missing(
      int call, String what, Map<String, Integer> names, int position) {
    String name = List.copyOf(names.keySet()).get(position);
    return card(call).error("'" + card(call).field(2) + "' is given no " + what + " for " + name);
  }
}
