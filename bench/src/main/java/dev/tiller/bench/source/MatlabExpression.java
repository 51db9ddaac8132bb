package dev.tiller.bench.source;

import static dev.tiller.internal.format.io.BadInputException.malformed;

import dev.tiller.bench.source.MatlabTables.Row;
import dev.tiller.internal.format.io.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Evaluates the MATLAB arithmetic that cases use to convert their units: numbers, variables, parts
 * of tables, and operations entry by entry. Every value is a table, and a number is one of 1 by 1.
 */
final class MatlabExpression {
  static final Pattern NUMBER = Pattern.compile("(\\d++\\.?+\\d*+|\\.\\d++)([edED][-+]?\\d++)?");
  static final Pattern NAME = Pattern.compile("[A-Za-z][\\w.]*(?<=\\w)");

  /** Far more nesting than a case needs, and far less than overflows the stack. */
  private static final int MOST_DEPTH = 100;

  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.of(
          "sqrt",
          Math::sqrt,
          "abs",
          Math::abs,
          "exp",
          Math::exp,
          "sin",
          Math::sin,
          "cos",
          Math::cos,
          "tan",
          Math::tan,
          "asin",
          Math::asin,
          "acos",
          Math::acos,
          "atan",
          Math::atan);

  /** Some rows and columns of a table, counted from 0. */
  private record Part(List<Integer> rows, List<Integer> columns) {}

  private final MatlabTables scope;
  private final String text;
  private final int line;
  private int at;
  private int depth;

  MatlabExpression(MatlabTables scope, String text, int line) {
    this.scope = scope;
    this.text = text;
    this.line = line;
  }

  static double literal(String number) {
    return Double.parseDouble(number.replace('d', 'e').replace('D', 'e'));
  }

  /** Returns the value of the whole text. */
  List<Row> table() {
    List<Row> value = sum();
    expectEnd();
    return value;
  }

  /** Returns the value of the whole text, which must be one number. */
  double number() {
    List<Row> value = table();
    if (!isNumber(value)) {
      throw refusal();
    }
    return entry(value, 0, 0);
  }

  /** Reads the text as {@code (ROWS, COLUMNS) = VALUE}, and returns the table so changed. */
  List<Row> assignTo(List<Row> table) {
    expect("(");
    Part part = part(table);
    expect("=");
    List<Row> value = table();
    if (!isNumber(value)
        && (value.size() != part.rows().size() || width(value) != part.columns().size())) {
      throw malformed(line, "the two sides of the assignment differ in size");
    }
    scope.charge(table.size() + (long) part.rows().size() * (width(table) + part.columns().size()));
    var changed = new ArrayList<>(table);
    for (int i = 0; i < part.rows().size(); i++) {
      Row old = changed.get(part.rows().get(i));
      var values = new ArrayList<>(old.values());
      for (int j = 0; j < part.columns().size(); j++) {
        values.set(part.columns().get(j), entry(value, i, j));
      }
      changed.set(part.rows().get(i), new Row(old.line(), values));
    }
    return changed;
  }

  private List<Row> sum() {
    if (++depth > MOST_DEPTH) {
      throw malformed(line, "an expression may be nested at most " + MOST_DEPTH + " deep");
    }
    List<Row> value = product();
    while (true) {
      if (accept("+")) {
        value = combine(value, product(), Double::sum);
      } else if (accept("-")) {
        value = combine(value, product(), (a, b) -> a - b);
      } else {
        depth--;
        return value;
      }
    }
  }

  private List<Row> product() {
    List<Row> value = power();
    while (true) {
      if (accept(".*")) {
        value = combine(value, power(), (a, b) -> a * b);
      } else if (accept("./")) {
        value = combine(value, power(), (a, b) -> a / b);
      } else if (accept("*")) {
        value = combine(value, isNumber(value) ? power() : single(power()), (a, b) -> a * b);
      } else if (accept("/")) {
        value = combine(value, single(power()), (a, b) -> a / b);
      } else {
        return value;
      }
    }
  }

  /** Powers bind tighter than a sign, and group from the left. */
  private List<Row> power() {
    double sign = sign();
    List<Row> value = primary();
    for (boolean each = accept(".^"); each || accept("^"); each = accept(".^")) {
      double exponentSign = sign();
      value =
          combine(
              each ? value : single(value),
              single(primary()),
              (a, b) -> Math.pow(a, exponentSign * b));
    }
    return sign > 0 ? value : map(value, a -> -a);
  }

  private double sign() {
    double sign = 1;
    for (boolean minus = accept("-"); minus || accept("+"); minus = accept("-")) {
      sign = minus ? -sign : sign;
    }
    return sign;
  }

