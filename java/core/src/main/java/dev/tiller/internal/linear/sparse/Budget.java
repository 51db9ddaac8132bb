package dev.tiller.internal.linear.sparse;

/**
 * What a factorization may cost before its delayed pivots call for a remedy.
 *
 * @param flops up to which delays are not worth avoiding
 * @param front the order beyond which one front would dominate the factorization
 * @param crowd the delayed pivots that every front could hand on within the budget. Mixing can cost
 *     tiny pivots their accuracy, so fewer are left alone.
 */
record Budget(double flops, int front, int crowd) {
  /** About what delays cost where they are many but do not pile up. */
  private static final double SLACK = 1.3;

  /** Beyond this many budgets, checked factors under a low threshold are cheaper than delays. */
  private static final double RUIN = 5;

  /** A few milliseconds, for which no accuracy is put at risk. */
  private static final double TRIFLE = 1e8;

  /** Handing on an entry of a delayed column takes as long as about this many flops. */
  private static final double FLOPS_PER_ENTRY = 30;

  /** More delayed pivots than this are slow to test, whatever the budget. */
  private static final int LARGEST_CROWD = 100;

  static Budget of(SymbolicAnalysis analysis) {
    FactorCost predicted = analysis.cost();
    double flops = SLACK * predicted.flops() + FactorCost.overhead(analysis.order());
    int front = 3 * predicted.largestFront() + (int) Math.cbrt(3 * flops);
    double entriesPerFront = (flops + TRIFLE) / FLOPS_PER_ENTRY / (analysis.fronts().count() + 1);
    return new Budget(flops, front, (int) Math.min(LARGEST_CROWD, Math.sqrt(entriesPerFront)));
  }

  boolean isFarExceeded(double spent) {
    return spent > RUIN * flops;
  }

  boolean isRuinous(double spent) {
    return isFarExceeded(spent - TRIFLE);
  }
}
