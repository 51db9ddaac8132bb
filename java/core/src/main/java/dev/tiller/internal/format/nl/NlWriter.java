package dev.tiller.internal.format.nl;

import static dev.tiller.internal.format.nl.ExpressionWriter.number;

import dev.tiller.internal.format.io.OutputFiles;
import dev.tiller.internal.model.expression.Entries;
import dev.tiller.model.Model;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Sense;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Writes a model as a text .nl file, with its names in a .col and a .row file. */
public final class NlWriter {
  private final NlLayout layout;
  private final Writer out;
  private final ExpressionWriter expressions;
  private final Entries variables;
  private final Entries constraints;

  private NlWriter(NlLayout layout, Writer out) {
    this.layout = layout;
    this.out = out;
    expressions = new ExpressionWriter(layout, out);
    variables = layout.source.variables();
    constraints = layout.source.constraints();
  }

  public static void write(Model model, Path file) throws IOException {
    if (model.variableCount() == 0) {
      throw new InvalidProblemException("a .nl file cannot hold a model with no variables");
    }
    var layout = new NlLayout(model);
    List<String> columns = names(layout.source.variables(), layout.variableOrder);
    List<String> rows = names(layout.source.constraints(), layout.rowOrder);
    rows.add("objective");
    OutputFiles.write(file, out -> new NlWriter(layout, out).writeAll(new Names(columns, rows)));
    if (Files.isRegularFile(file)) {
      OutputFiles.write(NlFile.sibling(file, ".col"), out -> writeNames(columns, out));
      OutputFiles.write(NlFile.sibling(file, ".row"), out -> writeNames(rows, out));
    }
  }

  private static List<String> names(Entries entries, int[] order) {
    var names = new ArrayList<String>(order.length + 1);
    for (int index : order) {
      String name = entries.name(index).replace('\n', ' ').replace('\r', ' ');
      names.add(name.isBlank() ? "_" : name);
    }
    return names;
  }

  private static void writeNames(List<String> names, Writer out) throws IOException {
    for (String name : names) {
      out.append(name).append('\n');
    }
  }

  private void writeAll(Names names) throws IOException {
    writeHeader(names);
    writeScaling("S4", layout.variableOrder, variables::nominal);
    writeScaling("S5", layout.rowOrder, constraints::nominal);
    writeScaling("S6", new int[1], only -> layout.source.nominalObjective());
    for (int k = 0; k < layout.defined.count(); k++) {
      line("V" + (variables.size() + k) + " 0 0");
      expressions.write(layout.defined.node(k));
    }
    for (int place = 0; place < layout.rows.length; place++) {
      line("C" + place);
      writeExpression(layout.rows[layout.rowOrder[place]], 0);
    }
    line("O0 " + (layout.source.sense() == Sense.MAXIMIZE ? 1 : 0));
    writeExpression(layout.objective, layout.objective.constant);
    writeStart();
    writeBounds();
    writeColumnCounts();
    for (int place = 0; place < layout.rows.length; place++) {
      writeLinearPart("J" + place, layout.rows[layout.rowOrder[place]]);
    }
    writeLinearPart("G0", layout.objective);
  }

  private void writeHeader(Names names) throws IOException {
    int equalities = 0;
    int ranges = 0;
    int nonlinearRows = 0;
    long entries = 0;
    for (int i = 0; i < layout.rows.length; i++) {
      double lower = constraints.lower(i);
      double upper = constraints.upper(i);
      equalities += lower == upper ? 1 : 0;
      ranges += lower < upper && Double.isFinite(lower) && Double.isFinite(upper) ? 1 : 0;
      nonlinearRows += layout.rows[i].isLinear() ? 0 : 1;
      entries += layout.rows[i].variables.length;
    }
    int inBoth = layout.blockSizes[Usage.BOTH];
    int inConstraints = inBoth + layout.blockSizes[Usage.CONSTRAINTS];
    int objectiveOnly = layout.blockSizes[Usage.OBJECTIVE];
    // This count is the length of a prefix, so it may take in the constraints' own block.
    int inObjective = objectiveOnly > 0 ? inConstraints + objectiveOnly : inBoth;
    DefinedVariables defined = layout.defined;

    line("g3 1 1 0\t# written by Tiller");
    counts(
        "variables, constraints, objectives, ranges, equalities",
        variables.size(),
        layout.rows.length,
        1,
        ranges,
        equalities);
    counts("nonlinear constraints, objectives", nonlinearRows, layout.objective.isLinear() ? 0 : 1);
    counts("network constraints", 0, 0);
    counts(
        "nonlinear variables in constraints, objectives, both", inConstraints, inObjective, inBoth);
    counts("network variables, functions, arithmetic, flags", 0, 0, 0, 1);
    counts("discrete variables", 0, 0, 0, 0, 0);
    counts("entries of the Jacobian, the gradient", entries, layout.objective.variables.length);
    counts("longest names", longest(names.rows()), longest(names.columns()));
    counts(
        "defined variables",
        defined.classSize(0),
        defined.classSize(1),
        defined.classSize(2),
        0,
        0);
  }

