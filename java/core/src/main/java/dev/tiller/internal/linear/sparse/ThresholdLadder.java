package dev.tiller.internal.linear.sparse;

/**
 * Chooses the pivot threshold. A high one saves steps of refinement and costs delayed pivots. Where
 * fronts are small the first outweighs the second, so the ladder starts high there, and steps down
 * if delays prove costly. It goes below what the caller has demanded only if that ruins the
 * sparsity.
 */
final class ThresholdLadder {
  static final double CAREFUL = 1e-2;
  static final double USUAL = 1e-6;

  /**
   * Takes each pivot in its turn unless it is rounding error. That keeps the definite blocks of an
   * interior-point matrix apart, and so is more often stable than thresholds in between.
   */
  static final double STATIC = 1e-24;

  private static final double[] RUNGS = {STATIC, USUAL, 1e-4, CAREFUL, 0.1, 0.4};
  private static final int USUAL_RUNG = 1;
  private static final int CAREFUL_RUNG = 3;

  /** Up to this order, delays take no time worth saving. */
  private static final int SMALL_ORDER = 2000;

  /** A threshold that was demanded may make a front this many times larger than affordable. */
  private static final int DEMAND_ALLOWANCE = 3;

  /**
   * One awkward matrix should not leave all later ones with static pivots, so the usual threshold
   * is tried again after this many factorizations. The wait doubles, so that vain trials stay rare.
   */
  private static final int FIRST_WAIT = 8;

  private Budget budget;
  private int rung;
  private int demanded;
  private int highest = RUNGS.length - 1;
  private long wait = FIRST_WAIT;
  private long waited;

  /** Whether static pivots have served and are left by choice, so that delays must be cheap. */
  private boolean onTrial;

  ThresholdLadder(SymbolicAnalysis analysis) {
    budget = Budget.of(analysis);
    rung = firstRung(analysis);
  }

  private static int firstRung(SymbolicAnalysis analysis) {
    if (analysis.hasStablePairs()
        || analysis.cost().flops() <= FactorCost.overhead(analysis.order())) {
      return analysis.order() <= SMALL_ORDER ? CAREFUL_RUNG : CAREFUL_RUNG - 1;
    }
    return USUAL_RUNG;
  }

  /** Starts afresh on another ordering, and keeps only the caller's demand. */
  void restart(SymbolicAnalysis analysis) {
    budget = Budget.of(analysis);
    rung = Math.max(demanded, firstRung(analysis));
    highest = Math.max(highest, rung);
  }

  double threshold() {
    return RUNGS[rung];
  }

  /** Returns the threshold, and the cost at which to give a factorization up for a lower one. */
  Pivoting pivoting() {
    if (onTrial && rung == USUAL_RUNG && demanded == 0) {
      return budget.thrifty(threshold());
    }
    return budget.limited(threshold(), demanded == 0 || rung > demanded ? 1 : DEMAND_ALLOWANCE);
  }

  Budget budget() {
    return budget;
  }

  /** Returns whether the threshold is too low to vouch for the inertia. */
  boolean isStatic() {
    return rung == 0;
  }

  /** Steps down after a factorization was given up, and returns whether there was a rung left. */
  boolean retreat() {
    if (isStatic()) {
      return false;
    }
    if (rung == demanded) {
      highest = --demanded; // no accuracy is worth a nearly dense factorization
    }
    rung = Math.max(demanded, Math.min(rung - 1, USUAL_RUNG));
    return true;
  }

  /** Takes note of what a factorization cost. No threshold makes a pivot of a zero. */
  void observe(double flops, boolean singular) {
    boolean ruinous = budget.isRuinous(flops) && !singular;
    if (rung > demanded && (ruinous || (rung > USUAL_RUNG && flops > budget.flops()))) {
      rung--;
    } else if (isStatic() && ++waited >= wait) {
      leaveStatic();
      onTrial = true;
      wait *= 2;
    }
  }

  void leaveStatic() {
    rung = Math.max(rung, USUAL_RUNG);
    waited = 0;
    onTrial = false;
  }

  /** Steps up, to a rung that may be left again. */
  void prefer() {
    rung = Math.min(rung + 1, RUNGS.length - 1);
  }

  /** Steps up for good, and returns whether there was a rung left. */
  boolean demand() {
    if (rung >= highest) {
      return false;
    }
    demanded = ++rung;
    return true;
  }
}
