package dev.tiller.internal.model.imported;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The service that loads libraries, which the native backend provides. */
public interface FunctionLoader {
  /**
   * Returns a library's functions, in the order in which it registers them.
   *
   * @throws IOException with the cause, if the library or the native backend cannot be loaded
   */
  List<LibraryFunction> load(Path library) throws IOException;
}
