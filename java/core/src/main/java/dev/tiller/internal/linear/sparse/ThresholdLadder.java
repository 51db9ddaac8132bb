package dev.tiller.internal.linear.sparse;

/**
 * Chooses the pivot threshold. A high one saves steps of refinement and costs delayed pivots. Where
 * fronts are small the first outweighs the second, so the ladder starts high there, and steps down
 * if delays prove costly. It goes below what the caller has demanded only if that ruins the
 * sparsity, and below the usual rung only while an {@link InertiaCheck} confirms the factors.
 */
final class ThresholdLadder {
  static final double CAREFUL = 1e-2;

  private static final double[] RUNGS = {1e-12, 1e-8, 1e-6, 1e-4, CAREFUL, 0.1, 0.4};
  private static final int USUAL_RUNG = 2;
  private static final int CAREFUL_RUNG = 4;

  /** Up to this order, delays take no time worth saving. */
  private static final int SMALL_ORDER = 2000;

  /** A threshold that was demanded may make a front this many times larger than affordable. */
  private static final int DEMAND_ALLOWANCE = 3;

  /**
   * One awkward matrix should not leave all later ones with a doubtful threshold, so the usual one
   * is tried again after this many factorizations. The wait doubles, so that vain trials stay rare.
   */
  private static final int FIRST_WAIT = 8;

  private Budget budget;
  private int rung;
  private int demanded;

  private int highest = RUNGS.length - 1;

  private long wait = FIRST_WAIT;
  private long waited;

  /** The factorizations that are still to be made on the usual rung, whatever their delays cost. */
  private long pause;

  private long nextPause = 1;

  ThresholdLadder(SymbolicAnalysis analysis) {
    budget = Budget.of(analysis);
    rung = firstRung(analysis);
  }

  private static int firstRung(SymbolicAnalysis analysis) {
    if (analysis.hasStablePairs()) {
      return CAREFUL_RUNG;
    }
    if (analysis.cost().flops() <= FactorCost.overhead(analysis.order())) {
      return analysis.order() <= SMALL_ORDER ? CAREFUL_RUNG : CAREFUL_RUNG - 1;
    }
    return USUAL_RUNG;
  }

  /** Starts afresh on another ordering, and keeps only the caller's demand. */
  void restart(SymbolicAnalysis analysis) {
    budget = Budget.of(analysis);
    rung = Math.max(demanded, firstRung(analysis));
    highest = Math.max(highest, rung);
    pause = 0;
  }

  double threshold() {
    return RUNGS[pause > 0 ? USUAL_RUNG : rung];
  }

  Pivoting pivoting() {
    return new Pivoting(threshold(), maxFront(), budget.crowd());
  }

  Budget budget() {
    return budget;
  }

  /** Returns whether the threshold is too low to vouch for the inertia. */
  boolean isDoubtful() {
    return pause == 0 && rung < USUAL_RUNG;
  }

  /** Returns the front at which a factorization should be given up for a lower threshold. */
  int maxFront() {
    if (pause > 0) {
      return Integer.MAX_VALUE;
    }
    return demanded == 0 || rung > demanded ? budget.front() : DEMAND_ALLOWANCE * budget.front();
  }

  /** Steps down after a front was too large. If no rung helps, the delays have to be paid. */
  void retreat() {
    if (demanded > 0 && rung == demanded) {
      highest = --demanded; // no accuracy is worth a nearly dense factorization
    }
    if (rung == 0) {
      distrust();
    } else {
      rung = Math.max(demanded, Math.min(rung - 1, USUAL_RUNG));
    }
  }

  /** Pauses on the usual rung, for twice as long as last time if nothing was confirmed since. */
  void distrust() {
    pause = nextPause;
    nextPause *= 2;
  }

  /** Takes note of what a factorization cost. No threshold makes a pivot of a zero. */
  void observe(double flops, boolean singular) {
    boolean ruinous = budget.isRuinous(flops) && !singular;
    if (pause > 0) {
      pause--;
      if (flops <= budget.flops()) {
        leaveDoubt();
      }
      return;
    }
    nextPause = 1;
    if (rung > demanded && (ruinous || (rung > USUAL_RUNG && flops > budget.flops()))) {
      rung--;
    } else if (rung < USUAL_RUNG && ++waited >= wait) {
      leaveDoubt();
      wait *= 2;
    }
  }

  boolean isPaused() {
    return pause > 0;
  }

  /** Returns to the usual rung, if below it, and to limited fronts. */
  void leaveDoubt() {
    rung = Math.max(rung, USUAL_RUNG);
    pause = 0;
    waited = 0;
  }

  /** Steps up, to a rung that may be left again. */
  void prefer() {
    leaveDoubt();
    rung = Math.min(rung + 1, RUNGS.length - 1);
  }

  /** Steps up for good, and returns whether there was a rung left. */
  boolean demand() {
    if (pause > 0) {
      leaveDoubt();
    }
    if (rung >= highest) {
      return false;
    }
    demanded = ++rung;
    return true;
  }
}
