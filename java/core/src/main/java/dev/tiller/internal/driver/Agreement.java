package dev.tiller.internal.driver;

import java.util.HashSet;
import java.util.Set;

/** Decides when enough attempts have ended at the same least violation to settle the matter. */
final class Agreement {
  /** Violations that differ by less than this share are the same. */
  private static final double SAME = 1e-2;

  // Under strong doubt it takes so many attempts, and so many iterations in all, since attempts
  // that end quickly are cheap to repeat.
  private static final int MANY = 3;
  private static final int LONG = 500;

  // Two attempts can share a trap, so even a slight doubt gets the iterations that cost only some
  // milliseconds: so many times the order of the problem, up to what has been seen to help.
  private static final int CHEAP_WORK = 50_000;
  private static final int MOST_CHEAP = 200;

  private final Set<Object> agreeing = new HashSet<>();
  private final int cheap;
  private double least = Double.POSITIVE_INFINITY;

  /** Prepares for a problem with so many variables and rows together. */
  Agreement(int order) {
    cheap = Math.min(MOST_CHEAP, CHEAP_WORK / Math.max(1, order));
  }

  /** Takes note of the violation at which an attempt has found a certificate. */
  void note(Object attempt, double violation) {
    if (violation < (1 - SAME) * least) {
      least = violation;
      agreeing.clear();
    }
    if (violation <= (1 + SAME) * least) {
      agreeing.add(attempt);
    }
  }

  boolean settles(Doubt doubt, long iterations) {
    return doubt == Doubt.SLIGHT
        ? agreeing.size() > 1 && iterations >= cheap
        : agreeing.size() >= MANY && iterations >= LONG;
  }
}
