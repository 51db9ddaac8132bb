package dev.tiller.internal.verdict;

import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;

/**
 * The thresholds behind every verdict.
 *
 * @param target the overall error at which a method stops
 * @param violation the largest relative violation of a feasible point
 * @param optimality the largest first-order error of an optimal point
 * @param unbounded the size of an objective that shows unboundedness
 */
public record Tolerances(double target, double violation, double optimality, double unbounded) {
  /** The largest error of a certificate of infeasibility. */
  static final double CERTIFICATE = 5e-5;

  /** Reads the options. */
  public static Tolerances of(Options options) {
    double target = options.get(GeneralOptions.TOLERANCE);
    double acceptable = options.get(GeneralOptions.ACCEPTABLE_TOLERANCE);
    return new Tolerances(
        target,
        Math.max(target, acceptable / 10),
        Math.max(target, acceptable),
        options.get(GeneralOptions.UNBOUNDED_OBJECTIVE));
  }

  /** Returns whether a point is feasible. */
  public boolean isFeasible(Errors errors) {
    return errors.violation() <= violation;
  }

  /** Returns whether a point meets the first-order conditions well enough to be optimal. */
  public boolean isAcceptable(Errors errors) {
    return isFeasible(errors)
        && errors.optimality() <= optimality
        && errors.gap() <= 2 * optimality;
  }

  /** Returns whether the first-order error in the user's units is far above the acceptable. */
  boolean looksFarFromOptimal(Errors errors) {
    return errors.stated().optimality() > Yardstick.STRICTER * optimality;
  }

  /** Returns the size of a variable that has diverged: 1e15 by default. */
  double farPoint() {
    return Math.pow(unbounded, 0.75);
  }

  /** Returns the size of an objective that is unbounded wherever it occurs: 1e100 by default. */
  double farObjective() {
    return Math.pow(unbounded, 5);
  }

  /** Returns the least violation that counts in a certificate: safely above the feasible. */
  double conflict() {
    return Math.max(2e-6, 4 * violation);
  }
}
