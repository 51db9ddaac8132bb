package dev.tiller.internal.method.flexible;

import dev.tiller.internal.method.flexible.HandOverTest.Advice;
import dev.tiller.internal.part.barrier.BarrierSearch.Kind;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.kkt.StepDamping;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import org.jspecify.annotations.Nullable;

/** What Algorithm 3.1 lacks for steps that go wrong: the watchdog, retries, and giving up. */
final class Safeguards {
  final StallTest stall;
  final HandOverTest handOver;
  private final Run run;
  private final Watchdog watchdog;

  /** For retries only: a shift that outlasts its point slows this method down. */
  private final StepDamping retries = new StepDamping();

  private boolean failed;
  private boolean searched;
  private boolean watched;

  Safeguards(BarrierState state, PenaltyInterval penalty, Run run) {
    this.run = run;
    watchdog = new Watchdog(state, penalty);
    stall = new StallTest(run);
    handOver = new HandOverTest(state, stall, run);
  }

  void reset() {
    watchdog.reset();
    retries.reset();
    handOver.reset();
    stall.reset();
    failed = false;
  }

  /** Returns whether the barrier problem may change: not in a watch, nor after a failure. */
  boolean allowsNewProblem() {
    return !failed && !watchdog.isWatching();
  }

  /** Begins an attempt at a step, and a watch if one is due. */
  void beginStep() {
    if (!failed) {
      searched = false;
      watchdog.consider();
    }
    watched = watchdog.isWatching();
  }

  /** Returns whether the step must be Newton's own, with no predictor or corrector. */
  boolean needsPlainStep() {
    return watched || retries.isRetrying();
  }

  double leastShift() {
    return retries.shift();
  }

  /** Returns how to search along a step that was computed with a shift. */
  Kind beginSearch(double shift) {
    searched = true;
    return watched ? Kind.RELAXED : shift > 0 ? Kind.SHIFTED : Kind.PLAIN;
  }

  /** Ends the watch or raises the shift for another attempt; an outcome if neither is left. */
  @Nullable Outcome afterFailure(double shift) {
    failed = true;
    if (watched) {
      watchdog.goBack();
      return null;
    }
    return retries.retry(shift) ? null : run.failToStep(searched);
  }

  /** Takes note of a move, which the watchdog may undo, before the run sees the point. */
  void afterMove(Move move, double objectiveChange) {
    failed = false;
    retries.reset();
    watchdog.observe(move, objectiveChange);
  }

  /** Judges a move that the run has reviewed. */
  Advice advise(Move move, double shift) {
    return watched ? Advice.CONTINUE : handOver.after(move, shift);
  }
}
