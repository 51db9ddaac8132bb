package dev.tiller.internal.part.kkt;

/**
 * The rising shifts to try on an indefinite Hessian. Each climb resumes a little below the last
 * shift that served. The constants are those of Waechter and Biegler's Algorithm IC.
 */
public final class ShiftLadder {
  /** No finite Hessian should need more. */
  public static final double GREATEST = 1e40;

  private static final double FIRST = 1e-4;
  private static final double LEAST = 1e-20;
  private static final double FIRST_GROWTH = 100;
  private static final double GROWTH = 8;
  private static final double DECAY = 3;

  private final double firstGrowth;
  private final double growth;
  private final double leastDecay;
  private final double greatestDecay;
  private double last;
  private double decay;

  public ShiftLadder(double firstGrowth, double growth, double leastDecay, double greatestDecay) {
    this.firstGrowth = firstGrowth;
    this.growth = growth;
    this.leastDecay = leastDecay;
    this.greatestDecay = greatestDecay;
    decay = leastDecay;
  }

  /** Returns the least positive shift worth trying. */
  public double lowest() {
    return last == 0 ? FIRST : Math.max(LEAST, last / decay);
  }

  /** Returns the shift to try after one that failed. */
  public double above(double failed) {
    return failed < lowest() ? lowest() : failed * (last == 0 ? firstGrowth : growth);
  }

  /** Remembers a shift that served, if it is positive. */
  public void served(double shift) {
    if (shift > 0) {
      // While the first try keeps serving, the need may have fallen by far more.
      decay = shift <= last / decay ? Math.min(greatestDecay, 2 * decay) : leastDecay;
      last = shift;
    }
  }

  boolean hasServed() {
    return last > 0;
  }
}
