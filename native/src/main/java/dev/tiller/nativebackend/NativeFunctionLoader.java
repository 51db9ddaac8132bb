package dev.tiller.nativebackend;

import dev.tiller.internal.model.imported.FunctionLoader;
import dev.tiller.internal.model.imported.LibraryFunction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Loads libraries of imported functions, each once, and keeps them for good. */
public final class NativeFunctionLoader implements FunctionLoader {
  private static final Map<Path, List<LibraryFunction>> LOADED = new HashMap<>();

  /** Creates the loader, as {@link java.util.ServiceLoader} does. */
  public NativeFunctionLoader() {}

  @Override
  public List<LibraryFunction> load(Path library) throws IOException {
    Optional<String> failure = Library.failure();
    if (failure.isPresent()) {
      throw new IOException("the native backend is unavailable: " + failure.get());
    }
    if (!Files.isRegularFile(library)) {
      throw new IOException("there is no such file");
    }
    Path file = library.toRealPath();
    synchronized (LOADED) {
      List<LibraryFunction> functions = LOADED.get(file);
      if (functions == null) {
        functions = NativeFunction.allOf(file);
        LOADED.put(file, functions);
      }
      return functions;
    }
  }
}
