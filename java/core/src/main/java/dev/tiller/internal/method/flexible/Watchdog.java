package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * After a run of shortened steps, lets a few full steps pass unjudged, and returns to where they
 * began unless together they gain (Chamberlain, Powell, Lemarechal and Pedersen).
 */
final class Watchdog {
  /** So many shortened steps in a row suggest the Maratos effect; each failure doubles it. */
  private static final int TRIGGER = 5;

  /** Newton steps that are going to gain do so within this many, and a failure wastes them. */
  private static final int FULL_STEPS = 3;

  private final BarrierState state;
  private final PenaltyInterval penalty;

  // The point where the watch began, with its variables, gaps and z. Few runs need the room.
  private @Nullable Iterate savedPoint;
  private final double[][] live;
  private final double[][] saved = new double[3][];

  private int shortened;
  private int patience = TRIGGER;
  private int stepsLeft;
  private double change;
  private double violation;

  Watchdog(BarrierState state, PenaltyInterval penalty) {
    this.state = state;
    this.penalty = penalty;
    live = new double[][] {state.v, state.sides.gap, state.sides.z};
  }

  void reset() {
    shortened = 0;
    stepsLeft = 0;
    patience = TRIGGER;
  }

  /** Returns whether the steps are passing unjudged, during which mu must not change. */
  boolean isWatching() {
    return stepsLeft > 0;
  }

  /** Begins to watch if the last steps were all shortened. */
  void consider() {
    if (!isWatching() && shortened >= patience) {
      if (savedPoint == null) {
        savedPoint = state.form.newIterate();
        Arrays.setAll(saved, k -> new double[live[k].length]);
      }
      savedPoint.set(state.point);
      copy(live, saved);
      stepsLeft = FULL_STEPS;
      change = 0;
      violation = state.violation;
      shortened = 0;
    }
  }

  /** Takes note of a step and its change in the barrier objective; goes back if it was the last. */
  void observe(Move move, double objectiveChange) {
    if (!isWatching()) {
      shortened = move.share() < 1 ? shortened + 1 : 0;
      return;
    }
    change += objectiveChange;
    if (penalty.accepts(0, change, state.violation - violation)) {
      reset();
    } else if (--stepsLeft == 0) {
      goBack();
    }
  }

  /** Ends a watch that has failed, at the point where it began. */
  void goBack() {
    stepsLeft = 0;
    patience *= 2;
    state.point.set(Objects.requireNonNull(savedPoint));
    copy(saved, live);
    state.refresh();
  }

  private static void copy(double[][] from, double[][] to) {
    for (int k = 0; k < from.length; k++) {
      Vectors.copy(from[k], to[k]);
    }
  }
}
