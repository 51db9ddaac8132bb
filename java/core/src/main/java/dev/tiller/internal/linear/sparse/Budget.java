package dev.tiller.internal.linear.sparse;

/**
 * What a factorization may cost before its delayed pivots call for a remedy.
 *
 * @param flops up to which delays are not worth avoiding
 * @param front the order beyond which one front would dominate the factorization
 */
record Budget(double flops, int front) {
  /** About what delays cost where they are many but do not pile up. */
  private static final double SLACK = 1.3;

  /** Beyond this many budgets, the remedies are cheaper than the delays. */
  private static final double COSTLY = 2;

  /** A few milliseconds, for which no accuracy is put at risk. */
  private static final double TRIFLE = 1e8;

  static Budget of(SymbolicAnalysis analysis) {
    FactorCost predicted = analysis.cost();
    double flops = SLACK * predicted.flops() + FactorCost.overhead(analysis.order());
    return new Budget(flops, 3 * predicted.largestFront() + (int) Math.cbrt(3 * flops));
  }

  boolean isTrifling() {
    return flops < TRIFLE;
  }

  boolean isCostly(double spent) {
    return spent > COSTLY * flops;
  }

  boolean isRuinous(double spent) {
    return isCostly(spent - TRIFLE);
  }

  /**
   * Returns rules that give a factorization up at twice a ruinous cost.
   *
   * @param allowance how many times larger the fronts may be than that
   */
  Pivoting limited(double threshold, int allowance) {
    double maxFlops = 2 * (COSTLY * flops + TRIFLE) * Math.pow(allowance, 3);
    return new Pivoting(threshold, allowance * front, maxFlops, false);
  }

  /** Returns rules that give a factorization up at twice a costly cost, however little that is. */
  Pivoting thrifty(double threshold) {
    return new Pivoting(threshold, front, 2 * COSTLY * flops, false);
  }

  /** Returns rules that give a factorization up only if one front would dominate it. */
  Pivoting withinFront(double threshold) {
    return new Pivoting(threshold, front, Double.POSITIVE_INFINITY, false);
  }
}
