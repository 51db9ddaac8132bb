package dev.tiller.internal.part.elastic;

/**
 * The rising shifts to try on an indefinite Hessian, resumed a little below the last that served.
 */
final class ShiftLadder {
  private static final double FIRST = 1e-4;
  private static final double LEAST = 1e-20;
  private static final double FIRST_GROWTH = 10;
  private static final double GROWTH = 4;
  private static final double DECAY = 4;
  private static final double GREATEST_DECAY = 1e3;

  /** No finite Hessian should need more. */
  static final double GREATEST = 1e40;

  private double last;
  private double decay = DECAY;

  /** Returns the shift to try after one that failed. */
  double above(double failed) {
    double resumed = last == 0 ? FIRST : Math.max(LEAST, last / decay);
    return failed < resumed ? resumed : failed * (last == 0 ? FIRST_GROWTH : GROWTH);
  }

  /** Remembers a shift that served. */
  void served(double shift) {
    // While the first try keeps serving, the need may have fallen by far more.
    decay = shift <= last / decay ? Math.min(GREATEST_DECAY, 2 * decay) : DECAY;
    last = shift;
  }
}
