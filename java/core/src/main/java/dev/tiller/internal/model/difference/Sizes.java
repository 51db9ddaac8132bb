package dev.tiller.internal.model.difference;

import dev.tiller.problem.Bounds;
import dev.tiller.problem.ProblemStatement;
import java.util.Arrays;

/**
 * Where the variables may go, and how large they are.
 *
 * @param typical the size on which steps are based while the variable is smaller; 0 if unknown
 * @param reach the size to try where those steps show nothing, since the typical one may be wrong
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Sizes(Bounds bounds, double[] typical, double[] reach) {
  /** A bound of this size stands for none. */
  private static final double NO_BOUND = 1e15;

  /** Smaller scales count as zero, since the squares of their steps would underflow. */
  private static final double LEAST_SCALE = 1e-100;

  /** Returns sizes for free variables of which nothing is known. */
  static Sizes unknown(int count) {
    double[] ones = new double[count];
    Arrays.fill(ones, 1);
    return new Sizes(Bounds.free(count), new double[count], ones);
  }

  /**
   * Goes by the positive entries of {@code given}, then nominal sizes, the start and the bounds.
   */
  static Sizes of(ProblemStatement problem, Bounds bounds, double[] given) {
    double[] typical = new double[bounds.size()];
    double[] reach = new double[bounds.size()];
    double[] start = new double[bounds.size()];
    problem.nominalVariables(reach);
    problem.start(start);
    for (int j = 0; j < start.length; j++) {
      double nominal = reach[j];
      double extent = Math.max(sizeOf(bounds.lower(j)), sizeOf(bounds.upper(j)));
      double inside = Math.max(bounds.lower(j), Math.min(bounds.upper(j), start[j]));
      // Large bounds are often mere caution, and only a step that is too short shows itself.
      typical[j] = first(given[j], nominal, Math.abs(inside), Math.min(1, extent), 1);
      reach[j] = first(nominal, Math.max(1, extent));
    }
    return new Sizes(bounds, typical, reach);
  }

  /** Returns the size on which the steps of a variable with some value are based. */
  double scale(int j, double value) {
    double own = Math.max(Math.abs(value), typical[j]);
    return own < LEAST_SCALE ? Math.max(own, reach[j]) : own;
  }

  private static double sizeOf(double bound) {
    return Math.abs(bound) < NO_BOUND ? Math.abs(bound) : 0;
  }

  private static double first(double... sizes) {
    return Arrays.stream(sizes).filter(s -> s > 0 && Double.isFinite(s)).findFirst().orElseThrow();
  }
}
