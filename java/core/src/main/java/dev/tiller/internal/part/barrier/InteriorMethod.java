package dev.tiller.internal.part.barrier;

import dev.tiller.internal.form.Iterate;
import dev.tiller.solve.Termination;
import org.jspecify.annotations.Nullable;

/** An interior-point iteration that can be entered at any point, and left for another. */
public interface InteriorMethod {
  /** Starts at an evaluated point well inside its bounds, whose multipliers mean nothing. */
  void startCold(Iterate point);

  /**
   * Starts at an evaluated point with useful multipliers, moving it no more than the barrier
   * parameter requires.
   */
  void startWarm(Iterate point, double barrier);

  /** Iterates until the run ends, or returns null to ask that another method take over. */
  @Nullable Termination iterate();

  /** Returns the current point, with multipliers for the standard form. */
  Iterate point();

  /** Returns the current barrier parameter, for the standard form's own objective. */
  double barrier();

  /** Returns whether the last factorization showed the current point free of negative curvature. */
  boolean endedConvex();
}
