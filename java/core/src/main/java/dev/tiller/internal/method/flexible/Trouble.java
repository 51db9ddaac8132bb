package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * Watches for the signs that Newton steps on the constraints are not going to work. Each alarm
 * makes the next one harder to raise.
 */
final class Trouble {
  /** What to do after a step. */
  enum Advice {
    CONTINUE,
    /** Linear constraints keep running into the bounds: start again further inside them. */
    WIDEN,
    /** Let the penalty method take over. */
    YIELD
  }

  private static final double SHORT_STEP = 1e-2;
  private static final int SHORT_RUN = 4;
  private static final int WIDEN_RUN = 2;
  private static final int MOST_WIDENINGS = 2;

  /** The growth of the multipliers that betrays a constraint qualification failing. */
  private static final double GROWTH = 1e6;

  /** Full Newton steps converge fast, unless the constraints are degenerate. */
  private static final int CREEP_RUN = 5;

  private static final double CREEP_RATE = 0.7;

  /** Below this error, slow progress is still better than starting afresh. */
  private static final double NEARLY_SOLVED = 1e-4;

  private static final double PATIENCE_GROWTH = 4;
  private static final int MOST_VAIN_STEPS = 8;

  private final BarrierState state;
  private final Run run;
  private final boolean hasInequality;
  private double patience = 1;
  private int shortSteps;
  private int creepingSteps;

  private int widenings;
  private int vainSteps;
  private double firstMultipliers;
  private double lastError;

  Trouble(BarrierState state, Run run) {
    this.run = run;
    this.state = state;
    boolean found = false;
    for (int i = 0; i < state.form.m; i++) {
      found |= state.hasSlack(i);
    }
    hasInequality = found;
  }

  void becomePatient() {
    patience *= PATIENCE_GROWTH;
  }

  /** Begins a new stretch. */
  void reset() {
    shortSteps = 0;
    creepingSteps = 0;

    vainSteps = 0;
    lastError = Double.POSITIVE_INFINITY;
    firstMultipliers = Math.max(1, Vectors.maxNorm(state.point.y));
  }

  /** Returns whether a point that will do is in hand, and the steps keep being cut to nothing. */
  boolean isPolishingInVain(LineSearch.Move move) {
    return run.hasSeenAcceptable()
        && move.length() < SHORT_STEP * move.longest()
        && ++vainSteps > MOST_VAIN_STEPS;
  }

  /** Judges the step that has just been accepted and reviewed. */
  Advice after(LineSearch.Move move, double shift) {
    if (state.form.m == 0 || run.hasSeenAcceptable()) {
      return Advice.CONTINUE;
    }
    double error = run.errors().overall();
    boolean feasible = run.tolerances.isFeasible(run.errors());
    boolean linear = Arrays.equals(state.point.jacobian, state.trial.jacobian);
    shortSteps = move.length() < SHORT_STEP && !feasible ? shortSteps + 1 : 0;
    if (linear
        && shortSteps >= WIDEN_RUN
        && move.length() == move.longest()
        && widenings < MOST_WIDENINGS) {
      widenings++;
      return Advice.WIDEN;
    }
    boolean newton = move.length() == 1 && shift == 0;
    boolean creeping =
        hasInequality
            && !linear
            && newton
            && error > Math.max(NEARLY_SOLVED, CREEP_RATE * lastError);
    creepingSteps = creeping ? creepingSteps + 1 : 0;
    lastError = error;
    double rope = linear ? patience * PATIENCE_GROWTH : patience;
    if (shortSteps >= SHORT_RUN * rope
        || creepingSteps >= CREEP_RUN * rope
        || Vectors.maxNorm(state.point.y) > GROWTH * rope * rope * firstMultipliers) {
      patience *= PATIENCE_GROWTH;
      return Advice.YIELD;
    }
    return Advice.CONTINUE;
  }
}
