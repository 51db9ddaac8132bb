package dev.tiller.solve;

import dev.tiller.internal.support.text.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of one option: its name, default, range and description.
 *
 * @param <T> the type of its value
 */
public final class Option<T> {
  private final String name;
  private final Class<T> type;
  private final T defaultValue;
  private final double least;
  private final double most;
  private final String description;

  private Option(
      String name, Class<T> type, T defaultValue, double least, double most, String description) {
    this.name = name;
    this.type = type;
    this.defaultValue = defaultValue;
    this.least = least;
    this.most = most;
    this.description = description;
  }

  static Option<Double> real(String name, double value, double least, double most, String about) {
    return new Option<>(name, Double.class, value, least, most, about);
  }

  static Option<Integer> integer(String name, int value, int least, int most, String about) {
    return new Option<>(name, Integer.class, value, least, most, about);
  }

  static Option<Boolean> flag(String name, boolean value, String about) {
    return new Option<>(name, Boolean.class, value, 0, 0, about);
  }

  static Option<String> text(String name, String value, String about) {
    return new Option<>(name, String.class, value, 0, 0, about);
  }

  static <E extends Enum<E>> Option<E> choice(String name, E value, String about) {
    return new Option<>(name, value.getDeclaringClass(), value, 0, 0, about);
  }

  /** Returns the name, as the command line takes it. */
  public String name() {
    return name;
  }

  /** Returns the value that holds unless the option is set. */
  public T defaultValue() {
    return defaultValue;
  }

  /** Returns what the option does. */
  public String description() {
    return description;
  }

  /** Returns the values allowed, in words. */
  public String range() {
    if (type.isEnum()) {
      return String.join(", ", choices());
    }
    if (type == Boolean.class) {
      return "true, false";
    }
    if (type == String.class) {
      return "a name";
    }
    String kind = type == Integer.class ? "an integer " : "a number ";
    boolean open = Double.isInfinite(most) || most == Integer.MAX_VALUE;
    return open
        ? kind + "of at least " + spell(least)
        : kind + "from " + spell(least) + " to " + spell(most);
  }

  /** Returns a value as text that {@link Options.Builder#set(String, String)} accepts. */
  public String format(T value) {
    return spell(value);
  }

  @Override
  public String toString() {
    return name;
  }

  T cast(Object value) {
    return type.cast(value);
  }

  T checked(T value) {
    if (!type.isInstance(value)
        || (value instanceof Number x && !(x.doubleValue() >= least && x.doubleValue() <= most))) {
      throw refusal(String.valueOf(value));
    }
    return value;
  }

  T parse(String text) {
    Object value;
    try {
      value = type == String.class ? text.strip() : read(text.strip().toLowerCase(Locale.ROOT));
    } catch (NumberFormatException e) {
      value = null;
    }
    if (value == null) {
      throw refusal(text);
    }
    return checked(cast(value));
  }

  private @Nullable Object read(String word) {
    if (type.isEnum()) {
      int index = choices().indexOf(word.replace('_', '-'));
      return index < 0 ? null : type.getEnumConstants()[index];
    }
    if (type == Boolean.class) {
      return switch (word) {
        case "true", "yes", "on", "1" -> true;
        case "false", "no", "off", "0" -> false;
        default -> null;
      };
    }
    if (word.equals("inf") || word.equals("infinity")) {
      return type == Double.class ? Double.POSITIVE_INFINITY : null;
    }
    if (word.endsWith("d") || word.endsWith("f")) {
      return null; // Java's own suffixes: "1d" is more likely a day than a double
    }
    double number = Double.parseDouble(word);
    if (type == Double.class) {
      return number;
    }
    return number == (int) number ? (int) number : null;
  }

  private List<String> choices() {
    List<String> words = new ArrayList<>();
    for (T constant : type.getEnumConstants()) {
      words.add(spell(constant));
    }
    return words;
  }

  private IllegalArgumentException refusal(String given) {
    String allowed = type.isEnum() || type == Boolean.class ? "one of " + range() : range();
    String hint = type.isEnum() ? Spelling.suggestion(given, choices()) : "";
    return new IllegalArgumentException(
        "option " + name + " must be " + allowed + ", not '" + given + "'" + hint);
  }

  static String spell(Object value) {
    if (value instanceof Enum<?> constant) {
      return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
    if (value instanceof Double number) {
      String text = number.toString().toLowerCase(Locale.ROOT).replace(".0e", "e");
      return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
    }
    return value.toString();
  }
}
