package dev.tiller.bench.suite;

import dev.tiller.bench.suite.Answer.Claim;
import dev.tiller.bench.suite.Outcome.Errors;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.Sense;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/**
 * Evaluates a model afresh at an answer's point and multipliers. It is the same for every solver,
 * and deliberately shares no code with Tiller's own stopping test.
 */
final class Check {
  private static final double FEASIBLE = 1e-6;
  private static final double OPTIMAL = 1e-5;
  private static final double CERTIFIED = 1e-4;
  private static final double FALSE_CLAIM = 100;
  private static final double LARGEST_ROW_SCALE = 100;

  private final Problem problem;
  private final Bounds box;
  private final Bounds rows;
  private final SparsePattern pattern;
  private final double[] x;
  private final double[] values;
  private final double[] jacobian;
  private final double[] rowSizes;

  private Check(Problem problem, double[] x) {
    this.problem = problem;
    this.x = x;
    box = problem.variableBounds();
    rows = problem.constraintBounds();
    pattern = problem.jacobianPattern();
    values = new double[rows.size()];
    jacobian = new double[pattern.size()];
    problem.constraints(x, values);
    problem.jacobian(x, jacobian);
    rowSizes = new double[values.length];
    Arrays.fill(rowSizes, 1);
    for (int k = 0; k < jacobian.length; k++) {
      rowSizes[pattern.row(k)] = Math.max(rowSizes[pattern.row(k)], Math.abs(jacobian[k]));
    }
  }

  static Errors measure(Answer answer) {
    var check = new Check(answer.model().toProblem(), answer.x());
    return new Errors(
        check.problem.objective(answer.x()),
        check.violation(),
        check.optimality(answer.multipliers()),
        check.certificate(answer.multipliers()));
  }

  /** A NaN passes none of the comparisons. */
  static Verdict verdict(Claim claim, Errors errors) {
    double miss =
        Double.isFinite(errors.objective())
            ? Math.max(errors.violation() / FEASIBLE, errors.optimality() / OPTIMAL)
            : Double.NaN;
    return switch (claim) {
      case OPTIMAL ->
          miss <= 1
              ? Verdict.SOLVED
              : miss <= FALSE_CLAIM ? Verdict.INACCURATE : Verdict.FALSE_OPTIMAL;
      case NEARLY_OPTIMAL -> miss <= 1 ? Verdict.SOLVED : Verdict.INACCURATE;
      case INFEASIBLE ->
          errors.certificate() <= CERTIFIED ? Verdict.INFEASIBLE : Verdict.UNCERTIFIED;
      case UNBOUNDED -> Verdict.UNBOUNDED;
      case LIMIT -> Verdict.LIMIT;
      case NONE -> Verdict.FAILED;
    };
  }

  private double violation() {
    double worst = 0;
    for (int i = 0; i < values.length; i++) {
      double scale = Math.max(Math.abs(values[i]), Math.min(rowSizes[i], LARGEST_ROW_SCALE));
      worst = Math.max(worst, outside(rows, i, values[i]) / scale);
    }
    for (int j = 0; j < x.length; j++) {
      worst = Math.max(worst, outside(box, j, x[j]) / Math.max(1, Math.abs(x[j])));
    }
    return worst;
  }

  private double optimality(double[] multipliers) {
    double sign = problem.sense() == Sense.MAXIMIZE ? -1 : 1;
    double[] gradient = new double[x.length];
    problem.gradient(x, gradient);
    double scale = Arrays.stream(gradient).map(Math::abs).reduce(1, Math::max);
    return firstOrderError(times(sign, gradient), times(sign, multipliers)) / scale;
  }

  /** Returns the first-order error with no objective, relative to the largest weighted row. */
  private double certificate(double[] weights) {
    double largest = 0;
    for (int i = 0; i < values.length; i++) {
      if (room(rows, i, values[i], weights[i]) < -FEASIBLE) {
        largest = Math.max(largest, Math.abs(weights[i]) * rowSizes[i]);
      }
    }
    return largest == 0 ? Double.NaN : firstOrderError(new double[x.length], weights) / largest;
  }

  /** What the rows leave of the gradient is taken for the multipliers of the bounds. */
  private double firstOrderError(double[] gradient, double[] multipliers) {
    for (int k = 0; k < jacobian.length; k++) {
      gradient[pattern.column(k)] -= multipliers[pattern.row(k)] * jacobian[k];
    }
    double worst = 0;
    for (int i = 0; i < values.length; i++) {
      double room = Math.min(rowSizes[i], room(rows, i, values[i], multipliers[i]));
      worst = Math.max(worst, Math.abs(multipliers[i]) * room);
    }
    for (int j = 0; j < x.length; j++) {
      worst = Math.max(worst, Math.abs(gradient[j]) * Math.min(1, room(box, j, x[j], gradient[j])));
    }
    return worst;
  }

  /** Returns the distance to the side that a multiplier of this sign belongs to. */
  private static double room(Bounds bounds, int index, double value, double multiplier) {
    return multiplier > 0 ? value - bounds.lower(index) : bounds.upper(index) - value;
  }

  private static double outside(Bounds bounds, int index, double value) {
    return Math.max(bounds.lower(index) - value, value - bounds.upper(index));
  }

  private static double[] times(double factor, double[] vector) {
    return Arrays.stream(vector).map(entry -> factor * entry).toArray();
  }
}
