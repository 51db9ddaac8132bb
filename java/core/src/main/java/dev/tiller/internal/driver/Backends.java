package dev.tiller.internal.driver;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.BackendProvider;
import dev.tiller.internal.support.text.Spelling;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;

/** Finds the backends on the class or module path, and chooses one. */
public final class Backends {
  /** Tiller's own providers, which a fat jar loses if it keeps one service file of the three. */
  private static final List<String> OWN_PROVIDERS =
      List.of(
          "dev.tiller.internal.linear.cpu.JavaBackendProvider",
          "dev.tiller.nativebackend.NativeBackendProvider",
          "dev.tiller.cuda.CudaBackendProvider");

  private static final List<BackendProvider> PROVIDERS = load();

  /**
   * The backend that will run.
   *
   * @param provider opens it
   * @param note why a better one was passed over, if one was
   */
  public record Choice(BackendProvider provider, Optional<String> note) {}

  private Backends() {}

  private static List<BackendProvider> load() {
    List<BackendProvider> found = new ArrayList<>();
    List<String> classes = new ArrayList<>();
    for (BackendProvider provider :
        ServiceLoader.load(BackendProvider.class, Backends.class.getClassLoader())) {
      found.add(provider);
      classes.add(provider.getClass().getName());
    }
    for (String name : OWN_PROVIDERS) {
      if (!classes.contains(name)) {
        instantiate(name).ifPresent(found::add);
      }
    }
    found.sort(Comparator.comparing(BackendProvider::name));
    return List.copyOf(found);
  }

  private static Optional<BackendProvider> instantiate(String className) {
    try {
      return Optional.of(
          Class.forName(className)
              .asSubclass(BackendProvider.class)
              .getConstructor()
              .newInstance());
    } catch (ReflectiveOperationException e) {
      return Optional.empty(); // its artifact is absent, which choosing it will say
    }
  }

  /** Returns every provider, by name. */
  public static List<BackendProvider> providers() {
    return PROVIDERS;
  }

  /** Returns the backend of a name. Only {@code auto} falls back. */
  public static Choice choose(String name) {
    if (!name.equals("auto")) {
      Optional<String> reason = whyUnavailable(name);
      if (reason.isPresent()) {
        throw new BackendException("the " + name + " backend is unavailable: " + reason.get());
      }
      return new Choice(find(name).orElseThrow(), Optional.empty());
    }
    Optional<String> reason = whyUnavailable("native");
    return reason.isEmpty()
        ? choose("native")
        : new Choice(
            choose("java").provider(),
            Optional.of("the native backend is unavailable: " + reason.get()));
  }

  private static Optional<BackendProvider> find(String name) {
    for (BackendProvider provider : PROVIDERS) {
      if (provider.name().equals(name)) {
        return Optional.of(provider);
      }
    }
    return Optional.empty();
  }

  /** Returns why the backend of a name cannot run here, or nothing if it can. */
  public static Optional<String> whyUnavailable(String name) {
    Optional<BackendProvider> provider = find(name);
    if (provider.isPresent()) {
      return provider.get().whyUnavailable();
    }
    List<String> known = List.of("auto", "java", "native", "cuda");
    return Optional.of(
        switch (name) {
          case "native" -> "the artifact dev.tiller:tiller is not on the class or module path";
          case "cuda" -> "the artifact dev.tiller:tiller-cuda is not on the class or module path";
          default -> "no backend has that name" + Spelling.suggestion(name, known);
        });
  }
}
