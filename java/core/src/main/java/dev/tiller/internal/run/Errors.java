package dev.tiller.internal.run;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.solve.Residuals;
import java.util.Arrays;

/**
 * The errors of a point in the user's own units. Bound multipliers are taken at their best, so a
 * method need not supply them. Whatever cannot be evaluated has an infinite error.
 *
 * @param violation the largest violation of a constraint or bound
 * @param relativeViolation the largest violation relative to its function's size
 * @param optimality the largest error in stationarity or complementarity, relative to the gradient
 * @param stationarity the error in stationarity, each entry relative to its own gradient entry, so
 *     that one steep variable does not hide the others
 * @param gap the sum of the complementarity products, relative to the objective
 */
public record Errors(
    double violation,
    double relativeViolation,
    double optimality,
    double stationarity,
    double gap) {
  /** The errors before any point has been measured. */
  static final Errors UNKNOWN =
      new Errors(
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY);

  /** A steep row excuses a violation up to this many times the tolerance. */
  private static final double STEEPEST_ROW = 100;

  /** Round-off in the constraints' largest pull reaches other variables at about this fraction. */
  private static final double SHARED_GRADIENT = 1e-4;

  /** The same for a gradient entry that only a bound holds. */
  private static final double LONE_GRADIENT = 1e-10;

  /** The gap is a sum of many terms, so it gets this much more room than the other errors. */
  private static final double GAP_ALLOWANCE = 10;

  /** Measures a point. */
  static Errors of(FirstOrderData point, Box variables, Box constraints) {
    double gradient = 1;
    double shared = 0;
    for (int j = 0; j < point.x.length; j++) {
      double entry = Math.abs(point.gradient[j]);
      // Neither a fixed variable nor an infinite slope at a bound says how large an error is.
      if (!variables.isEquality(j) && entry < Double.POSITIVE_INFINITY) {
        double pull = Math.abs(point.pull[j]);
        gradient = entry > gradient ? entry : gradient;
        shared = pull > shared ? pull : shared;
      }
    }
    double leastScale =
        Math.max(SHARED_GRADIENT * Math.min(shared, gradient), LONE_GRADIENT * gradient);
    Errors rows = ofRows(point, constraints);
    Errors columns = ofColumns(point, variables, Math.max(1, leastScale));
    return new Errors(
        orInfinite(Math.max(rows.violation, columns.violation)),
        orInfinite(Math.max(rows.relativeViolation, columns.relativeViolation)),
        orInfinite(Math.max(rows.optimality, columns.optimality) / gradient + 0 * point.objective),
        orInfinite(columns.stationarity),
        orInfinite((rows.gap + columns.gap) / Math.max(1, Math.abs(point.objective))));
  }

  private static Errors ofRows(FirstOrderData point, Box box) {
    double violation = 0;
    double relative = 0;
    double error = 0;
    double gap = 0;
    for (int i = 0; i < point.y.length; i++) {
      double value = point.constraints[i];
      double size = point.rowSizes[i] > 1 ? point.rowSizes[i] : 1;
      double excess = box.isFree(i) ? 0 : box.violation(i, value) + 0 * value;
      if (excess != 0) {
        violation = Math.max(violation, excess);
        relative =
            Math.max(relative, excess / Math.max(Math.min(size, STEEPEST_ROW), Math.abs(value)));
      }
      double y = point.y[i];
      double slack = y < 0 ? value - box.lower[i] : box.upper[i] - value;
      double product = y == 0 ? 0 : Math.abs(y) * (slack > size ? size : slack > 0 ? slack : 0);
      error = product > error ? product : error;
      gap += box.isEquality(i) ? 0 * product : product;
    }
    return new Errors(violation, relative, error + 0 * gap, 0, gap);
  }

  private static Errors ofColumns(FirstOrderData point, Box box, double leastScale) {
    double violation = 0;
    double relative = 0;
    double error = 0;
    double stationarity = 0;
    double gap = 0;
    for (int j = 0; j < point.x.length; j++) {
      double x = point.x[j];
      double excess = box.violation(j, x);
      if (excess != 0) {
        violation = Math.max(violation, excess);
        relative = Math.max(relative, excess / Math.max(1, Math.abs(x)));
      }
      double z = point.gradient[j] + point.pull[j];
      double slack = z > 0 ? x - box.lower[j] : box.upper[j] - x;
      if (slack > 0) {
        double product = Math.abs(z) * (slack < 1 ? slack : 1);
        double scale = Math.abs(point.gradient[j]);
        double own = product / (scale > leastScale ? scale : leastScale);
        error = product > error ? product : error;
        stationarity = own > stationarity ? own : stationarity;
        gap += slack < 1 ? product : 0 * product;
      } else if (Double.isNaN(z) && !box.isEquality(j)) {
        gap = z;
      }
    }
    return new Errors(violation, relative, error + 0 * gap, stationarity, gap);
  }

  /**
   * Returns how far the multipliers are from showing that no direction reduces the weighted
   * violation, relative to the largest weighted row that is violated. Overwrites the gradient.
   */
  static double certificate(FirstOrderData point, Box variables, Box constraints, double floor) {
    double size = 0;
    for (int i = 0; i < point.y.length; i++) {
      double value = point.constraints[i];
      double y = point.y[i];
      if ((y < 0 ? constraints.lower[i] - value : value - constraints.upper[i]) > floor) {
        size = Math.max(size, Math.abs(y) * Math.max(1, point.rowSizes[i]));
      }
    }
    for (int j = 0; j < point.x.length; j++) { // penalized bounds may be violated too
      if (variables.violation(j, point.x[j]) > floor) {
        size = Math.max(size, Math.abs(point.pull[j]));
      }
    }
    Arrays.fill(point.gradient, 0);
    double error =
        Math.max(ofRows(point, constraints).optimality, ofColumns(point, variables, 1).optimality);
    return orInfinite(error / size);
  }

  /** NaN is carried through the sums above, by products with zero where need be, and ends here. */
  private static double orInfinite(double error) {
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  /** Returns the one number that the stopping test compares with the tolerance. */
  public double overall() {
    return Math.max(
        Math.max(relativeViolation, optimality), Math.max(stationarity, gap / GAP_ALLOWANCE));
  }

  Residuals residuals() {
    return new Reported(violation, relativeViolation, optimality);
  }

  private record Reported(double violation, double relativeViolation, double optimality)
      implements Residuals {}
}
