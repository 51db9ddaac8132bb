package dev.tiller.internal.verdict;

import static dev.tiller.internal.verdict.Yardstick.orInfinite;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import org.jspecify.annotations.Nullable;

/** One pass over a point and its multipliers, which finds their {@link Errors}. */
final class Measurement {
  /** In the user's units, a steep row excuses a violation up to this many times the tolerance. */
  private static final double STEEPEST_ROW = 100;

  /**
   * The user's units may tighten a row's test down to this share of its terms, which often cancel.
   * The row's least size does not limit that: at a wild start it can be too large by any factor.
   */
  static final double OF_TERMS = 1e-4;

  /** A row's value is known to this many units in its last place. */
  private static final double ULPS = 2;

  /** Twice the share of its leeway by which a method may widen an inequality. */
  private static final double WIDENED = 2e-8;

  /** Diverging multipliers count for at most this many times the objective's size. */
  private static final double MOST_DUAL_TERM = 100;

  /** An objective whose terms cancel is resolved to this share of the largest. */
  private static final double CANCELLED = 1e-5;

  private final Yardstick yardstick;
  private final StandardForm form;
  private final Point floors;
  private final Iterate point;

  // Natural measures. The dual error is a change in the objective, and not yet relative.
  private double size;
  private double largestTerm;
  private double violation;
  private double dualError;
  private double gap;
  private double bought;

  // Their counterparts in the user's units.
  private double steepestGradient;
  private double absoluteViolation;
  private double statedViolation;
  private double statedDualError;

  // Where the largest errors are: a variable's index, or n plus a row's.
  private int mostViolated;
  private int leastStationary;

