package dev.tiller.internal.support.forwarding;

import dev.tiller.backend.FactorStatistics;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;

/** Passes every call on to another factorization. */
public abstract class ForwardingFactorization implements Factorization {
  private final Factorization factorization;

  /** Wraps a factorization. */
  protected ForwardingFactorization(Factorization factorization) {
    this.factorization = factorization;
  }

  @Override
  public Inertia factor(double[] values) {
    return factorization.factor(values);
  }

  @Override
  public double solve(double[] rightSide, double[] solution, double tolerance) {
    return factorization.solve(rightSide, solution, tolerance);
  }

  @Override
  public boolean increaseQuality() {
    return factorization.increaseQuality();
  }

  @Override
  public FactorStatistics statistics() {
    return factorization.statistics();
  }

  @Override
  public void close() {
    factorization.close();
  }
}
