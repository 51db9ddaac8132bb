package dev.tiller.internal.run;

import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.solve.Termination;

/** Why a method has stopped iterating. The driver decides what follows. */
public sealed interface Outcome {
  /** The method can make no more progress. */
  Outcome STALLED = new Failed(Termination.STALLED, "");

  /** The current point has passed the stopping test. */
  record Converged() implements Outcome {}

  /** The objective has diverged along feasible points. */
  record Unbounded() implements Outcome {}

  /** The weights, signed as y, certify that the current point is stationary for the violation. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Infeasible(double[] weights) implements Outcome {}

  /** Another method would do better from the current point. */
  record HandOver() implements Outcome {}

  /** The iterates have shown the scale to be wrong, and call for this one. */
  record Rescale(Scale scale) implements Outcome {}

  /** The attempt has had its turn without coming near a feasible point, and may go on later. */
  record Paused() implements Outcome {}

  /** The method cannot go on, or may not; the cause is for the result's message, or empty. */
  record Failed(Termination termination, String cause) implements Outcome {}

  /** Returns whether a method has given up, so that another might still succeed. */
  static boolean isStuck(Outcome outcome) {
    return outcome instanceof Failed failed
        && (failed.termination == Termination.STALLED
            || failed.termination == Termination.EVALUATION_ERROR
            || failed.termination == Termination.NUMERICAL_FAILURE);
  }
}
