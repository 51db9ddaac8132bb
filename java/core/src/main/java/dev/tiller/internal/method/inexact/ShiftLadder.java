package dev.tiller.internal.method.inexact;

/** The Hessian shifts to try in turn. Each climb resumes a little below where the last ended. */
final class ShiftLadder {
  private static final double FIRST = 1e-4;
  private static final double LEAST = 1e-30;
  private static final double GREATEST = 1e20;
  private static final double GROWTH = 8;
  private static final double DECAY = 3;

  private double last;
  private double shift;

  /** Starts a climb at a shift, normally zero. */
  void start(double least) {
    last = shift > 0 ? shift : last;
    shift = least;
  }

  /** Moves to the next shift; false if there is none. */
  boolean climb() {
    double resumed = last == 0 ? FIRST : Math.max(LEAST, last / DECAY);
    shift = Math.max(resumed, GROWTH * shift);
    if (shift > GREATEST) {
      shift = 0;
      last = 0;
      return false;
    }
    return true;
  }

  double shift() {
    return shift;
  }
}
