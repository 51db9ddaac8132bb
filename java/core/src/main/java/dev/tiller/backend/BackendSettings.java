package dev.tiller.backend;

import java.util.function.BooleanSupplier;

/**
 * How a backend is to run. Components may be added, and this constructor will then stay.
 *
 * @param threads the most threads that one call may use, at least 1
 * @param cancelled polled on the calling thread, at least every 50 ms of a long analysis or
 *     factorization; once it is true the call throws {@link
 *     java.util.concurrent.CancellationException}, and the object stays usable
 */
public record BackendSettings(int threads, BooleanSupplier cancelled) {
  /**
   * Checks the settings.
   *
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public BackendSettings {
    if (threads < 1) {
      throw new IllegalArgumentException("threads must be at least 1, not " + threads);
    }
  }

  /** Returns settings for the given thread count that never cancel. */
  public static BackendSettings of(int threads) {
    return new BackendSettings(threads, () -> false);
  }
}