  private static int longest(List<String> names) {
    return names.stream()
        .mapToInt(name -> name.getBytes(StandardCharsets.UTF_8).length)
        .max()
        .orElse(0);
  }

  private void counts(String comment, long... counts) throws IOException {
    for (long count : counts) {
      out.write(" " + count);
    }
    line("\t# " + comment);
  }

  private void writeScaling(String segment, int[] order, IntToDoubleFunction nominals)
      throws IOException {
    int[] places =
        IntStream.range(0, order.length)
            .filter(p -> nominals.applyAsDouble(order[p]) > 0)
            .toArray();
    if (places.length > 0) {
      line(segment + " " + places.length + " " + NlFile.SCALING_SUFFIX);
    }
    for (int place : places) {
      line(place + " " + number(1 / nominals.applyAsDouble(order[place])));
    }
  }

  private void writeExpression(Row row, double ifLinear) throws IOException {
    if (row.isLinear()) {
      expressions.constant(ifLinear);
    } else {
      expressions.write(row.nonlinear);
    }
  }

  private void writeStart() throws IOException {
    int[] set =
        IntStream.of(layout.variableOrder).filter(j -> layout.source.start(j) != 0).toArray();
    line("x" + set.length);
    for (int j : set) {
      line(layout.variablePlaces[j] + " " + number(layout.source.start(j)));
    }
  }

  private void writeBounds() throws IOException {
    if (layout.rows.length > 0) {
      line("r");
    }
    for (int i : layout.rowOrder) {
      double shift = layout.rows[i].constant;
      line(bounds(constraints.lower(i) - shift, constraints.upper(i) - shift));
    }
    line("b");
    for (int j : layout.variableOrder) {
      line(bounds(variables.lower(j), variables.upper(j)));
    }
  }

  private static String bounds(double lower, double upper) {
    if (lower == upper) {
      return "4 " + number(lower);
    }
    if (Double.isInfinite(lower)) {
      return Double.isInfinite(upper) ? "3" : "1 " + number(upper);
    }
    return Double.isInfinite(upper)
        ? "2 " + number(lower)
        : "0 " + number(lower) + " " + number(upper);
  }

  private void writeColumnCounts() throws IOException {
    int[] counts = new int[variables.size()];
    for (Row row : layout.rows) {
      for (int j : row.variables) {
        counts[layout.variablePlaces[j]]++;
      }
    }
    line("k" + (counts.length - 1));
    long total = 0;
    for (int place = 0; place < counts.length - 1; place++) {
      total += counts[place];
      line(Long.toString(total));
    }
  }

  private void writeLinearPart(String segment, Row row) throws IOException {
    long[] placesAndEntries = new long[row.variables.length];
    for (int k = 0; k < placesAndEntries.length; k++) {
      placesAndEntries[k] = ((long) layout.variablePlaces[row.variables[k]] << Integer.SIZE) | k;
    }
    Arrays.sort(placesAndEntries);
    if (placesAndEntries.length > 0) {
      line(segment + " " + placesAndEntries.length);
    }
    for (long pair : placesAndEntries) {
      line((pair >> Integer.SIZE) + " " + number(row.coefficients[(int) pair]));
    }
  }

  private void line(String text) throws IOException {
    out.append(text).append('\n');
  }
}
