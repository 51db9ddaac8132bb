package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.BackendException;
import java.util.Locale;

/**
 * The predicted cost of a multifrontal factorization in which no pivot is delayed.
 *
 * @param entries the entries of L, with its diagonal and the zeros that amalgamation adds
 * @param flops multiplications and additions, counted separately
 * @param largestFront the order of the largest front
 * @param stackEntries the most entries of triangular update matrices that wait at one time
 */
public record FactorCost(long entries, double flops, int largestFront, long stackEntries) {
  static FactorCost of(Supernodes nodes) {
    long entries = 0;
    double flops = 0;
    int largestFront = 0;
    long stack = 0;
    long peak = 0;
    long[] waiting = new long[nodes.count()];
    for (int node = 0; node < nodes.count(); node++) {
      int pivots = nodes.firstColumn()[node + 1] - nodes.firstColumn()[node];
      int updates = nodes.updates()[node];
      entries += entries(pivots, updates);
      flops += flops(pivots, updates);
      largestFront = Math.max(largestFront, pivots + updates);
      stack += entries(updates, 0) - waiting[node];
      peak = Math.max(peak, stack);
      if (nodes.parent()[node] != Indices.NONE) {
        waiting[nodes.parent()[node]] += entries(updates, 0);
      }
    }
    return new FactorCost(entries, flops, largestFront, peak);
  }

  /** Returns the entries of L in a front with this many pivots and further rows. */
  public static long entries(int pivots, int updates) {
    return pivots * (pivots + 1L) / 2 + (long) pivots * updates;
  }

  /** Returns the operations in such a front: c (c + 2) for a column with c entries below. */
  public static double flops(int pivots, int updates) {
    double p = pivots;
    double u = updates;
    return p * (u * (u + p + 1) + (p - 1) * (2 * p + 5) / 6);
  }

  /** Returns what a factorization of this order costs besides its arithmetic, in flops. */
  static double overhead(int order) {
    return 500.0 * order + 1e5;
  }

  /** Returns the memory for L, the stack and one square front. */
  public long bytes() {
    return (long) (Double.BYTES * (entries + stackEntries + (double) largestFront * largestFront));
  }

  /**
   * Refuses a factorization that cannot fit.
   *
   * @param memory what the available bytes are, such as "the Java heap"
   */
  public void requireFits(long availableBytes, String memory) {
    if (bytes() > availableBytes) {
      throw new BackendException(
          String.format(
              Locale.ROOT,
              "the factorization is predicted to need %,d MB of memory for %,d entries, but %s has"
                  + " %,d MB",
              bytes() >> 20,
              entries,
              memory,
              availableBytes >> 20));
    }
  }
}
