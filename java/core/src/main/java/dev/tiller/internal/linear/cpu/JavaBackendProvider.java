package dev.tiller.internal.linear.cpu;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendProvider;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.sparse.Amalgamation;
import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.linear.sparse.HostBackend;
import dev.tiller.internal.linear.sparse.RefinedFactor;
import java.util.Optional;

/** Provides the backend that runs on any JVM. It uses one thread. */
public final class JavaBackendProvider implements BackendProvider {
  private static final Amalgamation AMALGAMATION = new Amalgamation(200, 4, 4);

  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public JavaBackendProvider() {}

  @Override
  public String name() {
    return "java";
  }

  @Override
  public Optional<String> whyUnavailable() {
    return Optional.empty();
  }

  @Override
  public Backend open(BackendSettings settings) {
    return new HostBackend(
        name(),
        settings,
        AMALGAMATION,
        analysis ->
            new RefinedFactor(
                analysis,
                new MultifrontalFactor(analysis, new Cancellation(settings.cancelled()))));
  }
}
