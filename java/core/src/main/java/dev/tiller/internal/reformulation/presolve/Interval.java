package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Box;
import java.util.function.DoubleUnaryOperator;

/** The numbers from one limit to another, either of which may be infinite. */
record Interval(double lower, double upper) {
  static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  static final Interval POSITIVE = new Interval(0, Double.POSITIVE_INFINITY);

  /** A difference this small beside its terms is the round-off of a zero. */
  static final double ROUND_OFF = 0x1p-50;

  static Interval of(Box box, int k) {
    return new Interval(box.lower[k], box.upper[k]);
  }

  /** Returns a sum, or zero if its terms cancel to round-off. */
  static double sum(double a, double b) {
    double sum = a + b;
    return Math.abs(sum) < ROUND_OFF * Math.abs(a) ? 0 : sum;
  }

  Interval plus(double term) {
    return new Interval(sum(lower, term), sum(upper, term));
  }

  Interval plus(Interval other) {
    return new Interval(sum(lower, other.lower), sum(upper, other.upper));
  }

  Interval times(double factor) {
    return factor > 0
        ? new Interval(lower * factor, upper * factor)
        : new Interval(upper * factor, lower * factor);
  }

  Interval over(double divisor) {
    return divisor > 0
        ? new Interval(lower / divisor, upper / divisor)
        : new Interval(upper / divisor, lower / divisor);
  }

  /** Returns the image under a rising function. */
  Interval map(DoubleUnaryOperator rising) {
    return new Interval(rising.applyAsDouble(lower), rising.applyAsDouble(upper));
  }

  /** Returns what is common to both. Its limits cross if nothing is. */
  Interval meet(Interval other) {
    return new Interval(Math.max(lower, other.lower), Math.min(upper, other.upper));
  }

  double nearest(double value) {
    return Math.min(upper, Math.max(lower, value));
  }

  boolean isPoint() {
    return lower == upper;
  }

  /** Returns whether the limits are in order, and each is absent or a {@link Box} would keep it. */
  boolean isOrdinary() {
    return lower <= upper
        && (lower == Double.NEGATIVE_INFINITY || Math.abs(lower) < Box.INFINITE)
        && (upper == Double.POSITIVE_INFINITY || Math.abs(upper) < Box.INFINITE);
  }
}
