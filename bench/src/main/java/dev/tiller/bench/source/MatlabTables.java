package dev.tiller.bench.source;

import static dev.tiller.internal.format.io.BadInputException.NO_LINE;
import static dev.tiller.internal.format.io.BadInputException.malformed;
import static dev.tiller.internal.format.io.BadInputException.unsupported;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The numeric fields of a MATLAB function that fills a struct with literals. Any other statement
 * could change the data, and is refused.
 */
final class MatlabTables {
  private static final Pattern FIELD = Pattern.compile("\\w++\\.([\\w.]++)\\s*+=\\s*+");
  private static final Pattern NO_EFFECT = Pattern.compile("function\\b.*|(end|return)\\b[\\s;]*+");
  private static final Pattern SEPARATOR = Pattern.compile("[\\s,]++");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(\\d++\\.?+\\d*+|\\.\\d++)([ed][-+]?\\d++)?");

  /** One row of a table, with the line on which it stands. */
  record Row(int line, List<Double> values) {}

  private final Map<String, List<Row>> tables = new HashMap<>();
  private final List<String> lines;
  private int line;
  private String rest = "";

  MatlabTables(String text) {
    lines = text.replace('\u00a0', ' ').lines().toList();
    while (!rest.isEmpty() || nextLine()) {
      Matcher field = FIELD.matcher(rest);
      if (field.lookingAt()) {
        rest = rest.substring(field.end());
        readValue(field.group(1));
        rest = rest.replaceFirst("^[\\s;,]++", "");
      } else if (rest.isEmpty() || NO_EFFECT.matcher(rest).matches()) {
        rest = "";
      } else {
        throw unsupported(line, "expected 'mpc.NAME = VALUE', not '" + excerpt(rest) + "'");
      }
    }
  }

  boolean hasRows(String name) {
    return !tables.getOrDefault(name, List.of()).isEmpty();
  }

  /** Returns a table that must exist and have at least this many columns. */
  List<Row> table(String name, int columns) {
    List<Row> rows = tables.get(name);
    if (rows == null) {
      throw malformed(
          NO_LINE, "mpc." + name + " is missing; expected a MATPOWER case of version 2");
    }
    if (!rows.isEmpty() && rows.get(0).values().size() < columns) {
      throw malformed(rows.get(0).line(), "mpc." + name + " needs " + columns + " columns");
    }
    return rows;
  }

  private void readValue(String name) {
    if (rest.startsWith("{")) {
      readUntil('}', name, false);
    } else if (rest.startsWith("[")) {
      tables.put(name, readUntil(']', name, true));
    } else {
      String[] parts = rest.split(";", 2);
      if (!parts[0].startsWith("'")) {
        tables.put(name, List.of(new Row(line, List.of(number(parts[0].strip())))));
      }
      rest = parts.length > 1 ? parts[1] : "";
    }
  }

  private List<Row> readUntil(char closing, String name, boolean numeric) {
    int opened = line;
    List<Row> rows = new ArrayList<>();
    rest = rest.substring(1);
    do {
      int end = rest.indexOf(closing);
      if (numeric) {
        addRows(end < 0 ? rest : rest.substring(0, end), rows);
      }
      if (end >= 0) {
        rest = rest.substring(end + 1);
        return rows;
      }
    } while (nextLine());
    throw malformed(opened, "mpc." + name + " has no closing " + closing);
  }

  private void addRows(String text, List<Row> rows) {
    for (String row : text.split(";", -1)) {
      List<Double> values =
          SEPARATOR.splitAsStream(row).filter(word -> !word.isEmpty()).map(this::number).toList();
      if (values.isEmpty()) {
        continue;
      }
      int columns = rows.isEmpty() ? values.size() : rows.get(0).values().size();
      if (values.size() != columns) {
        throw malformed(line, "this row has " + values.size() + " numbers, the first " + columns);
      }
      rows.add(new Row(line, values));
    }
  }

  private double number(String word) {
    String text = word.toLowerCase(Locale.ROOT);
    if (NUMBER.matcher(text).matches()) {
      return Double.parseDouble(text.replace('d', 'e'));
    }
    return switch (text) {
      case "inf", "+inf" -> Double.POSITIVE_INFINITY;
      case "-inf" -> Double.NEGATIVE_INFINITY;
      case "nan" -> Double.NaN;
      default -> throw malformed(line, "expected a number, not '" + excerpt(word) + "'");
    };
  }

  /** Moves to the next line, joined with those that continue it and without comments. */
  private boolean nextLine() {
    if (line == lines.size()) {
      return false;
    }
    var code = new StringBuilder();
    boolean continued = true;
    for (int depth = 0; (continued || depth > 0) && line < lines.size(); ) {
      String text = lines.get(line++).strip();
      if (text.equals("%{")) {
        depth++;
      } else if (depth > 0) {
        depth -= text.equals("%}") ? 1 : 0;
      } else {
        continued = appendCode(text, code);
      }
    }
    rest = code.toString().strip();
    return true;
  }

  /** Appends a line with its strings emptied, and returns whether the next line continues it. */
  private static boolean appendCode(String text, StringBuilder code) {
    for (int at = 0; at < text.length() && text.charAt(at) != '%'; at++) {
      char next = text.charAt(at);
      if (text.startsWith("...", at)) {
        code.append(' ');
        return true;
      }
      if (next == '\'' || next == '"') {
        int end = text.indexOf(next, at + 1);
        at = end < 0 ? text.length() : end;
        next = '\'';
      }
      code.append(next);
    }
    return false;
  }

  private static String excerpt(String text) {
    return (text.length() > 40 ? text.substring(0, 40) + "..." : text).replaceAll("\\p{Cc}", " ");
  }
}
