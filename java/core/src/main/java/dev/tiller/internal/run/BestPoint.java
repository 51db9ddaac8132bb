package dev.tiller.internal.run;

import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.support.work.Vectors;

/**
 * The point that a run would return if it ended now, with unscaled multipliers. An acceptable point
 * beats a feasible one, which beats the rest.
 */
final class BestPoint {
  /** A feasible point this much lower, relatively, shows that an acceptable one was no minimum. */
  private static final double CLEAR_GAIN = 1e-3;

  private final Chain chain;
  private final double[] x;
  private final double[] y;
  private final Tolerances tolerances;
  private Errors errors = Errors.UNKNOWN;
  private double objective = Double.POSITIVE_INFINITY;
  private boolean certificate;
  private boolean saddle;

  BestPoint(Chain chain, double[] start, int m, Tolerances tolerances) {
    this.chain = chain;
    x = start;
    y = new double[m];
    this.tolerances = tolerances;
  }

  /** Keeps a point if it is better, and returns whether it was. */
  boolean offer(FirstOrderData point, Errors pointErrors) {
    boolean better = isBetter(point.objective, pointErrors);
    if (better) {
      keep(point, pointErrors, false);
    }
    return better;
  }

  /** Keeps a point in any case. */
  void keep(FirstOrderData point, Errors pointErrors, boolean isCertificate) {
    Vectors.copy(point.x, x);
    Vectors.copy(point.y, y);
    objective = point.objective;
    errors = pointErrors;
    certificate = isCertificate;
    saddle = false;
  }

  /** Records negative curvature at the point, which then gives way to any clearly lower one. */
  void markSaddle() {
    saddle = true;
  }

  private boolean isBetter(double otherObjective, Errors other) {
    if (tolerances.isAcceptable(errors)) {
      boolean gain = otherObjective < objective - CLEAR_GAIN * Math.max(1, Math.abs(objective));
      if (saddle && gain && tolerances.isFeasible(other)) {
        return true;
      }
      return tolerances.isAcceptable(other) && (gain || other.overall() < errors.overall());
    }
    if (tolerances.isFeasible(other)) {
      return !isFeasible() || tolerances.isAcceptable(other) || otherObjective <= objective;
    }
    return !certificate && other.relativeViolation() <= errors.relativeViolation();
  }

  boolean isFeasible() {
    return tolerances.isFeasible(errors);
  }

  /** Returns whether the multipliers are a certificate of infeasibility. */
  boolean isCertificate() {
    return certificate;
  }

  double objective() {
    return objective;
  }

  Errors errors() {
    return errors;
  }

  /** Returns the point in the user's own problem. */
  Point point() {
    return chain.back(Point.of(x, y));
  }
}
