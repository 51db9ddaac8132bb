package dev.tiller.internal.part.kkt;

/**
 * The rising shifts to try on an indefinite Hessian. Each climb resumes a little below the last
 * shift that served.
 */
public final class ShiftLadder {
  /** No finite Hessian should need more. */
  public static final double GREATEST = 1e40;

  // The first shift and the least, as in Waechter and Biegler's Algorithm IC.
  private static final double FIRST = 1e-4;
  private static final double LEAST = 1e-20;

  /** The growth in the first climb, which knows no scale, and later; the range of the decay. */
  public enum Pace {
    /** Algorithm IC's, for a shift that serves one step, where failed attempts are the cost. */
    COARSE(100, 8, 3, 3),
    /** For a shift that becomes part of a subproblem, where any excess spoils its solution. */
    FINE(10, 4, 4, 1e3);

    private final double firstGrowth;
    private final double growth;
    private final double leastDecay;
    private final double greatestDecay;

    Pace(double firstGrowth, double growth, double leastDecay, double greatestDecay) {
      this.firstGrowth = firstGrowth;
      this.growth = growth;
      this.leastDecay = leastDecay;
      this.greatestDecay = greatestDecay;
    }
  }

  private final Pace pace;
  private double last;
  private double decay;

  /** Starts with no memory. */
  public ShiftLadder(Pace pace) {
    this.pace = pace;
    decay = pace.leastDecay;
  }

  /** Returns the least positive shift worth trying. */
  public double lowest() {
    return last == 0 ? FIRST : Math.max(LEAST, last / decay);
  }

  /** Returns the shift to try after one that failed. */
  public double above(double failed) {
    return failed < lowest() ? lowest() : failed * (last == 0 ? pace.firstGrowth : pace.growth);
  }

  /** Remembers a shift that served; returns whether a resumed climb had to pass its start. */
  public boolean served(double shift) {
    boolean climbed = last > 0 && shift > lowest();
    if (shift > 0) {
      // While the first try keeps serving, the need may have fallen by far more.
      decay = shift <= last / decay ? Math.min(pace.greatestDecay, 2 * decay) : pace.leastDecay;
      last = shift;
    }
    return climbed;
  }
}
