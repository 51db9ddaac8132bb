package dev.tiller.cli;

import dev.tiller.Tiller;
import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.problem.Sense;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Locale;

/** A result in terms of its file: one multiplier for each of the file's own constraints. */
final class Solution {
  final ModelFile file;
  final Result result;
  final double[] x;
  final double[] rowValues;
  final double[] duals;
  final double[] boundDuals;

  private Solution(ModelFile file, Result result) {
    this.file = file;
    this.result = result;
    x = result.x();
    boundDuals = result.boundMultipliers();
    double[] allValues = result.constraintValues();
    double[] allDuals = result.multipliers();
    NlFile nl = file.nl();
    if (nl != null) {
      nl.foldMultipliers(x, allValues, allDuals, boundDuals);
    }
    rowValues = Arrays.copyOf(allValues, file.ownConstraints());
    duals = Arrays.copyOf(allDuals, file.ownConstraints());
  }

  /** Solves a file. From here on, Ctrl-C stops the solver and waits for the report. */
  static Solution find(ModelFile file, Settings settings, boolean quiet, Terminal terminal) {
    Options.Builder options = settings.options().toBuilder();
    file.warmStart(settings.warmStart()).ifPresent(options::warmStart);
    if (!quiet && settings.printsLog()) {
      terminal.out().println("Tiller " + Main.VERSION + ": " + file.path());
      options.log(line -> terminal.out().println(settings.isIpopt() ? IpoptLog.line(line) : line));
    }
    terminal.interruption().guard(true);
    Result result = Tiller.solve(file.model(), options.build());
    if (!quiet && settings.printsSummary()) {
      terminal.out().println((settings.printsLog() ? "\n" : "") + result.summary().stripTrailing());
      if (settings.isIpopt()) {
        terminal.out().println("\n" + IpoptLog.summary(result));
      }
    }
    return new Solution(file, result);
  }

  /** Returns the outcome, the objective and the effort, in one line. */
  String headline() {
    return String.format(
        Locale.ROOT,
        "%s; objective %.10g; %d iterations, %.6f s",
        result.message(),
        result.objective(),
        result.iterations(),
        result.time().toNanos() / 1e9);
  }

  /** Returns whether the multipliers have the signs of a minimization, as a certificate's do. */
  boolean hasMinimizationSigns() {
    return file.model().sense() == Sense.MINIMIZE || result.status() == Status.INFEASIBLE;
  }

  void printVariables(PrintStream out) {
    out.printf("\n%-24s %24s %24s\n", "variable", "value", "multiplier");
    for (int j = 0; j < x.length; j++) {
      printRow(out, file.model().variableAt(j).name(), x[j], boundDuals[j]);
    }
  }

  void printConstraints(PrintStream out) {
    if (duals.length > 0) {
      out.printf("\n%-24s %24s %24s\n", "constraint", "value", "multiplier");
    }
    for (int i = 0; i < duals.length; i++) {
      printRow(out, file.model().constraintAt(i).name(), rowValues[i], duals[i]);
    }
  }

  private static void printRow(PrintStream out, String name, double value, double multiplier) {
    out.print(String.format(Locale.ROOT, "%-24s %24.12g %24.12g\n", name, value, multiplier + 0.0));
  }
}
