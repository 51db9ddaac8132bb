package dev.tiller.internal.format.sif;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** The named things of one kind, in the order of their first mention. */
final class Table<T> {
  final Names names;
  private final Budget budget;
  private final List<T> items = new ArrayList<>();

  Table(String kind, Budget budget) {
    this.names = new Names(kind);
    this.budget = budget;
  }

  /** Returns the item of this name, creating it from its number at its first mention. */
  T declare(Card card, String name, IntFunction<T> factory) {
    int index = names.find(name);
    if (index == Names.ABSENT) {
      budget.store(card, Budget.NAME_BYTES);
      index = names.add(card, name);
      items.add(factory.apply(index));
    }
    return items.get(index);
  }

  T get(Card card, String name) {
    return items.get(names.require(card, name));
  }

  boolean contains(String name) {
    return names.find(name) != Names.ABSENT;
  }

  List<T> items() {
    return items;
  }
}
