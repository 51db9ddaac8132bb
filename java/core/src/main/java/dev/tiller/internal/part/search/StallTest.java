package dev.tiller.internal.part.search;

import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;

/** Watches the steps of any method, to tell when they have stopped leading anywhere. */
public final class StallTest {
  // Steps this small relative to the point are lost in round-off; the multipliers get this many.
  private static final double TINY = 1e-14;
  private static final int MOST_TINY = 6;

  // Steps this small relative to the point may still converge, but not this many in a row.
  private static final double FAINT = 1e-9;
  private static final int MOST_FAINT = 20;

  /** After a step this small relative to the point, the Hessian at its start holds at its end. */
  private static final double LOCAL = 0.1;

  /** At this share of the Newton step, a hundred steps would not do the work of one. */
  private static final double SHORT = 1e-2;

  // Before any feasible point, this many steps must cut the violation to this fraction.
  private static final int MOST_IDLE = 30;
  private static final double GAIN = 0.9;

  private final Run run;
  private double size = Double.POSITIVE_INFINITY;
  private int tiny;
  private int faint;
  private int blocked;
  private int idle;
  private double leastViolation = Double.POSITIVE_INFINITY;

  public StallTest(Run run) {
    this.run = run;
  }

  /** Forgets the past. */
  public void reset() {
    size = Double.POSITIVE_INFINITY;
    tiny = 0;
    faint = 0;
    blocked = 0;
    idle = 0;
    leastViolation = Double.POSITIVE_INFINITY;
  }

  /** Takes note of a move along a step, to a point that the run has just reviewed. */
  public void observe(Move move, double[] step, double[] point) {
    size = move.length() * Vectors.relativeSize(step, point);
    tiny = size < TINY ? tiny + 1 : 0;
    faint = size < FAINT ? faint + 1 : 0;
    blocked = move.length() < SHORT && !run.tolerances.isFeasible(run.errors()) ? blocked + 1 : 0;
    idle++;
    if (run.judge.hasSeenFeasible() || run.errors().violation() < GAIN * leastViolation) {
      leastViolation = run.errors().violation();
      idle = 0;
    }
  }

  /** Returns whether the last step was too small to change the curvature much. */
  public boolean wasLocal() {
    return size < LOCAL;
  }

  /** Returns how many steps in a row have been short, and ended at infeasible points. */
  public int blockedSteps() {
    return blocked;
  }

  /** Returns whether no point has been feasible, and the violation has long ceased to fall. */
  public boolean isViolationStuck() {
    return idle >= MOST_IDLE;
  }

  /** Returns whether more steps are pointless. */
  public boolean hasStalled() {
    return tiny >= MOST_TINY || faint >= MOST_FAINT;
  }
}
