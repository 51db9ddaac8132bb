package dev.tiller.internal.method.flexible;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * After a run of shortened steps, lets a few full steps pass unjudged, and returns to where they
 * began unless together they gain (Chamberlain, Powell, Lemarechal and Pedersen).
 */
final class Watchdog {
  private static final int TRIGGER = 5;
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

  /** Begins to watch if the last steps were all shortened, and says whether it is watching. */
  boolean consider() {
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
    return isWatching();
  }

  /** Takes note of a step, or of the failure to find one, and goes back if the watch has failed. */
  void observe(LineSearch.@Nullable Move move) {
    if (!isWatching()) {
      shortened = move != null && move.length() < move.longest() ? shortened + 1 : 0;
      return;
    }
    change += move == null ? Double.POSITIVE_INFINITY : move.change();
    if (penalty.accepts(0, change, state.violation - violation)) {
      stepsLeft = 0;
      patience = TRIGGER;
    } else if ((--stepsLeft == 0 || move == null) && checkpoint != null) {
      stepsLeft = 0;
      patience *= 2;
      checkpoint.restore(state);
    }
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
