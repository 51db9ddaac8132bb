package dev.tiller.cli;

import dev.tiller.backend.BackendException;
import dev.tiller.format.FormatException;
import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.problem.InvalidProblemException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An exception in the user's terms: an exit code, and a line that names the cause and the place.
 */
record Failure(ExitCode code, String message) {

  /**
   * Explains an exception. Input fails with {@link IOException}, output with its unchecked form.
   */
  static Failure of(Throwable cause, @Nullable Path file) {
    String place = file == null ? "" : file + ": ";
    String reason = String.valueOf(cause.getMessage());
    if (cause instanceof UsageException || cause instanceof InvalidPathException) {
      return new Failure(ExitCode.USAGE, reason);
    }
    if (cause instanceof BadInputException e) {
      return refusal(e.isUnsupported(), file == null ? reason : e.describe(file));
    }
    if (cause instanceof FormatException e) {
      return refusal(e.isUnsupported(), reason);
    }
    if (cause instanceof InvalidProblemException) {
      return new Failure(ExitCode.BAD_INPUT, place + reason);
    }
    if (cause instanceof IOException e) {
      return new Failure(ExitCode.BAD_INPUT, describe(e, place));
    }
    if (cause instanceof UncheckedIOException && cause.getCause() instanceof IOException e) {
      return new Failure(ExitCode.ENVIRONMENT, describe(e, place));
    }
    if (cause instanceof BackendException) {
      return new Failure(ExitCode.ENVIRONMENT, place + reason);
    }
    if (cause instanceof OutOfMemoryError) {
      return new Failure(
          ExitCode.ENVIRONMENT,
          place
              + "out of memory with a heap of "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB; allow more with, for example, TILLER_JAVA_OPTIONS=-Xmx32g");
    }
    return new Failure(
        ExitCode.INTERNAL_ERROR,
        place + "internal error (" + cause + "); TILLER_TRACE=1 shows where, for a bug report");
  }

  private static Failure refusal(boolean unsupported, String message) {
    return new Failure(unsupported ? ExitCode.UNSUPPORTED : ExitCode.BAD_INPUT, message);
  }

  private static String describe(IOException cause, String place) {
    if (!(cause instanceof FileSystemException e)) {
      return place + cause.getMessage();
    }
    if (e.getReason() == null && e instanceof NoSuchFileException) {
      return e.getFile() + ": no such file";
    }
    if (e.getReason() == null && e instanceof AccessDeniedException) {
      return e.getFile() + ": permission denied";
    }
    return String.valueOf(e.getMessage());
  }
}