  Measurement(
      Yardstick yardstick, Iterate point, double[] y, double leastSize, double @Nullable [] noise) {
    this.yardstick = yardstick;
    this.point = point;
    form = yardstick.form;
    floors = form.floors;
    gap = 0 * point.objective;
    measureObjective(leastSize);
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double excess = form.rows.isFree(i) ? 0 : form.rows.violation(i, value) + 0 * value;
      if (excess != 0 && !(excess <= ULPS * Math.ulp(value))) {
        addViolation(i, excess, Math.abs(y[i]));
      }
      if (y[i] != 0) {
        addMultiplier(i, y[i]);
      }
    }
    for (int j = 0; j < form.n; j++) {
      addVariable(j, noise == null ? 0 : noise[j]);
    }
  }

  private void measureObjective(double leastSize) {
    double largest = 0;
    double steepest = floors.objective();
    for (int j = 0; j < form.n; j++) {
      double slope = Math.abs(point.gradient[j]);
      // Neither a fixed variable nor an infinite slope at a bound says how large an error is.
      if (slope > 0 && slope < Double.POSITIVE_INFINITY && !form.bounds.isEquality(j)) {
        largest = max(largest, slope * Math.abs(point.x[j]));
        steepest = max(steepest, slope * floors.x()[j]);
      }
    }
    largestTerm = largest;
    steepestGradient = steepest;
    size = Math.max(leastSize, largest);
  }

  private void addViolation(int i, double excess, double weight) {
    double unit = floors.constraints()[i];
    double terms = yardstick.terms[i];
    double steep = min(yardstick.statedRowReach(i), STEEPEST_ROW * unit);
    double statedSize = max(steep, Math.abs(point.constraints[i]));
    double naturalSize = min(yardstick.rowSize(i), max(statedSize, OF_TERMS * terms));
    // Few rows set a new maximum, and the divisions are most of the cost.
    if (!(excess
        <= min(
            violation * naturalSize,
            min(absoluteViolation * unit, statedViolation * statedSize)))) {
      addViolation(form.n + i, excess / naturalSize, excess / unit, excess / statedSize);
    }
    double noticed = ULPS * Math.ulp(terms) + WIDENED * yardstick.sizes.leeway()[i];
    bought += excess > noticed ? weight * excess : 0;
  }

  private void addViolation(int place, double natural, double absolute, double stated) {
    mostViolated = natural > violation ? place : mostViolated;
    violation = Math.max(violation, natural);
    absoluteViolation = Math.max(absoluteViolation, absolute);
    statedViolation = Math.max(statedViolation, stated);
  }

  private void addMultiplier(int i, double y) {
    double value = point.constraints[i];
    double slack = y < 0 ? value - form.rows.lower[i] : form.rows.upper[i] - value;
    slack = slack > ULPS * Math.ulp(value) ? slack : 0;
    double weight = Math.abs(y);
    largestTerm = max(largestTerm, min(MOST_DUAL_TERM * size, weight * yardstick.terms[i]));
    statedDualError = max(statedDualError, weight * min(slack, yardstick.statedRowReach(i)));
    if (!form.rows.isEquality(i)) {
      double product = weight * min(slack, yardstick.rowReach(i));
      addDualError(form.n + i, product);
      gap += product;
    }
  }

  private void addVariable(int j, double noise) {
    double x = point.x[j];
    double unit = floors.x()[j];
    double reach = yardstick.reach(j, x);
    double excess = form.bounds.violation(j, x);
    if (excess != 0) {
      addViolation(j, excess / reach, excess / unit, excess / Math.max(unit, Math.abs(x)));
    }
    yardstick.z[j] += point.gradient[j];
    double z = yardstick.z[j];
    if (form.bounds.isEquality(j)) {
      return;
    }
    double slack = z > 0 ? x - form.bounds.lower[j] : form.bounds.upper[j] - x;
    double weight = Math.abs(z) + noise;
    if (slack > 0 || Double.isNaN(weight)) {
      double product = weight * min(slack, reach);
      addDualError(j, product);
      statedDualError = max(statedDualError, weight * min(slack, unit));
      gap += slack < Prospect.HOLDING * reach ? product : 0;
    }
  }

  private void addDualError(int place, double product) {
    if (!(product <= dualError)) {
      leastStationary = place;
      dualError = Math.max(dualError, product);
    }
  }

  // Math's versions cost several times as much, for their care of NaN and of signed zeros. Here a
  // NaN reaches the errors through the violation or the dual error.
  static double max(double a, double b) {
    return b > a ? b : a;
  }

  private static double min(double a, double b) {
    return b < a ? b : a;
  }

  Errors errors() {
    double unit = floors.objective();
    double magnitude = Math.max(Math.abs(point.objective), CANCELLED * largestTerm);
    double open = gap + bought;
    // An objective that is no more than its open part is on its way to zero.
    boolean vanishing =
        point.objective >= -2 * bought && point.objective <= Errors.GAP_ALLOWANCE * open;
    double least = (vanishing ? Yardstick.VANISHED : Yardstick.DEEPEST) * size;
    double statedError = orInfinite(statedDualError / steepestGradient + 0 * open);
    return new Errors(
        orInfinite(violation),
        orInfinite(Yardstick.stricter(dualError / size, statedError) + 0 * open),
        orInfinite(open / Math.max(magnitude, least)),
        new Errors.Objective(size / unit, magnitude / unit, open / unit),
        new Errors.Stated(
            orInfinite(absoluteViolation),
            orInfinite(statedViolation),
            statedError,
            orInfinite(open / Math.max(unit, Math.abs(point.objective)))));
  }

  /** Returns the name of the row or bound that is violated most for its size. */
  String mostViolated() {
    return mostViolated < form.n ? "a bound of " + name(mostViolated) : name(mostViolated);
  }

  /** Returns the name of the variable or row that is furthest from optimal. */
  String leastStationary() {
    return name(leastStationary);
  }

  private String name(int place) {
    return place < form.n
        ? "variable " + form.stage.variableName(place)
        : "constraint " + form.stage.rowName(place - form.n);
  }
}
