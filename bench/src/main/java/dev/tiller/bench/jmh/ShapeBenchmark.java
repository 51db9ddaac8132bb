package dev.tiller.bench.jmh;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.internal.driver.Backends;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Factors the KKT matrices that delay pivots in bulk. The time should grow as the order does. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
public class ShapeBenchmark {
  @Param({"ZERO_HESSIAN", "LONG_CHAIN", "DEPENDENT_ROWS", "DENSE_ROWS"})
  public String shape = "";

  @Param({"java", "native"})
  public String backend = "";

  @Param("30000")
  public int order;

  private Backend opened;
  private KktShape.Matrix matrix;
  private Factorization settled;

  @Setup
  public void draw() {
    opened = Backends.choose(backend).provider().open(BackendSettings.of(1));
    matrix = KktShape.valueOf(shape).ofOrder(order);
    settled = opened.analyse(matrix.pattern(), matrix.values());
    Inertia found = settled.factor(matrix.values());
    if (!found.equals(matrix.inertia())) {
      throw new IllegalStateException(shape + " has " + matrix.inertia() + ", not " + found);
    }
  }

  /** Analyses and factors, with all the attempts that a first matrix needs. */
  @Benchmark
  public Inertia first() {
    try (Factorization fresh = opened.analyse(matrix.pattern(), matrix.values())) {
      return fresh.factor(matrix.values());
    }
  }

  /** Factors with the threshold and the order that earlier factorizations led to. */
  @Benchmark
  public Inertia again() {
    return settled.factor(matrix.values());
  }

  @TearDown
  public void close() {
    opened.close();
  }
}
