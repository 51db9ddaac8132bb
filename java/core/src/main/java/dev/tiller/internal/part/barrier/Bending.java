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

  /** Returns the longest length up to 1 at which few enough sides block, or 0 if none may. */
  double reach(double[] dv) {
    if (mostBent == 0) {
      return 0;
    }
    Arrays.fill(counts, 0);
    for (int k = 0; k < sides.count; k++) {
      double fall = -sides.sign[k] * dv[sides.index[k]];
      if (fall > sides.gap[k]) {
        long bin = (Double.doubleToRawLongBits(fall / sides.gap[k]) >> DROPPED_BITS) - FIRST_BIN;
        counts[(int) Math.min(bin, BINS - 1)]++;
      }
    }
    int bin = BINS;
    for (int bent = 0; bin > 0 && bent + counts[bin - 1] <= mostBent; bin--) {
      bent += counts[bin - 1];
    }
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
}
