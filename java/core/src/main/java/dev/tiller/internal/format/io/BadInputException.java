package dev.tiller.internal.format.io;

import java.nio.file.Path;

/** A reader's refusal of its input. Whoever opened the file adds its name. */
public final class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The line of a fault that belongs to the file as a whole. */
  public static final int NO_LINE = 0;

  private final int line;
  private final boolean unsupported;

  private BadInputException(int line, String reason, boolean unsupported) {
    super(reason);
    this.line = line;
    this.unsupported = unsupported;
  }

  /** Returns the refusal of input that breaks its format or one of the {@link InputLimits}. */
  public static BadInputException malformed(int line, String reason) {
    return new BadInputException(line, reason, false);
  }

  /** Returns the refusal of well-formed input that asks for a feature the solver lacks. */
  public static BadInputException unsupported(int line, String reason) {
    return new BadInputException(line, reason, true);
  }

  public int line() {
    return line;
  }

  public boolean isUnsupported() {
    return unsupported;
  }

  /** Returns {@code file:line: reason}. */
  public String describe(Path file) {
    return file + (line == NO_LINE ? "" : ":" + line) + ": " + getMessage();
  }
}
