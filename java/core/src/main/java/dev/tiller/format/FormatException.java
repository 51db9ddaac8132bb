package dev.tiller.format;

import dev.tiller.internal.format.io.BadInputException;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A model file that is malformed, exceeds a stated limit, or states something that Tiller does not
 * solve. The message reads {@code file:line: cause}.
 */
public final class FormatException extends IOException {
  private static final long serialVersionUID = 1L;

  private final int line;
  private final boolean unsupported;

  FormatException(Path file, BadInputException cause) {
    super(cause.describe(file), cause);
    this.line = cause.line();
    this.unsupported = cause.isUnsupported();
  }

  /** Returns the line at fault, counted from 1, or 0 if the fault has no line. */
  public int line() {
    return line;
  }

  /** Returns whether the file asks for a feature that Tiller lacks, such as integer variables. */
  public boolean isUnsupported() {
    return unsupported;
  }
}
