package dev.tiller.internal.run;

import dev.tiller.internal.support.work.Meter;
import dev.tiller.solve.Count;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Termination;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The limits on one solve: iterations, budgets, wall time and interruption. */
public final class Limits {
  private final Meter meter;
  private final int iterations;
  private final double nanos;

  /** Reads the limits, to be held against a meter. */
  public Limits(Options options, Meter meter) {
    this.meter = meter;
    iterations = options.get(GeneralOptions.ITERATION_LIMIT);
    nanos = 1e9 * options.get(GeneralOptions.TIME_LIMIT);
  }

  /** Returns why the work in hand must stop at once, or null. */
  public @Nullable Termination cancellation() {
    if (Thread.currentThread().isInterrupted()) {
      return Termination.INTERRUPTED;
    }
    if (meter.halted() != null) {
      return Termination.ITERATION_LIMIT; // which starts no retry; the result has the true reason
    }
    return nanos < Double.POSITIVE_INFINITY && meter.elapsed() >= nanos
        ? Termination.TIME_LIMIT
        : null;
  }

  /** Leaves an inner loop, by an exception that the driver turns into a result, if time is up. */
  public void poll() {
    if (cancellation() != null) {
      throw new CancellationException();
    }
  }

  /** Returns why no further iteration may begin, or null. */
  @Nullable Termination reached() {
    return meter.count(Count.ITERATIONS) >= iterations
        ? Termination.ITERATION_LIMIT
        : cancellation();
  }
}
