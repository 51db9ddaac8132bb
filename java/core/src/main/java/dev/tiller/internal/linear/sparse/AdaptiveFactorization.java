package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.FactorStatistics;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes a {@link Factorization} of a backend's {@link SystemFactor}: checks the calls, chooses the
 * pivot threshold, and sees to it that the inertia can be trusted whatever the threshold.
 */
final class AdaptiveFactorization implements Factorization {
  private final Cancellation cancellation;
  private final Replanning plan;
  private final ThresholdLadder ladder;
  private @Nullable InertiaCheck check;
  private int confirmedZeros;
  private boolean factored;
  private boolean closed;

  AdaptiveFactorization(
      SymbolicAnalysis analysis,
      Function<SymbolicAnalysis, SystemFactor> kernels,
      Cancellation cancellation) {
    this.cancellation = cancellation;
    ladder = new ThresholdLadder(analysis);
    plan = new Replanning(analysis, kernels, cancellation);
  }

  @Override
  public Inertia factor(double[] values) {
    requireOpen();
    Arguments.requireLength("values", values, plan.analysis().pattern().entries().size());
    factored = false;
    cancellation.poll();
    if (plan.prepare(values)) {
      ladder.restart(plan.analysis());
    }
    Inertia inertia = confirmZeros(values, factorWithinLimit(values));
    FactorStatistics statistics = plan.kernel().statistics();
    ladder.observe(statistics.flops(), inertia.singular());
    plan.observe(statistics, inertia.singular(), ladder.budget());
    factored = true;
    return inertia;
  }

  private Inertia factorWithinLimit(double[] values) {
    while (true) {
      Inertia inertia = plan.kernel().factor(values, ladder.pivoting());
      if (inertia == null) {
        ladder.retreat();
      } else if (ladder.isDoubtful() && (inertia.singular() || !isConfirmed(values))) {
        ladder.distrust();
      } else {
        return inertia;
      }
      // Where no threshold avoids the delays, they are made cheap instead.
      if (ladder.isPaused() && plan.chain()) {
        ladder.leaveDoubt();
      }
    }
  }

  private boolean isConfirmed(double[] values) {
    if (check == null) {
      check = new InertiaCheck(plan.analysis().order(), plan.analysis().pattern().entries());
    }
    return check.confirms(values, x -> plan.kernel().solve(x, x, Double.POSITIVE_INFINITY));
  }

  /** A low threshold or mixing can drown true pivots, so new zeros get a second opinion. */
  private Inertia confirmZeros(double[] values, Inertia inertia) {
    if (inertia.zero() <= confirmedZeros) {
      return inertia;
    }
    Budget budget = ladder.budget();
    // Unmixed, the columns of that many zeros could fill a front by themselves.
    int crowd = inertia.zero() > budget.front() ? budget.crowd() : Integer.MAX_VALUE;
    boolean mayHaveMixed = plan.kernel().statistics().delayedPivots() >= budget.crowd();
    if (ladder.threshold() >= ThresholdLadder.CAREFUL
        && (!mayHaveMixed || crowd == budget.crowd())) {
      return inertia;
    }
    var pivoting = new Pivoting(ThresholdLadder.CAREFUL, budget.front(), crowd);
    Inertia careful = plan.kernel().factor(values, pivoting);
    if (careful == null) {
      confirmedZeros = Integer.MAX_VALUE;
      return factorWithinLimit(values);
    }
    confirmedZeros = Math.max(confirmedZeros, careful.zero());
    if (careful.zero() < inertia.zero() && ladder.threshold() < ThresholdLadder.CAREFUL) {
      ladder.prefer();
    }
    return careful;
  }

  @Override
  public double solve(double[] rightSide, double[] solution, double tolerance) {
    requireOpen();
    Arguments.requireLength("the right side", rightSide, plan.analysis().order());
    Arguments.requireLength("the solution", solution, plan.analysis().order());
    if (!factored) {
      throw new IllegalStateException("solve needs a completed factorization");
    }
    return plan.kernel().solve(rightSide, solution, tolerance);
  }

  @Override
  public boolean increaseQuality() {
    return ladder.demand();
  }

  @Override
  public FactorStatistics statistics() {
    requireOpen();
    return plan.kernel().statistics();
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      plan.kernel().close();
    }
  }

  private void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the factorization is closed");
    }
  }
}
