package dev.tiller.internal.model.imported;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** The libraries that AMPLFUNC names. None is loaded until a function is looked up. */
public final class Libraries {
  private final List<String> paths;
  private @Nullable Map<String, LibraryFunction> functions;

  /** Takes paths, one a line, each of which may be in quotes. */
  public Libraries(String list) {
    paths =
        list.lines()
            .map(line -> line.strip().replaceFirst("^([\"'])(.*)\\1$", "$2"))
            .filter(line -> !line.isEmpty())
            .toList();
  }

  /** Returns the libraries of the environment variable. */
  public static Libraries ofEnvironment() {
    return new Libraries(Objects.requireNonNullElse(System.getenv("AMPLFUNC"), ""));
  }

  /**
   * Returns the first function of a name.
   *
   * @throws IOException if there is none, with a message that says why
   */
  public LibraryFunction find(String name) throws IOException {
    if (functions == null) {
      functions = load();
    }
    LibraryFunction found = functions.get(name);
    if (found == null) {
      throw new IOException("no library in AMPLFUNC has " + name + ": " + String.join(", ", paths));
    }
    return found;
  }

  private Map<String, LibraryFunction> load() throws IOException {
    if (paths.isEmpty()) {
      throw new IOException("the environment variable AMPLFUNC names no library");
    }
    FunctionLoader loader =
        ServiceLoader.load(FunctionLoader.class, Libraries.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () -> new IOException("they need the native backend, in dev.tiller:tiller"));
    Map<String, LibraryFunction> all = new HashMap<>();
    for (String path : paths) {
      try {
        loader.load(Path.of(path)).forEach(function -> all.putIfAbsent(function.name(), function));
      } catch (IOException | InvalidPathException e) {
        throw new IOException("the library " + path + " cannot be loaded: " + e.getMessage(), e);
      }
    }
    return all;
  }
}
