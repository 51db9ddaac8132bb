package dev.tiller.internal.format.io;

/** The largest input that the readers accept, as docs/formats.md states it. */
public final class InputLimits {
  /** The bytes of one file. */
  public static final int FILE_BYTES = 2_000_000_000;

  /** The variables of a model; likewise its constraints, objectives and shared subexpressions. */
  public static final int DIMENSION = 100_000_000;

  /** The depth of an expression. No reader recurses to this depth. */
  public static final int NESTING = 10_000_000;

  private InputLimits() {}
}
