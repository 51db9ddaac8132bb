package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SecondOrder;

/**
 * The point that a run would return if it ended now. One that has passed the stopping test beats an
 * acceptable one, which beats a feasible one, which beats the rest.
 */
final class BestPoint {
  /** What is known of the point beyond its errors. */
  enum Kind {
    ITERATE,
    /** Its multipliers are a certificate of infeasibility. */
    CERTIFICATE,
    /** It has passed the stopping test to the acceptable tolerance. */
    CONFIRMED,
    /** It has passed the stopping test. */
    PASSED
  }

  /** A feasible point this much lower, relatively, shows that an acceptable one was no minimum. */
  private static final double CLEAR_GAIN = 1e-3;

  /** From this error in the user's units, the multipliers do not begin to balance the gradient. */
  private static final double UNBALANCED = 0.1;

  SecondOrder secondOrder = SecondOrder.NOT_TESTED;

  /** What Newton's step would still move, if that is why the point is not confirmed. */
  String doubt = "";

  private final double[] x;
  private final double[] y;
  private final Tolerances tolerances;
  private Chain chain;
  private Sizes sizes;
  private Errors errors = Errors.UNKNOWN;
  private double objective = Double.POSITIVE_INFINITY;
  private Kind kind = Kind.ITERATE;

  BestPoint(Chain chain, Sizes sizes, double[] start, int m, Tolerances tolerances) {
    this.chain = chain;
    this.sizes = sizes;
    x = start;
    y = new double[m];
    this.tolerances = tolerances;
  }

  /** Keeps a point at the end of a chain, with multipliers or a certificate's weights. */
  void keep(
      Chain through, Yardstick yardstick, Iterate point, double[] weights, Errors found, Kind as) {
    chain = through;
    sizes = yardstick.sizes;
    Vectors.copy(point.x, x);
    Vectors.copy(weights, y);
    objective = point.objective / yardstick.form.floors.objective();
    errors = found;
    kind = as;
    secondOrder = SecondOrder.NOT_TESTED;
  }

  void reopen() {
    kind = Kind.ITERATE;
  }

  void confirm() {
    kind = Kind.CONFIRMED;
  }

  /** Returns whether another point, with its objective in the user's units, is better. */
  boolean isBeatenBy(double otherObjective, Errors other, boolean otherPassed) {
    if (tolerances.isAcceptable(errors)) {
      return isAcceptableBeatenBy(otherObjective, other, otherPassed);
    }
    if (!tolerances.isFeasible(other)) {
      return kind != Kind.CERTIFICATE && other.violation() <= errors.violation();
    }
    if (!tolerances.isFeasible(errors) || tolerances.isAcceptable(other)) {
      return true;
    }
    // Far out on a ray, huge terms excuse any violation. A plainly feasible point is of more use.
    return otherObjective <= objective && (looksFeasible(other) || !looksFeasible(errors));
  }

  private boolean looksFeasible(Errors of) {
    return of.stated().relativeViolation() <= Yardstick.STRICTER * tolerances.violation();
  }

  private boolean isAcceptableBeatenBy(double otherObjective, Errors other, boolean otherPassed) {
    boolean passed = kind == Kind.PASSED;
    double least = tolerances.optimality() * errors.objective().size();
    double size = Math.max(Math.abs(objective), least);
    double fall = (objective - otherObjective) / size;
    // Against a point that is beyond doubt, what violations may have bought does not count.
    boolean doubtful = !passed || secondOrder == SecondOrder.FAILED;
    double sureFall = doubtful ? fall : fall - other.objective().open() / size;
    if (sureFall > CLEAR_GAIN && tolerances.isFeasible(other)) {
      return true;
    }
    if (looksFeasible(other) && isUndercutBy(otherObjective, other.objective())) {
      return tolerances.isFeasible(other);
    }
    if (!tolerances.isAcceptable(other) || passed != otherPassed) {
      return otherPassed && fall > -CLEAR_GAIN;
    }
    return passed
        ? fall > CLEAR_GAIN
            || other.strictest() <= Math.max(tolerances.target(), errors.strictest())
        : fall > tolerances.optimality() || other.overall() < errors.overall();
  }

  /**
   * By the sizes of a wild start, a point can pass whose objective has yet to fall by decades, or
   * was taken to be vanishing and then falls below zero.
   */
  private boolean isUndercutBy(double value, Errors.Objective other) {
    double half = objective - Math.abs(objective) / 2;
    if (errors.stated().optimality() > UNBALANCED) {
      return value < half;
    }
    return objective >= 0 && value < half && other.isBelowZero(value);
  }

  Kind kind() {
    return kind;
  }

  Errors errors() {
    return errors;
  }

  /** Returns the point in the user's own problem. */
  Point point() {
    return chain.back(Point.of(x, y));
  }

  /** Returns the sizes that it was measured by, in the user's own problem. */
  Sizes sizes() {
    return sizes.through(chain::back);
  }
}
