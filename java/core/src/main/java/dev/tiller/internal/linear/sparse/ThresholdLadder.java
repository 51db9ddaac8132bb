package dev.tiller.internal.linear.sparse;

/**
 * Chooses the pivot threshold. A high one saves steps of refinement and costs delayed pivots. Where
 * fronts are small the first outweighs the second, so the ladder starts high there, and steps down
 * if delays prove costly. It goes below what the caller has demanded only if that ruins the
 * sparsity.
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

  /** One awkward matrix should not leave all later ones with a low threshold. */
  private static final int RETRY_INTERVAL = 8;

  private final double affordableFlops;
  private final int affordableFront;
  private int rung;
  private int demanded;
  private int highest = RUNGS.length - 1;
  private int lowFactorizations;
  private boolean limited = true;

  ThresholdLadder(SymbolicAnalysis analysis) {
    FactorCost predicted = analysis.cost();
    double overhead = FactorCost.overhead(analysis.order());
    if (analysis.hasStablePairs()) {
      rung = CAREFUL_RUNG;
    } else if (predicted.flops() <= overhead) {
      rung = analysis.order() <= SMALL_ORDER ? CAREFUL_RUNG : CAREFUL_RUNG - 1;
    } else {
      rung = USUAL_RUNG;
    }
    affordableFlops = 1.3 * predicted.flops() + overhead;
    affordableFront = 3 * predicted.largestFront() + (int) Math.cbrt(3 * affordableFlops);
  }

  double threshold() {
    return RUNGS[rung];
  }

  /** Returns the order beyond which one front would dominate the factorization. */
  int affordableFront() {
    return affordableFront;
  }

  /** Returns the front at which a factorization should be given up for a lower threshold. */
  int maxFront() {
    if (!limited) {
      return Integer.MAX_VALUE;
    }
    return demanded == 0 || rung > demanded ? affordableFront : DEMAND_ALLOWANCE * affordableFront;
  }

  /** Steps down after a front was too large. If no rung helps, the delays have to be paid. */
  void retreat() {
    if (demanded > 0 && rung == demanded) {
      highest = --demanded; // no accuracy is worth a nearly dense factorization
    }
    if (rung == 0) {
      limited = false;
      rung = USUAL_RUNG;
    } else {
      rung = Math.max(demanded, Math.min(rung - 1, USUAL_RUNG));
    }
  }

  /** Takes note of what a factorization cost. */
  void observe(double flops) {
    if (flops > affordableFlops && rung > Math.max(demanded, USUAL_RUNG)) {
      rung--;
    } else if (rung < USUAL_RUNG && ++lowFactorizations % RETRY_INTERVAL == 0) {
      rung++;
    }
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
