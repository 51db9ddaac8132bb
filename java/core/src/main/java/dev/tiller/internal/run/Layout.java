package dev.tiller.internal.run;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.model.expression.Entries;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.text.SolutionTable;
import dev.tiller.problem.ProblemStatement;
import dev.tiller.solve.Result;
import java.util.function.IntFunction;

/** The names and limits that a solve saw, for the table of its result. */
record Layout(Side variables, Side constraints) {
  /** Within this share of its size a value is on its limit, as the acceptable tolerance has it. */
  private static final double ON_LIMIT = 1e-6;

  /** A barrier keeps a value off a limit that holds it weakly, but not by this share. */
  private static final double NEAR_LIMIT = 1e-3;

  /** The variables or the constraints. */
  record Side(IntFunction<String> names, Ranges bounds, String whenEqual) {
    private IntFunction<SolutionTable.Row> rows(
        double[] values, double[] multipliers, double[] sizes, double objectiveSize) {
      return k -> {
        double size = Math.max(Math.abs(sizes[k]), Math.abs(values[k]));
        double force = Math.abs(multipliers[k] * size / objectiveSize);
        String activity = activity(k, values[k], size, force);
        return new SolutionTable.Row(
            names.apply(k), values[k], bounds.lower[k], bounds.upper[k], multipliers[k], activity);
      };
    }

    /** Of a slack and its multiplier, both without units, one vanishes: the lesser. */
    private String activity(int k, double value, double size, double force) {
      double above = value - bounds.lower[k];
      double below = bounds.upper[k] - value;
      double slack = Math.min(above, below);
      if (Double.isNaN(value)) {
        return "undefined";
      } else if (slack < -ON_LIMIT * size) {
        return "violated";
      } else if (bounds.lower[k] == bounds.upper[k]) {
        return whenEqual;
      } else if (slack <= size * ON_LIMIT || slack <= size * Math.min(force, NEAR_LIMIT)) {
        return above <= below ? "at lower" : "at upper";
      }
      return "";
    }
  }

  static Layout of(ModelData data) {
    Entries variables = data.variables();
    Entries rows = data.constraints();
    return of(
        variables::name, variables.ranges(variables.size()), rows::name, rows.ranges(rows.size()));
  }

  static Layout of(ProblemStatement problem) {
    return of(
        problem::variableName,
        Ranges.of(problem.variableBounds()),
        problem::constraintName,
        Ranges.of(problem.constraintBounds()));
  }

  private static Layout of(
      IntFunction<String> variables, Ranges bounds, IntFunction<String> rows, Ranges limits) {
    return new Layout(new Side(variables, bounds, "fixed"), new Side(rows, limits, "equality"));
  }

  /** Returns a result's table, given the typical sizes of its quantities. */
  String table(Result result, Point sizes) {
    return new SolutionTable()
        .section(
            "Variable",
            variables.bounds.size(),
            variables.rows(result.x(), result.boundMultipliers(), sizes.x(), sizes.objective()))
        .section(
            "Constraint",
            constraints.bounds.size(),
            constraints.rows(
                result.constraintValues(),
                result.multipliers(),
                sizes.constraints(),
                sizes.objective()))
        .under(Summary.line(result));
  }
}
