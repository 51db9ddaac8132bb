package dev.tiller.internal.run;

import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** What a model's formulas can tell a run. Of callbacks, nothing is known. */
public interface Insight {
  /** That of callbacks. */
  Insight NONE = new Insight() {};

  /** Makes the variables that lifting has added to a point exact. */
  default void tighten(double[] x) {}

  /** Returns what simulators may put wrong in each entry of the Lagrangian's gradient, or null. */
  default double @Nullable [] noise(double[] x, double[] y) {
    return null;
  }

  /** Returns the relative error that a simulator's stated noise leaves in its slopes, or 0. */
  default double slopeNoise() {
    return 0;
  }

  /** Returns the rows that are known to be linear at the parameters' present values. */
  default IntPredicate linearRows() {
    return row -> false;
  }

  /** Describes the operation that was undefined in the last evaluation, or returns "". */
  default String undefinedTerm() {
    return "";
  }
}
