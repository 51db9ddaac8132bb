package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;

/**
 * Watches for the signs that Newton steps on the constraints are not going to work. Each alarm
 * makes the next one harder to raise.
 */
final class HandOverTest {
  /** What to do after a step. */
  enum Advice {
    CONTINUE,
    /** Linear constraints keep running into the bounds: start again further inside them. */
    WIDEN,
    /** Let the penalty method take over. */
    HAND_OVER
  }

  /** One or two blocked steps are common; this many in a row seldom end by themselves. */
  private static final int BLOCKED_RUN = 4;

  // Widening costs no factorization, so it comes sooner; if two do not help, more will not.
  private static final int WIDEN_RUN = 2;
  private static final int MOST_WIDENINGS = 2;

  /** The growth of the multipliers that betrays a constraint qualification failing. */
  private static final double GROWTH = 1e6;

  // Whole Newton steps that converge only linearly, this many in a row, betray degeneracy.
  private static final int SLOW_RUN = 5;
  private static final double SLOW_RATE = 0.7;

  /** Below this error, slow progress is still better than starting afresh. */
  private static final double NEARLY_SOLVED = 1e-4;

  /** Each alarm raises the thresholds by this factor, so that the methods cannot cycle. */
  private static final double PATIENCE_GROWTH = 4;

  private final BarrierState state;
  private final StallTest stall;
  private final Run run;
  private final boolean hasInequality;
  private double patience = 1;
  private int slowSteps;
  private int widenings;
  private int alarms;
  private double firstMultipliers;
  private double lastError;

  HandOverTest(BarrierState state, StallTest stall, Run run) {
    this.run = run;
    this.stall = stall;
    this.state = state;
    hasInequality = state.slackRows.length > 0;
  }

  void becomePatient() {
    patience *= PATIENCE_GROWTH;
  }

  /** Returns how often it has advised handing over. */
  int alarms() {
    return alarms;
  }

  /** Begins a new stretch. */
  void reset() {
    slowSteps = 0;
    lastError = Double.POSITIVE_INFINITY;
    firstMultipliers = Math.max(1, Vectors.maxNorm(state.point.y));
  }

  /** Judges the step that has just been accepted and reviewed. */
  Advice after(Move move, double shift) {
    if (state.form.m == 0 || run.judge.hasSeenAcceptable()) {
      return Advice.CONTINUE;
    }
    double error = run.errors().overall();
    boolean linear = state.keptJacobian();
    if (linear
        && stall.blockedSteps() >= WIDEN_RUN
        && move.length() == move.longest()
        && widenings < MOST_WIDENINGS) {
      widenings++;
      return Advice.WIDEN;
    }
    boolean newton = move.length() == 1 && shift == 0;
    boolean slow =
        hasInequality
            && !linear
            && newton
            && error > Math.max(NEARLY_SOLVED, SLOW_RATE * lastError);
    slowSteps = slow ? slowSteps + 1 : 0;
    lastError = error;
    double factor = linear ? patience * PATIENCE_GROWTH : patience;
    if (stall.blockedSteps() >= BLOCKED_RUN * factor
        || slowSteps >= SLOW_RUN * factor
        || Vectors.maxNorm(state.point.y) > GROWTH * factor * factor * firstMultipliers) {
      patience *= PATIENCE_GROWTH;
      alarms++;
      return Advice.HAND_OVER;
    }
    return Advice.CONTINUE;
  }
}
