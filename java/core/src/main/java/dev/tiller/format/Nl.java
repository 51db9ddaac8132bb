package dev.tiller.format;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.internal.format.nl.NlWriter;
import dev.tiller.model.Model;
import java.io.IOException;
import java.nio.file.Path;

/** Models in the .nl format, which AMPL, Pyomo and JuMP write and most nonlinear solvers read. */
public final class Nl {
  private Nl() {}

  /**
   * Reads a text or binary file. Names come from the .col and .row files beside it, if they fit. Of
   * several objectives the first is used. A complementarity condition becomes ordinary constraints,
   * which follow the file's own. The suffix {@code scaling_factor} gives the nominal size 1 /
   * |factor|. Imported functions come from the libraries that the environment variable {@code
   * AMPLFUNC} lists, one a line; they need the native backend, and run inside this process.
   *
   * @throws FormatException if the file is malformed, or has integer variables, SOS sets, logical
   *     constraints, an imported function that is not available, or a negative scaling factor on
   *     the objective
   * @throws IOException if the file cannot be read
   */
  public static Model read(Path file) throws IOException {
    try {
      return NlFile.read(file).model();
    } catch (BadInputException e) {
      throw new FormatException(file, e);
    }
  }

  /**
   * Writes a text file, whole or not at all, with parameters at their present values and nominal
   * sizes as the suffix {@code scaling_factor}. The format puts nonlinear variables and constraints
   * first, so their order may change; the .col and .row files written beside it list their names in
   * the new order.
   *
   * @throws dev.tiller.problem.InvalidProblemException if the model has no variables, or calls a
   *     black-box function
   * @throws IOException if a file cannot be written; an earlier one of that name is then left as it
   *     was
   */
  public static void write(Model model, Path file) throws IOException {
    NlWriter.write(model, file);
  }
}