  private List<Row> primary() {
    if (accept("(")) {
      return closed(sum());
    }
    if (accept("[")) {
      int end = text.indexOf(']', at);
      if (end < 0 || text.lastIndexOf('[', end) >= at) {
        throw refusal();
      }
      var rows = new ArrayList<Row>();
      scope.addRows(text.substring(at, end), rows);
      at = end + 1;
      return rows;
    }
    String number = match(NUMBER);
    return number.isEmpty() ? named(match(NAME)) : of(literal(number));
  }

  private List<Row> named(String name) {
    List<Row> table = scope.variable(name);
    if (table != null) {
      return accept("(") ? select(table, part(table)) : table;
    }
    DoubleUnaryOperator function = FUNCTIONS.get(name);
    if (function != null && accept("(")) {
      return map(closed(sum()), function);
    }
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "inf" -> of(Double.POSITIVE_INFINITY);
      case "nan" -> of(Double.NaN);
      case "pi" -> of(Math.PI);
      case "true" -> of(1);
      case "false" -> of(0);
      case "" -> throw refusal();
      default ->
          throw malformed(
              line, "expected a number, but '" + MatlabTables.excerpt(name) + "' is not known");
    };
  }

  private List<Row> closed(List<Row> value) {
    expect(")");
    return value;
  }

  private Part part(List<Row> table) {
    List<Integer> rows = indices(table.size());
    expect(",");
    List<Integer> columns = indices(width(table));
    expect(")");
    return new Part(rows, columns);
  }

  private List<Integer> indices(int count) {
    if (accept(":")) {
      scope.charge(count);
      return IntStream.range(0, count).boxed().toList();
    }
    List<Row> given = sum();
    if (given.size() != 1) {
      throw refusal();
    }
    scope.charge(width(given));
    var indices = new ArrayList<Integer>();
    for (double index : given.get(0).values()) {
      if (index != Math.rint(index) || index < 1 || index > count) {
        throw malformed(line, "index " + index + " is not a whole number from 1 to " + count);
      }
      indices.add((int) index - 1);
    }
    return indices;
  }

  private List<Row> select(List<Row> table, Part part) {
    scope.charge((long) part.rows().size() * part.columns().size());
    return part.rows().stream()
        .map(i -> new Row(line, part.columns().stream().map(table.get(i).values()::get).toList()))
        .toList();
  }

  private List<Row> map(List<Row> value, DoubleUnaryOperator function) {
    return combine(value, value, (a, same) -> function.applyAsDouble(a));
  }

  private List<Row> combine(List<Row> left, List<Row> right, DoubleBinaryOperator operation) {
    List<Row> shape = isNumber(left) ? right : left;
    if (!isNumber(right) && (right.size() != shape.size() || width(right) != width(shape))) {
      throw malformed(line, "the two sides of an operation differ in size");
    }
    scope.charge((long) shape.size() * width(shape));
    var rows = new ArrayList<Row>();
    for (int i = 0; i < shape.size(); i++) {
      var values = new ArrayList<Double>(width(shape));
      for (int j = 0; j < width(shape); j++) {
        values.add(operation.applyAsDouble(entry(left, i, j), entry(right, i, j)));
      }
      rows.add(new Row(line, values));
    }
    return rows;
  }

  private List<Row> single(List<Row> value) {
    if (!isNumber(value)) {
      throw BadInputException.unsupported(line, "matrix algebra is not supported in a case");
    }
    return value;
  }

  private List<Row> of(double number) {
    return List.of(new Row(line, List.of(number)));
  }

  private static boolean isNumber(List<Row> value) {
    return value.size() == 1 && width(value) == 1;
  }

  private static int width(List<Row> value) {
    return value.isEmpty() ? 0 : value.get(0).values().size();
  }

  /** A number stands for every entry of a table. */
  private static double entry(List<Row> value, int row, int column) {
    return isNumber(value) ? value.get(0).values().get(0) : value.get(row).values().get(column);
  }

  private String match(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) {
      return "";
    }
    at = matcher.end();
    return matcher.group();
  }

  private boolean accept(String symbol) {
    while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    boolean found = text.startsWith(symbol, at);
    at += found ? symbol.length() : 0;
    return found;
  }

  private void expect(String symbol) {
    if (!accept(symbol)) {
      throw refusal();
    }
  }

  private void expectEnd() {
    if (!text.substring(at).isBlank()) {
      throw refusal();
    }
  }

  private BadInputException refusal() {
    return malformed(line, "expected a number, not '" + MatlabTables.excerpt(text.strip()) + "'");
  }
}
