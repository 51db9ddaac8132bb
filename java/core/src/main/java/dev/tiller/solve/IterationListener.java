package dev.tiller.solve;

/**
 * Sees the start and every iteration, on the solving thread.
 *
 * <p>The solve waits for the listener, and whatever it throws reaches the caller of the solve.
 */
@FunctionalInterface
public interface IterationListener {
  /**
   * Returns true to go on, or false to end as {@link Termination#STOPPED} with the best point so
   * far.
   */
  boolean onIteration(Iteration iteration);
}
