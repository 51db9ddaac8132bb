package dev.tiller.internal.format.sif;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/**
 * The integer and real parameters of a file, and the array names that depend on them (sections
 * 3.1.1 and 3.2.3). Names are resolved once a card, so that a pass through a loop parses nothing.
 */
final class Parameters {
  private final Map<String, Index> integers = new HashMap<>();
  private final Map<String, Double> reals = new HashMap<>();
  private final Map<String, ArrayName> arrayNames = new HashMap<>();
  private final Budget budget;
  private final ObjIntConsumer<String> warnings;

  Parameters(Budget budget, ObjIntConsumer<String> warnings) {
    this.warnings = warnings;
    this.budget = budget;
  }

  /** An integer parameter, which may have no value yet. */
  static final class Index {
    private final String name;
    private boolean defined;
    private int value;

    private Index(String name) {
      this.name = name;
    }

    boolean isDefined() {
      return defined;
    }

    int get(Card card) {
      if (!defined) {
        throw card.error("the integer parameter '" + name + "' has no value");
      }
      return value;
    }

    void set(int newValue) {
      value = newValue;
      defined = true;
    }
  }

  Index integer(String name) {
    return integers.computeIfAbsent(name, Index::new);
  }

  void setReal(Card card, String name, double value) {
    if (reals.put(name, value) == null) {
      budget.store(card, Budget.NAME_BYTES);
    }
  }

  /** Returns the current value of the real parameter named in a field. */
  DoubleSupplier real(Card card, int field, boolean array) {
    Supplier<String> name = name(card, field, array);
    return () -> {
      Double value = reals.get(name.get());
      if (value == null) {
        throw card.error("the real parameter '" + name.get() + "' has no value");
      }
      return value;
    };
  }

  /** Returns the name in a field; that of an array is expanded with the current indices. */
  Supplier<String> name(Card card, int field, boolean array) {
    String text = card.name(field);
    if (!array || text.indexOf('(') < 0) {
      return () -> text;
    }
    ArrayName name = arrayNames.computeIfAbsent(text, unused -> parse(card, text));
    return () -> name.expand(card);
  }

  private ArrayName parse(Card card, String text) {
    int open = text.indexOf('(');
    int close = text.indexOf(')', open);
    if (close < 0) {
      throw card.error("the array name '" + text + "' has no closing bracket within its field");
    }
    List<Index> indices = new ArrayList<>();
    for (String index : text.substring(open + 1, close).split(",", -1)) {
      if (!index.isBlank()) {
        indices.add(integer(index.strip()));
      }
    }
    budget.store(card, 2 * Budget.NAME_BYTES);
    String suffix = text.substring(close + 1).strip();
    if (!suffix.isEmpty()) {
      warnings.accept(
          "'" + suffix + "' is ignored in '" + text + "': an array name ends at its bracket",
          card.line());
    }
    return new ArrayName(text.substring(0, open), indices);
  }

  /** X(I,J), which expands to X3,4. Neighbouring cards repeat a name, so the last one is kept. */
  private static final class ArrayName {
    private final String stem;
    private final Index[] indices;
    private final int[] values;
    private String expanded = "";

    ArrayName(String stem, List<Index> indices) {
      this.stem = stem;
      this.indices = indices.toArray(Index[]::new);
      this.values = new int[indices.size()];
    }

    String expand(Card card) {
      boolean stale = expanded.isEmpty();
      for (int i = 0; i < values.length; i++) {
        int value = indices[i].get(card);
        stale |= value != values[i];
        values[i] = value;
      }
      if (stale) {
        var text = new StringBuilder(stem);
        for (int i = 0; i < values.length; i++) {
          (i == 0 ? text : text.append(',')).append(values[i]);
        }
        expanded = text.toString();
      }
      return expanded;
    }
  }
}
