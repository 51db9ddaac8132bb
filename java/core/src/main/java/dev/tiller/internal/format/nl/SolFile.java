package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.OutputFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The answer to a .nl file. It is always text, which every client reads whatever it wrote. */
public final class SolFile {
  /** Stands in for a list of options that is too short for the clients' readers. */
  private static final List<Integer> USUAL_OPTIONS = List.of(1, 1, 0);

  private static final int REAL_VARIABLE_SUFFIX = 4;

  private final String message;
  private final int resultCode;
  private final Map<String, double[]> suffixes = new LinkedHashMap<>();
  private double[] primals = {};
  private double[] duals = {};

  /** Starts an answer that holds no point. The code is AMPL's {@code solve_result_num}. */
  public SolFile(String message, int resultCode) {
    this.message = message;
    this.resultCode = resultCode;
  }

  /** Adds the point. Duals beyond the file's own constraints are left out. */
  public void setPoint(double[] primals, double[] duals) {
    this.primals = primals;
    this.duals = duals;
  }

  /** Adds a suffix with a real value for each variable, or NaN where it has none. */
  public void addVariableSuffix(String name, double[] values) {
    suffixes.put(name, values);
  }

  /** Reorders the values given so far to answer the .nl file that a model converts to. */
  public void arrange(NlLayout layout) {
    primals = layout.arrangeVariables(primals);
    duals = layout.arrangeRows(duals);
    suffixes.replaceAll((name, values) -> layout.arrangeVariables(values));
  }

  /**
   * Writes the file whole or not at all.
   *
   * @param objective the objective that was optimized, counted from 1
   */
  public void write(Path file, NlHeader header, int objective) throws IOException {
    OutputFiles.write(file, out -> writeTo(out, header, objective));
  }

  void writeTo(Writer out, NlHeader header, int objective) throws IOException {
    for (String text : message.lines().toList()) {
      // An empty line ends the message, and for some clients so does the word Options.
      line(out, text.isEmpty() || text.startsWith("Options") ? " " + text : text);
    }
    line(out, "");
    int dualCount = Math.min(duals.length, header.constraints());
    writeSizes(out, header, dualCount);
    for (int i = 0; i < dualCount; i++) {
      line(out, Double.toString(duals[i]));
    }
    for (double value : primals) {
      line(out, Double.toString(value));
    }
    line(out, "objno " + Math.max(0, objective - 1) + " " + resultCode);
    for (var suffix : suffixes.entrySet()) {
      writeSuffix(out, suffix.getKey(), suffix.getValue());
    }
  }

  private void writeSizes(Writer out, NlHeader header, int dualCount) throws IOException {
    boolean echo = header.options().size() >= USUAL_OPTIONS.size();
    boolean tolerance = echo && header.hasBoundTolerance();
    List<Integer> options = echo ? header.options() : USUAL_OPTIONS;
    line(out, "Options");
    line(out, Integer.toString(options.size() + (tolerance ? 2 : 0)));
    for (int option : options) {
      line(out, Integer.toString(option));
    }
    for (int size : List.of(header.constraints(), dualCount, header.variables(), primals.length)) {
      line(out, Integer.toString(size));
    }
    if (tolerance) {
      line(out, Double.toString(header.boundTolerance()));
    }
  }

  private static void writeSuffix(Writer out, String name, double[] values) throws IOException {
    int count = 0;
    for (double value : values) {
      count += Double.isNaN(value) ? 0 : 1;
    }
    line(out, "suffix " + REAL_VARIABLE_SUFFIX + " " + count + " " + (name.length() + 1) + " 0 0");
    line(out, name);
    for (int j = 0; j < values.length; j++) {
      if (!Double.isNaN(values[j])) {
        line(out, j + " " + values[j]);
      }
    }
  }

  private static void line(Writer out, String text) throws IOException {
    out.write(text);
    out.write('\n');
  }
}
