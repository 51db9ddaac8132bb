package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.FactorStatistics;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import java.util.function.Function;

/**
 * Makes a {@link Factorization} of a backend's {@link SystemFactor}: checks the calls, chooses the
 * pivot threshold, and analyses again when delayed pivots have cost enough.
 */
final class AdaptiveFactorization implements Factorization {
  /** Beyond this order, memory matters more than the time that a second analysis would save. */
  private static final int MAX_ADOPTED = 500_000;

  /** An analysis takes about as long as this many delayed pivots for each row. */
  private static final long DELAYS_PER_ROW = 4;

  private final Function<SymbolicAnalysis, SystemFactor> kernels;
  private final Cancellation cancellation;
  private final ThresholdLadder ladder;
  private SymbolicAnalysis analysis;
  private SystemFactor kernel;
  private long delays;
  private double lastFlops;
  private int confirmedZeros;
  private boolean orderWorthKeeping;
  private boolean factored;
  private boolean closed;

  public AdaptiveFactorization(
      SymbolicAnalysis analysis,
      Function<SymbolicAnalysis, SystemFactor> kernels,
      Cancellation cancellation) {
    this.cancellation = cancellation;
    this.kernels = kernels;
    this.analysis = analysis;
    ladder = new ThresholdLadder(analysis);
    kernel = kernels.apply(analysis);
  }

  @Override
  public Inertia factor(double[] values) {
    requireOpen();
    Arguments.requireLength("values", values, analysis.matrix().entrySlot().length);
    factored = false;
    cancellation.poll();
    if (orderWorthKeeping
        && delays > DELAYS_PER_ROW * analysis.order()
        && analysis.order() <= MAX_ADOPTED) {
      adoptLastOrder();
    }
    orderWorthKeeping = false;
    Inertia inertia = confirmZeros(values, factorWithinLimit(values));
    FactorStatistics statistics = kernel.statistics();
    ladder.observe(statistics.flops());
    delays += statistics.delayedPivots();
    // An order is kept for good, so it should not be that of one unusually costly matrix.
    orderWorthKeeping = !inertia.singular() && statistics.flops() <= 1.05 * lastFlops;
    lastFlops = statistics.flops();
    factored = true;
    return inertia;
  }

  private Inertia factorWithinLimit(double[] values) {
    while (true) {
      Inertia inertia = kernel.factor(values, ladder.threshold(), ladder.maxFront());
      if (inertia != null) {
        return inertia;
      }
      ladder.retreat();
    }
  }

  /** Growth under a low threshold can drown true pivots, so new zeros get a second opinion. */
  private Inertia confirmZeros(double[] values, Inertia inertia) {
    if (inertia.zero() <= confirmedZeros || ladder.threshold() >= ThresholdLadder.CAREFUL) {
      return inertia;
    }
    Inertia careful = kernel.factor(values, ThresholdLadder.CAREFUL, ladder.affordableFront());
    if (careful == null) {
      confirmedZeros = Integer.MAX_VALUE;
      return factorWithinLimit(values);
    }
    confirmedZeros = Math.max(confirmedZeros, careful.zero());
    if (careful.zero() < inertia.zero()) {
      ladder.prefer();
    }
    return careful;
  }

  /** Analyses the last pivot order, so that its delays need not be found again. */
  private void adoptLastOrder() {
    try {
      int[] pivots = new int[analysis.order()];
      boolean[] pairs = new boolean[analysis.order()];
      kernel.pivotOrder(pivots, pairs);
      SymbolicAnalysis next = analysis.reordered(pivots, pairs, cancellation);
      SystemFactor nextKernel = kernels.apply(next);
      kernel.close();
      kernel = nextKernel;
      analysis = next;
      delays = 0;
    } catch (OutOfMemoryError | BackendException e) {
      // There is no room for two analyses at once. The present one is only slower.
      delays = Long.MIN_VALUE;
    }
  }

  @Override
  public double solve(double[] rightSide, double[] solution, double tolerance) {
    requireOpen();
    Arguments.requireLength("the right side", rightSide, analysis.order());
    Arguments.requireLength("the solution", solution, analysis.order());
    if (!factored) {
      throw new IllegalStateException("solve needs a completed factorization");
    }
    return kernel.solve(rightSide, solution, tolerance);
  }

  @Override
  public boolean increaseQuality() {
    return ladder.demand();
  }

  @Override
  public FactorStatistics statistics() {
    requireOpen();
    return kernel.statistics();
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      kernel.close();
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the factorization is closed");
    }
  }
}
