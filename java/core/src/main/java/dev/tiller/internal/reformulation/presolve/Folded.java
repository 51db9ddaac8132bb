package dev.tiller.internal.reformulation.presolve;

/**
 * What an expression on at most two groups comes to when the fixed values are put in: {@code first
 * u + second v + constant}, or {@link #CURVED}.
 *
 * @param size the sum of the sizes of the terms that make up the constant
 */
record Folded(double first, double second, double constant, double size) {
  /** Anything that is not affine, or not defined. */
  static final Folded CURVED = new Folded(Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  static Folded of(double constant) {
    return new Folded(0, 0, constant, Math.abs(constant));
  }

  boolean isAffine() {
    return Double.isFinite(first + second + constant);
  }

  boolean isConstant() {
    return first == 0 && second == 0 && Double.isFinite(constant);
  }

  Folded plus(Folded other) {
    return new Folded(
        Interval.sum(first, other.first),
        Interval.sum(second, other.second),
        constant + other.constant,
        size + other.size);
  }

  Folded times(double factor) {
    return new Folded(first * factor, second * factor, constant * factor, size * Math.abs(factor));
  }

  Folded over(double divisor) {
    return new Folded(
        first / divisor, second / divisor, constant / divisor, size / Math.abs(divisor));
  }
}
