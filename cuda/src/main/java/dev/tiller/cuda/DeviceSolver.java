package dev.tiller.cuda;

import dev.tiller.internal.linear.sparse.Cancellation;
import java.util.Arrays;
import java.util.Random;

/** Factors, checks and solves on the device. Only values, vectors and a few norms cross the bus. */
final class DeviceSolver {
  private static final int MAX_REFINEMENTS = 20;

  /** Refinement goes on while a step leaves at most this share of the error. */
  private static final double PROGRESS = 0.5;

  /** Norms are reduced to at most this many numbers on the device, and to one on the host. */
  private static final int MOST_PARTS = 64;

  private final Device device;
  private final Driver driver;
  private final ScaledSystem system;
  private final LevelFactor factors;
  private final Span rightSide;
  private final Span unknowns;
  private final Span noise;
  private final int parts;

  /** A tally, followed by the parts of up to four norms. */
  private final Span report;

  DeviceSolver(Device device, Owner owner, Plan plan) {
    this.device = device;
    driver = device.driver();
    int order = plan.analysis().order();
    parts = Math.min(MOST_PARTS, 1 + order / (16 * Kernel.MOST_THREADS));
    report = driver.doubles(owner, Tally.FIELDS + 4L * parts);
    system = new ScaledSystem(device, owner, plan);
    factors = new LevelFactor(device, owner, plan, system, report);
    rightSide = driver.doubles(owner, order);
    unknowns = driver.doubles(owner, order);
    noise = device.staging().constant(owner, new Random(1).doubles(order, -1, 1).toArray());
    device.staging().drain();
  }

  /** Waits for the device once. */
  Tally factor(double[] values, TinyPivots rule, Cancellation cancellation) {
    system.setValues(values);
    factors.factor(rule, cancellation);
    return Tally.of(device.staging().fetch(report.slice(0, Tally.FIELDS), cancellation::poll));
  }

  /**
   * Returns what some steps of refinement leave of a random error whose entries are at most 1. With
   * M for the product of the factors, each step multiplies the error by G = I - inv(M) K. Waits for
   * the device once.
   */
  double errorLeftAfter(int steps, Cancellation cancellation) {
    driver.copy(noise, unknowns);
    for (int step = 0; step < steps; step++) {
      cancellation.poll();
      system.matrix.multiply(-1, unknowns, 0, factors.vector);
      correct();
    }
    return maxNorms(cancellation::poll, unknowns)[0];
  }

  /** Solves once, and keeps the solution on the device. */
  void solve(double[] side) {
    system.bringIn(side, rightSide);
    driver.copy(rightSide, factors.vector);
    factors.solve();
    driver.copy(factors.vector, unknowns);
  }

  /** Refines the solution and returns its backward error, with one wait for each residual. */
  double refine(double tolerance) {
    double error = backwardError();
    for (int step = 0; step < MAX_REFINEMENTS && error > tolerance; step++) {
      correct();
      double before = error;
      error = backwardError();
      if (error >= PROGRESS * before) {
        break;
      }
    }
    return error;
  }

  void fetchSolution(double[] solution) {
    system.bringOut(unknowns, solution);
  }

  /** Adds to the unknowns the solution for the residual. */
  private void correct() {
    factors.solve();
    device.blas().add(1, factors.vector, unknowns);
  }

  /** Computes the residual; the error is infinite if the unknowns are not finite. */
  private double backwardError() {
    driver.copy(rightSide, factors.vector);
    system.matrix.multiply(-1, unknowns, 1, factors.vector);
    double[] norms = maxNorms(() -> {}, factors.vector, system.rowSums, unknowns, rightSide);
    double error = norms[0] == 0 ? 0 : norms[0] / (norms[1] * norms[2] + norms[3]);
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  private double[] maxNorms(Runnable meanwhile, Span... vectors) {
    Span results = report.slice(Tally.FIELDS, (long) vectors.length * parts);
    for (int k = 0; k < vectors.length; k++) {
      int count = vectors[k].count();
      Span result = results.slice((long) k * parts, parts);
      int threads = Kernel.threadsFor(count / 4);
      driver.prepare(Kernel.LARGEST_ENTRIES, parts, threads, count, vectors[k], result).run();
    }
    double[] largest = device.staging().fetch(results, meanwhile);
    double[] norms = new double[vectors.length];
    Arrays.setAll(
        norms, k -> Arrays.stream(largest, k * parts, (k + 1) * parts).reduce(0, Math::max));
    return norms;
  }
}
