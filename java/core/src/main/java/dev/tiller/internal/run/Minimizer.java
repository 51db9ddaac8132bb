package dev.tiller.internal.run;

import dev.tiller.internal.form.Iterate;

/** A method's iteration. It can be entered at any point, left for another, and entered again. */
public interface Minimizer {
  /** Starts at an evaluated point, whose multipliers mean nothing. */
  void startCold(Iterate point);

  /**
   * Starts at an evaluated point with useful multipliers, moving it no more than the barrier
   * parameter requires.
   */
  void startWarm(Iterate point, double barrier);

  /** Iterates to an outcome. After {@link Outcome.Converged}, another call goes on from there. */
  Outcome iterate();

  /** Returns the current point, with multipliers for the standard form. */
  Iterate point();

  /** Returns the current barrier parameter, for the standard form's own objective, or 0. */
  default double barrier() {
    return 0;
  }

  /** Returns whether the last factorization showed the current point free of negative curvature. */
  default boolean endedConvex() {
    return false;
  }

  /** Asks for slower and safer steps from the next start on, if the method has any. */
  default void becomeCautious() {}

  /** Returns whether its last stretch has removed most of the violation that it began with. */
  default boolean hasGained() {
    return false;
  }
}
