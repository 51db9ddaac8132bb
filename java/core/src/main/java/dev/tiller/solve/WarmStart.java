package dev.tiller.solve;

/**
 * A primal-dual starting point, believed to lie near a solution. The multipliers have the signs of
 * {@link Result}. Immutable.
 *
 * <p>The point is moved onto any bound that it violates and tested as it stands, so a restart from
 * a solution ends at once. The methods derive the bounds' multipliers from the rest, so those given
 * count only under the option {@code penalized_bounds}. A quasi-Newton Hessian starts afresh.
 */
public final class WarmStart {
  private final double[] x;
  private final double[] multipliers;
  private final double[] boundMultipliers;

  private WarmStart(double[] x, double[] multipliers, double[] boundMultipliers) {
    this.x = finiteCopy("x", x);
    this.multipliers = finiteCopy("multipliers", multipliers);
    this.boundMultipliers = finiteCopy("boundMultipliers", boundMultipliers);
    if (boundMultipliers.length != x.length) {
      throw new IllegalArgumentException(
          "a warm start has "
              + x.length
              + " variables but "
              + boundMultipliers.length
              + " bound multipliers");
    }
  }

  /**
   * Returns a start whose bound multipliers follow from the point and its multipliers.
   *
   * @param x one value for each variable; it is copied
   * @param multipliers one for each constraint; it is copied
   * @throws IllegalArgumentException if an entry is not finite
   */
  public static WarmStart of(double[] x, double[] multipliers) {
    return new WarmStart(x, multipliers, new double[x.length]);
  }

  /**
   * Returns a start with one multiplier for each constraint and one for each variable.
   *
   * @throws IllegalArgumentException if an entry is not finite, or {@code x} and {@code
   *     boundMultipliers} differ in length
   */
  public static WarmStart of(double[] x, double[] multipliers, double[] boundMultipliers) {
    return new WarmStart(x, multipliers, boundMultipliers);
  }

  private static double[] finiteCopy(String name, double[] values) {
    for (int k = 0; k < values.length; k++) {
      if (!Double.isFinite(values[k])) {
        throw new IllegalArgumentException(
            "the warm start's " + name + "[" + k + "] is " + values[k]);
      }
    }
    return values.clone();
  }

  /** Returns a copy of the point. */
  public double[] x() {
    return x.clone();
  }

  /** Returns a copy of the constraints' multipliers. */
  public double[] multipliers() {
    return multipliers.clone();
  }

  /** Returns a copy of the bounds' multipliers, which are zero where none was given. */
  public double[] boundMultipliers() {
    return boundMultipliers.clone();
  }
}
