package dev.tiller.internal.reformulation.presolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.Sense;
import dev.tiller.problem.SparsePattern;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A solve with what its log says about the presolve. */
record Logged(Result result, List<String> lines) {
  static Logged solve(Model model) {
    return of(options -> Tiller.solve(model, options));
  }

  static Logged of(Function<Options, Result> solve) {
    List<String> log = new ArrayList<>();
    Result result = solve.apply(Options.builder().threads(1).log(log::add).build());
    return new Logged(result, log.stream().filter(line -> line.startsWith("Presolve:")).toList());
  }

  /** Returns the presolve's one line: a second would mean that its answer was not confirmed. */
  String summary() {
    assertThat(lines).hasSize(1);
    return lines.get(0);
  }

  /** Checks the first-order conditions on the problem as stated, each relative to its own terms. */
  void assertOptimal(Model model) {
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    Problem problem = model.toProblem();
    double[] x = result.x();
    double[] y = result.multipliers();
    double[] z = result.boundMultipliers();
    double sign = problem.sense() == Sense.MAXIMIZE ? -1 : 1;
    double allowed = 1e-5 * Math.abs(result.objective());
    double[] residual = new double[x.length];
    double[] terms = new double[y.length];
    double[] rows = new double[y.length];
    SparsePattern pattern = problem.jacobianPattern();
    double[] jacobian = new double[pattern.size()];
    problem.gradient(x, residual);
    problem.constraints(x, rows);
    problem.jacobian(x, jacobian);
    for (int k = 0; k < jacobian.length; k++) {
      residual[pattern.column(k)] -= y[pattern.row(k)] * jacobian[k];
      terms[pattern.row(k)] += Math.abs(jacobian[k] * x[pattern.column(k)]);
    }
    Bounds limits = problem.constraintBounds();
    for (int i = 0; i < y.length; i++) {
      assertThat(rows[i])
          .as("row %d", i)
          .isBetween(limits.lower(i) - 1e-6 * terms[i], limits.upper(i) + 1e-6 * terms[i]);
      double slack = sign * y[i] > 0 ? rows[i] - limits.lower(i) : limits.upper(i) - rows[i];
      assertThat(Math.abs(y[i]) * Math.min(slack, terms[i])).as("y %d", i).isLessThan(allowed);
    }
    Bounds bounds = problem.variableBounds();
    for (int j = 0; j < x.length; j++) {
      assertThat(x[j]).isBetween(bounds.lower(j), bounds.upper(j));
      assertThat(Math.abs((residual[j] - z[j]) * x[j])).as("x %d", j).isLessThan(allowed);
      double slack = sign * z[j] > 0 ? x[j] - bounds.lower(j) : bounds.upper(j) - x[j];
      assertThat(Math.abs(z[j]) * Math.min(slack, Math.abs(x[j])))
          .as("z %d", j)
          .isLessThan(allowed);
    }
  }
}
