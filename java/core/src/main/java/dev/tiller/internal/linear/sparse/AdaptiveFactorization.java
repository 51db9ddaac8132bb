package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.FactorStatistics;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import java.util.Objects;
import java.util.Optional;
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

  /** The last matrix, if a {@link Bracket} gave its inertia and nobody has needed its factors. */
  private double @Nullable [] unfactored;

  private int confirmedZeros;
  private boolean first = true;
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
    return Objects.requireNonNull(factor(values, false));
  }

  @Override
  public Optional<Inertia> factorUnlessNonconvex(double[] values) {
    return Optional.ofNullable(factor(values, true));
  }

  private @Nullable Inertia factor(double[] values, boolean convexOnly) {
    requireOpen();
    Arguments.requireLength("values", values, plan.analysis().pattern().entries().size());
    factored = false;
    unfactored = null;
    cancellation.poll();
    if (plan.prepare(values)) {
      ladder.restart(plan.analysis());
    }
    // Zero multipliers often leave the first matrix without a Hessian, and an attempt is dear.
    boolean suspect = first && (convexOnly || isDear()) && seemsSingular(values);
    first = false;
    if (suspect && convexOnly && hasFlatSteps(values)) {
      return null;
    }
    Inertia inertia = suspect && isDear() ? bracket(values) : null;
    if (inertia != null) {
      return inertia;
    }
    // The signs of static pivots prove nothing until all of them have been checked.
    boolean testing = convexOnly && !ladder.isStatic();
    Inertia attempted =
        testing ? plan.kernel().factor(values, ladder.pivoting().ifConvex()) : attempt(values);
    if (testing && plan.kernel().provedNonconvex()) {
      return null;
    }
    inertia = attempted == null ? bracket(values) : null;
    return inertia != null ? inertia : complete(values, attempted);
  }

  private boolean isDear() {
    return !ladder.budget().isTrifling();
  }

  private boolean seemsSingular(double[] values) {
    int crowd = ladder.budget().front();
    return plan.analysis().order() > crowd
        && Surplus.guess(plan.analysis().pattern(), values) > crowd;
  }

  /** Values that are not finite are left for the factorization to refuse. */
  private boolean hasFlatSteps(double[] values) {
    return Surplus.ofVariables(plan.analysis().pattern(), values) > 0
        && Double.isFinite(ScaledMatrix.maxNorm(values));
  }

  private @Nullable Inertia bracket(double[] values) {
    Inertia inertia = Bracket.inertia(plan.analysis(), values, this::staticInertia);
    if (inertia != null) {
      ladder.observe(Double.POSITIVE_INFINITY, true);
      unfactored = values.clone();
      factored = true;
    }
    return inertia;
  }

  /** Factors on the ladder's rung, or returns null if that is too costly or not to be trusted. */
  private @Nullable Inertia attempt(double[] values) {
    return ladder.isStatic()
        ? staticInertia(values)
        : plan.kernel().factor(values, ladder.pivoting());
  }

  private @Nullable Inertia staticInertia(double[] values) {
    Pivoting pivoting = ladder.budget().limited(ThresholdLadder.STATIC, 1);
    Inertia inertia = plan.kernel().factor(values, pivoting);
    return inertia != null && !inertia.singular() && isConfirmed(values) ? inertia : null;
  }

  /** Goes on from a first attempt, which may have failed, to factors that are fit for use. */
  private Inertia complete(double[] values, @Nullable Inertia attempted) {
    Inertia inertia = confirmZeros(values, descend(values, attempted));
    FactorStatistics statistics = plan.kernel().statistics();
    ladder.observe(statistics.flops(), inertia.singular());
    plan.observe(statistics, inertia.singular(), ladder.budget());
    factored = true;
    return inertia;
  }

  private Inertia descend(double[] values, @Nullable Inertia attempted) {
    Inertia inertia = attempted;
    while (inertia == null) {
      inertia = ladder.retreat() ? attempt(values) : payForDelays(values);
    }
    return inertia;
  }

  /** The last resort. Mixing is slow and can drown tiny pivots, so it waits for a large front. */
  private Inertia payForDelays(double[] values) {
    Budget budget = ladder.budget();
    Pivoting plain = budget.withinFront(ThresholdLadder.USUAL);
    Inertia inertia = plan.isChained() ? null : plan.kernel().factor(values, plain);
    if (inertia == null) {
      plan.chain();
      Pivoting mixing = Pivoting.unlimited(ThresholdLadder.USUAL, true);
      inertia = Objects.requireNonNull(plan.kernel().factor(values, mixing));
      confirmedZeros = Integer.MAX_VALUE; // a higher threshold would not fit either
    }
    if (!budget.isRuinous(plan.kernel().statistics().flops())) {
      ladder.leaveStatic();
    }
    return inertia;
  }

  private boolean isConfirmed(double[] values) {
    if (check == null) {
      check = new InertiaCheck(plan.analysis().order(), plan.analysis().pattern().entries());
    }
    return check.confirms(values, x -> plan.kernel().solve(x, x, Double.POSITIVE_INFINITY));
  }

  /** Growth under a low threshold can drown true pivots, so new zeros get a second opinion. */
  private Inertia confirmZeros(double[] values, Inertia inertia) {
    if (inertia.zero() <= confirmedZeros || ladder.threshold() >= ThresholdLadder.CAREFUL) {
      return inertia;
    }
    Pivoting pivoting = ladder.budget().withinFront(ThresholdLadder.CAREFUL);
    Inertia careful = plan.kernel().factor(values, pivoting);
    if (careful == null) {
      confirmedZeros = Integer.MAX_VALUE;
      return descend(values, attempt(values));
    }
    confirmedZeros = Math.max(confirmedZeros, careful.zero());
    if (careful.zero() < inertia.zero()) {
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
    if (unfactored != null) {
      complete(unfactored, null);
      unfactored = null;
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
