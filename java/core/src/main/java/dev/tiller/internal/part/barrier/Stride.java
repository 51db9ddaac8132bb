package dev.tiller.internal.part.barrier;

import dev.tiller.internal.support.work.Vectors;

/** Watches how far the steps move the point, to tell when an iteration has come to rest. */
public final class Stride {
  /** A step this small relative to the point is lost in round-off. */
  private static final double TINY = 1e-14;

  private static final int MOST_TINY = 6;

  /** Steps this small may still converge, but not many in a row. */
  private static final double FAINT = 1e-9;

  private static final int MOST_FAINT = 20;

  /** After a step this short, the Hessian at its start speaks for its end too. */
  private static final double SHORT = 0.1;

  private double last = Double.POSITIVE_INFINITY;
  private int tiny;
  private int faint;

  /** Forgets the past. */
  public void reset() {
    last = Double.POSITIVE_INFINITY;
    tiny = 0;
    faint = 0;
  }

  /** Takes note of a length of a step that led to a point. */
  public void observe(double length, double[] step, double[] point) {
    last = length * Vectors.relativeSize(step, point);
    tiny = last < TINY ? tiny + 1 : 0;
    faint = last < FAINT ? faint + 1 : 0;
  }

  /** Returns whether the last step was lost in round-off. */
  public boolean wasTiny() {
    return tiny > 0;
  }

  /** Returns whether the last step was too short to change the curvature much. */
  public boolean wasShort() {
    return last < SHORT;
  }

  /** Returns whether more steps are pointless. */
  public boolean hasStalled() {
    return tiny >= MOST_TINY || faint >= MOST_FAINT;
  }
}
