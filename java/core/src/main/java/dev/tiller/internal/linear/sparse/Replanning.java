package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.FactorStatistics;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds an analysis and its factors, and replaces both when delayed pivots have cost enough. */
final class Replanning {
  /** Beyond this order, memory matters more than the time that a second analysis would save. */
  private static final int MAX_ADOPTED = 500_000;

  /**
   * An analysis takes about as long as one delayed pivot for each row. Delays that come late in a
   * solve may not last, so they must add up to this many.
   */
  private static final long DELAYS_PER_ROW = 4;

  /** A solve takes about this many factorizations. */
  private static final int USUAL_FACTORIZATIONS = 20;

  /** What an analysis of any order costs besides, in delayed pivots. */
  private static final long DELAYS_PER_ANALYSIS = 5000;

  /** Flops that grow by less than this from one matrix to the next have settled. */
  private static final double SETTLED = 1.05;

  /** An order is kept for good, so it should not be that of a matrix costing this many budgets. */
  private static final double UNUSUAL = 5;

  private final Function<SymbolicAnalysis, SystemFactor> kernels;
  private final Cancellation cancellation;
  private SymbolicAnalysis analysis;
  private SystemFactor kernel;
  private boolean chained;
  private boolean adopted;
  private long delays;
  private long factorizations;

  /** Whether the last delays would cost more than an analysis over the rest of a usual solve. */
  private boolean dearFromTheStart;

  private double lastFlops;
  private int costlyFactorizations;
  private boolean pairsDue;
  private boolean orderWorthKeeping;

  Replanning(
      SymbolicAnalysis analysis,
      Function<SymbolicAnalysis, SystemFactor> kernels,
      Cancellation cancellation) {
    this.analysis = analysis;
    this.kernels = kernels;
    this.cancellation = cancellation;
    kernel = kernels.apply(analysis);
  }

  SymbolicAnalysis analysis() {
    return analysis;
  }

  SystemFactor kernel() {
    return kernel;
  }

  /** Takes note of a completed factorization. */
  void observe(FactorStatistics statistics, boolean singular, Budget budget) {
    double flops = statistics.flops();
    delays += statistics.delayedPivots();
    long ahead = adopted ? 0 : USUAL_FACTORIZATIONS - ++factorizations;
    dearFromTheStart = ahead * statistics.delayedPivots() > analysis.order() + DELAYS_PER_ANALYSIS;
    boolean costly = budget.isCostly(flops) && !singular;
    // Pairs are looked for ever more rarely, since values that had none tend to have none later.
    pairsDue = costly && Integer.bitCount(++costlyFactorizations) == 1;
    orderWorthKeeping =
        !singular && flops <= SETTLED * lastFlops && flops <= UNUSUAL * budget.flops();
    lastFlops = flops;
  }

  /** Prepares for the next matrix, and returns whether it has an ordering with other pairs. */
  boolean prepare(double[] values) {
    boolean pair = pairsDue;
    boolean keep =
        orderWorthKeeping
            && !chained // mixed columns are not those of the pattern
            && (dearFromTheStart || delays > DELAYS_PER_ROW * analysis.order())
            && analysis.order() <= MAX_ADOPTED;
    pairsDue = false;
    orderWorthKeeping = false;
    if (pair && replace(() -> cheaperPairs(values))) {
      chained = false;
      return true;
    }
    adopted |= keep;
    if (keep && !replace(this::lastOrder)) {
      delays = Long.MIN_VALUE;
    }
    return false;
  }

  boolean isChained() {
    return chained;
  }

  /** Gives the tree its {@link SiblingChains}, if it lacks any. */
  void chain() {
    if (!chained) {
      replace(() -> analysis.chained(cancellation));
      chained = true;
    }
  }

  private @Nullable SymbolicAnalysis cheaperPairs(double[] values) {
    SymbolicAnalysis next = analysis.pairedFor(values, cancellation);
    return next != null && next.cost().flops() < lastFlops ? next : null;
  }

  /** Analyses the last pivot order, so that its delays need not be found again. */
  private @Nullable SymbolicAnalysis lastOrder() {
    int[] pivots = new int[analysis.order()];
    boolean[] pairs = new boolean[analysis.order()];
    kernel.pivotOrder(pivots, pairs);
    return analysis.reordered(pivots, pairs, SETTLED * lastFlops, cancellation);
  }

  private boolean replace(Supplier<@Nullable SymbolicAnalysis> analyser) {
    try {
      SymbolicAnalysis next = analyser.get();
      if (next == null) {
        return false;
      }
      SystemFactor nextKernel = kernels.apply(next);
      kernel.close();
      kernel = nextKernel;
      analysis = next;
      delays = 0;
      return true;
    } catch (OutOfMemoryError | BackendException e) {
      return false; // There is no room for two analyses at once. The present one is only slower.
    }
  }
}
