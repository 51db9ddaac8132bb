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

  private final Set<Object> agreeing = new HashSet<>();
  private double least = Double.POSITIVE_INFINITY;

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
        ? agreeing.size() > 1
        : agreeing.size() >= MANY && iterations >= LONG;
  }
}
