package dev.tiller.internal.linear.sparse;

import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** Polls a caller's request to stop, often enough even while the code is interpreted. */
public final class Cancellation {
  private static final long WORK_BETWEEN_POLLS = 50_000;

  private final BooleanSupplier cancelled;
  private long work;

  public Cancellation(BooleanSupplier cancelled) {
    this.cancelled = cancelled;
  }

  /** Counts work, in inner-loop steps, and polls when enough has gathered. */
  public void advance(long steps) {
    work += steps;
    if (work >= WORK_BETWEEN_POLLS) {
      poll();
    }
  }

  /** Throws {@link CancellationException} if the caller wants to stop. */
  public void poll() {
    work = 0;
    if (cancelled.getAsBoolean()) {
      throw new CancellationException("the factorization was cancelled");
    }
  }
}
