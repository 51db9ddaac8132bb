package dev.tiller.bench.source;

import static dev.tiller.internal.format.io.BadInputException.NO_LINE;
import static dev.tiller.internal.format.io.BadInputException.malformed;
import static dev.tiller.internal.format.io.BadInputException.unsupported;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The numeric fields of the struct that a MATPOWER case fills. It runs the case's assignments. Any
 * other statement could change the data, and is refused.
 */
final class MatlabTables {
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(" + MatlabExpression.NAME + ")\\s*+(=\\s*+|(?=\\([^;=]*+=))");
  private static final Pattern HEADER = Pattern.compile("function\\b\\s*+\\[?+\\s*+(\\w*+).*");
  private static final Pattern COLUMN_NAMES =
      Pattern.compile("\\[([\\w\\s,~]*+)]\\s*+=\\s*+(idx_\\w++)(\\(\\))?");
  private static final Pattern KEYWORD =
      Pattern.compile("\\b(if|else|elseif|for|parfor|while|switch|try|end|function)\\b");
  private static final Pattern SEPARATOR = Pattern.compile("[\\s,]++");
  private static final Pattern NUMBER = Pattern.compile("[-+]?" + MatlabExpression.NUMBER);

  /** Unit conversions pass over a table a few times, so this bounds the work by the file's size. */
  private static final int ENTRIES_PER_CHARACTER = 10;

  /** One row of a table, with the line on which it stands. */
  record Row(int line, List<Double> values) {}

  private final Map<String, List<Row>> variables = new HashMap<>();

  /** Every name that has been given a value, numeric or not, with its line. */
  private final Map<String, Integer> assigned = new LinkedHashMap<>();

  private final List<String> lines;
  private long entriesLeft;
  private int line;
  private String rest = "";

  /** The function's result, or in a script the first struct that gets a field. */
  private String struct = "";

  MatlabTables(String text) {
    lines = text.replace('\u00a0', ' ').lines().toList();
    entriesLeft = (long) ENTRIES_PER_CHARACTER * text.length();
    while ((!rest.isEmpty() || nextLine()) && runStatement()) {
      rest = rest.replaceFirst("^[\\s;,]++", "");
    }
  }

  boolean hasRows(String name) {
    return !variables.getOrDefault(struct + "." + name, List.of()).isEmpty();
  }

  /** Returns the line that first sets a field or any field inside it. */
  Optional<Integer> lineOf(String name) {
    return assigned.entrySet().stream()
        .filter(entry -> (entry.getKey() + ".").startsWith(struct + "." + name + "."))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** Returns a table that must exist and have at least this many columns. */
  List<Row> table(String name, int columns) {
    List<Row> rows = variables.get(struct + "." + name);
    if (rows == null) {
      throw malformed(
          NO_LINE, "mpc." + name + " is missing; expected a MATPOWER case of version 2");
    }
    if (!rows.isEmpty() && rows.get(0).values().size() < columns) {
      throw malformed(rows.get(0).line(), "mpc." + name + " needs " + columns + " columns");
    }
    return rows;
  }

  @Nullable List<Row> variable(String name) {
    return variables.get(name);
  }

  /** Accounts for entries that are about to be computed. */
  void charge(long entries) {
    entriesLeft -= entries;
    if (entriesLeft < 0) {
      throw unsupported(line, "the case computes far more numbers than it holds");
    }
  }

  /** Runs the statement that starts the rest of the line, and returns whether the case goes on. */
  private boolean runStatement() {
    Matcher assignment = ASSIGNMENT.matcher(rest);
    if (assignment.lookingAt() && !KEYWORD.matcher(assignment.group(1)).matches()) {
      rest = rest.substring(assignment.end());
      assign(assignment.group(1), assignment.group(2).isEmpty());
      return true;
    }
    String statement = takeStatement();
    Matcher header = HEADER.matcher(statement);
    Matcher columns = COLUMN_NAMES.matcher(statement);
    if (header.matches()) {
      boolean first = struct.isEmpty(); // a later function is not run
      struct = first ? header.group(1) : struct;
      return first;
    } else if (columns.matches()) {
      nameColumns(SEPARATOR.split(columns.group(1).strip(), -1), columns.group(2));
    } else if (statement.equals("define_constants")) {
      MatpowerConstants.BY_FUNCTION.values().stream()
          .flatMap(List::stream)
          .forEach(constant -> define(constant.name(), constant.value()));
    } else if (statement.matches("if\\b.*")) {
      if (new MatlabExpression(this, statement.substring(2), line).number() == 0) {
        skipBlock();
      }
    } else if (!statement.matches("|end|endfunction|return")) {
      throw unsupported(line, "expected 'mpc.NAME = VALUE', not '" + excerpt(statement) + "'");
    }
    return !statement.equals("return");
  }

  private String takeStatement() {
    String[] parts = rest.split(";", 2);
    rest = parts.length > 1 ? parts[1] : "";
    return parts[0].strip();
  }

  private void assign(String name, boolean inPart) {
    if (name.equals(struct)) {
      throw unsupported(line, "'" + excerpt(name) + "' may be set only field by field");
    }
    if (struct.isEmpty() && name.contains(".")) {
      struct = name.substring(0, name.indexOf('.'));
    }
    assigned.putIfAbsent(name, line);
    if (inPart) {
      List<Row> table = variables.get(name);
      if (table == null) {
        throw unsupported(line, "'" + excerpt(name) + "' is not a table of numbers");
      }
      variables.put(name, new MatlabExpression(this, takeStatement(), line).assignTo(table));
    } else if (rest.startsWith("[")) {
      variables.put(name, readUntil(']', name, true));
    } else if (rest.startsWith("{")) {
      readUntil('}', name, false);
      variables.remove(name);
    } else if (rest.startsWith("'")) {
      takeStatement();
      variables.remove(name);
    } else {
      variables.put(name, new MatlabExpression(this, takeStatement(), line).table());
    }
  }

  private void nameColumns(String[] names, String function) {
    var constants = MatpowerConstants.BY_FUNCTION.getOrDefault(function, List.of());
    if (names.length > constants.size()) {
      throw unsupported(line, excerpt(function) + " is not known to have that many results");
    }
    for (int k = 0; k < names.length; k++) {
      define(names[k], constants.get(k).value());
    }
  }

  private void define(String name, double value) {
    variables.put(name, List.of(new Row(line, List.of(value))));
  }

  /** Passes over the body of an {@code if} whose condition is false. */
  private void skipBlock() {
    int opened = line;
    while (!rest.matches("end[\\s;]*+")) {
      if (KEYWORD.matcher(rest).find()) {
        throw unsupported(line, "only plain statements may stand between 'if' and 'end'");
      }
      if (!nextLine()) {
        throw malformed(opened, "this 'if' has no 'end'");
      }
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
    throw malformed(opened, excerpt(name) + " has no closing " + closing);
  }

  /** Adds the rows between brackets. Blanks part the entries, so an expression may have none. */
  void addRows(String text, List<Row> rows) {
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
    return NUMBER.matcher(word).matches()
        ? MatlabExpression.literal(word)
        : new MatlabExpression(this, word, line).number();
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

  static String excerpt(String text) {
    return (text.length() > 40 ? text.substring(0, 40) + "..." : text).replaceAll("\\p{Cc}", " ");
  }
}
