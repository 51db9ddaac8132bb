package dev.tiller.internal.part.barrier;

import java.util.Arrays;

/**
 * Bends a step at the few bounds that block it, so that the other entries can go further. Among
 * thousands of bounds some outlier nearly always blocks, and a straight step that follows negative
 * curvature would meet them one an iteration. The price is an error in the constraints, which the
 * line search judges.
 */
final class Bending {
  /** Under constraints, the step may be bent at this share of the sides. */
  private static final double MOST_BENT = 0.02;

  /** A bent entry uses this share of its gap. */
  private static final double FRACTION = 0.99;

  // Falls are counted in bins of their leading bits: four to a power of two, from 1 upwards.
  private static final int DROPPED_BITS = 50;
  private static final int BINS = 256;
  private static final long FIRST_BIN = Double.doubleToRawLongBits(1) >> DROPPED_BITS;

  private final Sides sides;
  private final int mostBent;
  private final int[] counts;

  Bending(Sides sides, boolean constrained) {
    this.sides = sides;
    mostBent = constrained ? (int) (MOST_BENT * sides.count) : sides.count;
    counts = new int[mostBent == 0 ? 0 : BINS];
  }

  /** Returns the longest length up to 1 at which few enough gaps block, or 0 if none may. */
  double reach(double[] dv) {
    for (int k = 0; k < sides.count && mostBent > 0; k++) {
      count(-sides.sign[k] * dv[sides.index[k]], sides.gap[k]);
    }
    return takeReach();
  }

  /** Returns the same for the multipliers. */
  double dualReach(double[] dz) {
    for (int k = 0; k < sides.count && mostBent > 0; k++) {
      count(-dz[k], sides.z[k]);
    }
    return takeReach();
  }

  private void count(double fall, double room) {
    if (fall > room) {
      long bin = (Double.doubleToRawLongBits(fall / room) >> DROPPED_BITS) - FIRST_BIN;
      counts[(int) Math.min(bin, BINS - 1)]++;
    }
  }

  private double takeReach() {
    if (mostBent == 0) {
      return 0;
    }
    int bin = BINS;
    for (int bent = 0; bin > 0 && bent + counts[bin - 1] <= mostBent; bin--) {
      bent += counts[bin - 1];
    }
    Arrays.fill(counts, 0);
    return 1 / Double.longBitsToDouble((FIRST_BIN + bin) << DROPPED_BITS);
  }

  /** Shortens the entries of a step that a length of it would carry too near their bounds. */
  void bend(double length, double[] dv) {
    double most = FRACTION / length;
    for (int k = 0; k < sides.count; k++) {
      if (-sides.sign[k] * dv[sides.index[k]] > most * sides.gap[k]) {
        dv[sides.index[k]] = -sides.sign[k] * most * sides.gap[k];
      }
    }
  }

  /** Does the same for the multipliers, whose bound is zero. */
  void bendDual(double length, double[] dz) {
    double most = FRACTION / length;
    for (int k = 0; k < sides.count; k++) {
      dz[k] = -dz[k] > most * sides.z[k] ? -most * sides.z[k] : dz[k];
    }
  }
}
