package dev.tiller.internal.run;

import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.verdict.Errors;
import dev.tiller.solve.Options;
import java.util.Locale;
import java.util.function.Consumer;

/** Writes the iteration table, in the ten columns that users of Ipopt and their scripts know. */
final class IterationLog {
  private static final String HEADER =
      "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls";

  private final Consumer<String> sink;

  IterationLog(
      Consumer<String> sink, StandardForm form, int fixed, Options options, String backend) {
    this.sink = sink;
    int equalities = 0;
    for (int i = 0; i < form.m; i++) {
      equalities += form.rows.isEquality(i) ? 1 : 0;
    }

    sink.accept("Variables:   " + form.n + (fixed > 0 ? ", and " + fixed + " fixed" : ""));
    sink.accept(
        "Constraints: " + equalities + " equalities, " + (form.m - equalities) + " inequalities");
    sink.accept("Backend:     " + backend);
    if (!options.toString().isEmpty()) {
      sink.accept("Options:     " + options);
    }
    sink.accept("");
  }

  void row(long number, double objective, Errors errors, Step step) {
    if (number % 10 == 0) {
      sink.accept(HEADER);
    }
    sink.accept(
        String.format(
            Locale.ROOT,
            "%4d %14.7e %8.2e %8.2e %5s %8.2e %5s %8.2e %8.2e%c %2d",
            number,
            objective,
            errors.stated().violation(),
            errors.stated().optimality(),
            step.barrier() > 0 ? logarithm(step.barrier()) : "0.0",
            step.norm(),
            step.shift() > 0 ? logarithm(step.shift()) : "-  ",
            step.dualLength(),
            step.primalLength(),
            step.tag(),
            step.trials()));
  }

  private static String logarithm(double value) {
    return String.format(Locale.ROOT, "%.1f", Math.log10(value));
  }
}
