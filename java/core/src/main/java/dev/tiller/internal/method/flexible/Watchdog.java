package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.support.work.Vectors;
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
  private @Nullable Checkpoint checkpoint;
  private int shortened;
  private int patience = TRIGGER;
  private int stepsLeft;
  private double change;
  private double violation;

  Watchdog(BarrierState state, PenaltyInterval penalty) {
    this.state = state;
    this.penalty = penalty;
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
      if (checkpoint == null) {
        checkpoint = new Checkpoint(state);
      }
      checkpoint.save(state);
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
    Objects.requireNonNull(checkpoint).restore(state);
  }

  private static final class Checkpoint {
    private final Iterate point;
    private final double[] v;
    private final double[] gap;
    private final double[] z;

    Checkpoint(BarrierState state) {
      point = state.form.newIterate();
      v = new double[state.v.length];
      gap = new double[state.sides.count];
      z = new double[state.sides.count];
    }

    void save(BarrierState state) {
      point.set(state.point);
      Vectors.copy(state.v, v);
      Vectors.copy(state.sides.gap, gap);
      Vectors.copy(state.sides.z, z);
    }

    void restore(BarrierState state) {
      state.point.set(point);
      Vectors.copy(v, state.v);
      Vectors.copy(gap, state.sides.gap);
      Vectors.copy(z, state.sides.z);
      state.refresh();
    }
  }
}
