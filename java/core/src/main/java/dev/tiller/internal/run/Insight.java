package dev.tiller.internal.run;

/** What a model's formulas can tell a run. Of callbacks, nothing is known. */
public interface Insight {
  /** That of callbacks. */
  Insight NONE = new Insight() {};

  /** Makes the variables that lifting has added to a point exact. */
  default void tighten(double[] x) {}

  /** Describes the operation that was undefined in the last evaluation, or returns "". */
  default String undefinedTerm() {
    return "";
  }
}
