package dev.tiller.internal.driver;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.run.Step;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/**
 * One stretch of a run, by one method under one scaling. Its numbers are those of the problem
 * before scaling, so that they outlive a chain.
 *
 * @param method never {@code AUTO}
 * @param scale the sizes and the units
 * @param barrier for a warm entry, the barrier parameter; 0 to choose it from the start's errors
 * @param arrival the step that led to the start, if it is to count as an iteration
 */
record Leg(
    Method method, Scale scale, Point start, Entry entry, double barrier, @Nullable Step arrival) {
  /** What a method may assume of its start. */
  enum Entry {
    /** Nothing: it is moved inside its bounds, and its multipliers are dropped. */
    COLD,
    /** As little, and the method is to take more care than it did. */
    CAUTIOUS,
    /** As little, and the method is to seek a feasible point alone. */
    RESTORING,
    /** That it lies near a solution, with useful multipliers. */
    WARM,
    /** Nothing, and only the equations are solved: all at once, or else block by block. */
    EQUATIONS,
    /** The same, but only block by block, and with every means for a block that resists. */
    BLOCKS;

    boolean isForEquations() {
      return this == EQUATIONS || this == BLOCKS;
    }
  }
}
