package dev.tiller.format;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.sif.Budget;
import dev.tiller.internal.format.sif.SifDecoder;
import dev.tiller.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Reads problems in the Standard Input Format of the CUTEst collection. No Fortran compiler is
 * needed: element and group functions become expressions, which the model differentiates.
 *
 * <p>Variables marked as integer are read as continuous, as CUTEst passes them to continuous
 * solvers. {@link #read(Path, Map, Consumer)} says when that happens. A variable's scale becomes
 * its nominal size.
 */
public final class Sif {
  private Sif() {}

  /**
   * Reads a problem at its default size.
   *
   * @throws FormatException if the file is malformed, exceeds a limit, or needs external Fortran
   *     functions
   * @throws IOException if the file cannot be read
   */
  public static Model read(Path file) throws IOException {
    return read(file, Map.of());
  }

  /**
   * Reads a problem with new values for parameters that it marks with {@code $-PARAMETER}, as in
   * {@code Sif.read(file, Map.of("N", 100_000))}. Their names are case-sensitive.
   *
   * @throws FormatException for the reasons of {@link #read(Path)}, and if the file has no such
   *     parameter; the message then lists those that it has
   */
  public static Model read(Path file, Map<String, ? extends Number> parameters) throws IOException {
    return read(file, parameters, warning -> {});
  }

  /**
   * Reads a problem as {@link #read(Path, Map)} does, and reports where the model may not be what
   * the file's author meant. A warning reads {@code file:line: cause}.
   */
  public static Model read(
      Path file, Map<String, ? extends Number> parameters, Consumer<String> warnings)
      throws IOException {
    Map<String, Number> values = Map.copyOf(parameters);
    try {
      return SifDecoder.decode(
          InputFiles.read(file),
          values,
          new Budget(Budget.STEPS),
          (cause, line) -> warnings.accept(file + ":" + line + ": " + cause));
    } catch (BadInputException e) {
      throw new FormatException(file, e);
    }
  }
}
