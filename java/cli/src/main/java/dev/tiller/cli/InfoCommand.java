package dev.tiller.cli;

import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** {@code tiller info}: figures at the start point that do not depend on the order of anything. */
final class InfoCommand implements Command {
  @Override
  public String synopsis() {
    return "info FILE...";
  }

  @Override
  public String purpose() {
    return "print each model's size and its figures at the start, as JSON";
  }

  @Override
  public List<Flag> flags() {
    return List.of(ModelLoader.PARAM);
  }

  @Override
  public ExitCode run(Arguments arguments, Terminal terminal) {
    var loader = new ModelLoader(arguments, NlFile.FIRST_OBJECTIVE, terminal);
    ExitCode code = ExitCode.SUCCESS;
    for (String file : arguments.operands(1, Integer.MAX_VALUE)) {
      Path path = Path.of(file);
      try {
        terminal.out().println(figures(loader.load(path)));
      } catch (IOException | RuntimeException | VirtualMachineError e) {
        code = code.then(terminal.report(e, path).code());
      }
    }
    return code;
  }

  private static Json figures(ModelFile file) {
    Problem problem = file.model().toProblem();
    int n = problem.variableBounds().size();
    int m = file.ownConstraints();
    double[] x = new double[n];
    problem.start(x);
    double objective = problem.objective(x);
    double[] rows = new double[problem.constraintBounds().size()];
    problem.constraints(x, rows);
    double[] gradient = new double[n];
    problem.gradient(x, gradient);
    SparsePattern jacobianPattern = problem.jacobianPattern();
    double[] jacobian = new double[jacobianPattern.size()];
    problem.jacobian(x, jacobian);
    SparsePattern hessianPattern = problem.hessianPattern();
    double[] hessian = new double[hessianPattern.size()];
    problem.hessian(x, 1, new double[rows.length], hessian);
    return new Json()
        .put("name", file.name())
        .put("n", n)
        .put("m", m)
        .put("objective", objective)
        .put("gradient", Arrays.stream(gradient).reduce(0, Math::hypot))
        .put("violation", violation(rows, m, problem.constraintBounds()))
        .put("jacobian", frobeniusNorm(jacobianPattern, jacobian, m, n, false))
        .put("hessian", frobeniusNorm(hessianPattern, hessian, n, n, true));
  }

  private static double violation(double[] values, int count, Bounds bounds) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += Math.max(0, Math.max(bounds.lower(i) - values[i], values[i] - bounds.upper(i)));
    }
    return sum;
  }

  /** Returns the norm of a matrix's first rows, after adding up the entries that share a place. */
  private static double frobeniusNorm(
      SparsePattern pattern, double[] values, int rows, int columns, boolean symmetric) {
    int[] firstInRow = new int[rows];
    int[] next = new int[values.length];
    int[] column = new int[values.length];
    Arrays.fill(firstInRow, -1);
    for (int k = 0; k < values.length; k++) {
      boolean mirror = symmetric && pattern.row(k) < pattern.column(k);
      int row = mirror ? pattern.column(k) : pattern.row(k);
      column[k] = mirror ? pattern.row(k) : pattern.column(k);
      if (row < rows) {
        next[k] = firstInRow[row];
        firstInRow[row] = k;
      }
    }
    double[] sums = new double[columns];
    double norm = 0;
    for (int row = 0; row < rows; row++) {
      for (int k = firstInRow[row]; k >= 0; k = next[k]) {
        sums[column[k]] += values[k];
      }
      for (int k = firstInRow[row]; k >= 0; k = next[k]) {
        double copies = symmetric && column[k] != row ? 2 : 1;
        norm = Math.hypot(norm, Math.sqrt(copies) * sums[column[k]]);
        sums[column[k]] = 0;
      }
    }
    return norm;
  }
}
