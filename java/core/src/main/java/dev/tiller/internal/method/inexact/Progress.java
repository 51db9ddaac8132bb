package dev.tiller.internal.method.inexact;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;

/** Watches for steps that have been too short, or no nearer to feasibility, for too long. */
final class Progress {
  /** A step below this fraction of every variable changes nothing. */
  private static final double TINY_STRIDE = 1e-14;

  /** Each tiny step cuts mu, and this many take it to its least value. */
  private static final int MOST_TINY_STEPS = 10;

  private static final double SHORT_LENGTH = 1e-2;
  private static final int MOST_SHORT_STEPS = 8;

  /** Until a point is feasible, a step is idle unless it cuts the violation to this fraction. */
  private static final double GAIN = 0.9;

  private static final int MOST_IDLE_STEPS = 30;

  private final BarrierState state;
  private final Run run;
  private double leastViolation = Double.POSITIVE_INFINITY;
  private int tinySteps;
  private int shortSteps;
  private int idleSteps;

  Progress(BarrierState state, Run run) {
    this.state = state;
    this.run = run;
  }

  /** Takes note of a step that the run has just reviewed. */
  void observe(Direction step, double length) {
    boolean tiny = length * Vectors.relativeSize(step.dv, state.v) < TINY_STRIDE;
    tinySteps = tiny ? tinySteps + 1 : 0;
    boolean feasible = run.tolerances.isFeasible(run.errors());
    shortSteps = length < SHORT_LENGTH && !feasible ? shortSteps + 1 : 0;
    idleSteps++;
    if (run.hasSeenFeasible() || state.violation < GAIN * leastViolation) {
      leastViolation = state.violation;
      idleSteps = 0;
    }
  }

  /** Returns whether the last step changed nothing. */
  boolean wasTiny() {
    return tinySteps > 0;
  }

  /** Returns whether the point has stopped moving. */
  boolean hasStopped() {
    return tinySteps >= MOST_TINY_STEPS;
  }

  /** Returns whether the steps seem unable to reach feasibility. */
  boolean isJammed() {
    return shortSteps >= MOST_SHORT_STEPS || idleSteps >= MOST_IDLE_STEPS;
  }

  void reset() {
    leastViolation = Double.POSITIVE_INFINITY;
    tinySteps = 0;
    shortSteps = 0;
    idleSteps = 0;
  }
}
