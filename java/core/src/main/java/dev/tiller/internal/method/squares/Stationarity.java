package dev.tiller.internal.method.squares;

/**
 * The first-order test of a fit. What an undamped step could gain must be a negligible share of the
 * cost, or be round-off. For the Gauss-Newton step the root of that share is the cosine between the
 * terms and the Jacobian's range, which no change of units alters, and which stays large where a
 * column has merely faded.
 */
final class Stationarity {
  /**
   * A longer step, in proportion to a variable, follows an asymptote rather than nears a minimum.
   */
  private static final double SHORT = 1e-4;

  private final Position at;
  private final LocalModel model;
  private final double[] step;

  Stationarity(Position at) {
    this.at = at;
    model = at.model;
    step = new double[at.n];
  }

  /** Returns the gain that is negligible under a tolerance. */
  double negligible(double tolerance) {
    return tolerance * tolerance * at.here.bulk() + at.noise * at.noise;
  }

  /**
   * Applies the test.
   *
   * @param exact whether Newton's step may decide. It must where the Jacobian is singular at a
   *     minimum that only the curvature makes
   * @param stalled whether steps have been tried in vain. Until then, round-off excuses only a step
   *     that changes no variable, since that of large rows need not reach the small ones
   */
  boolean holds(double tolerance, boolean exact, boolean stalled) {
    return (exact && holdsExactly(tolerance, stalled)) || gainsLittle(tolerance, false, stalled);
  }

  /** Applies the test with Newton's step alone, which must also be short. */
  boolean holdsExactly(double tolerance, boolean stalled) {
    return model.curve(at.here) && gainsLittle(tolerance, true, stalled) && isShort();
  }

  private boolean gainsLittle(double tolerance, boolean exact, boolean stalled) {
    if (!model.factor(at.here, exact, 0, model.norms, at.free)) {
      return false;
    }
    model.minimize(step);
    double gain = Math.abs(model.gain(step, exact));
    return gain <= tolerance * tolerance * at.here.bulk()
        || (gain <= negligible(tolerance) && (stalled || isWithin(tolerance, at.here.x)));
  }

  private boolean isShort() {
    return isWithin(SHORT, at.magnitudes);
  }

  private boolean isWithin(double share, double[] sizes) {
    for (int j = 0; j < at.n; j++) {
      if (!(Math.abs(step[j]) <= share * Math.abs(sizes[j]))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Takes a last step, for more digits, if it is too short to change the model. It is Newton's if
   * the curvature is at hand and accurate, and otherwise the one that passed the test.
   */
  void polish() {
    if (model.isCurved()
        && !model.isIllConditioned()
        && model.factor(at.here, true, 0, model.norms, at.free)) {
      model.minimize(step);
    }
    if (isShort() && at.evaluate(at.trial, 1, step) <= at.here.cost() + at.costNoise()) {
      at.swap();
    }
  }
}
