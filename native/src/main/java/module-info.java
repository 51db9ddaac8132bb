import org.jspecify.annotations.NullMarked;

/** Tiller's native backend. It has no API: the solver finds it as a service. */
@NullMarked
module dev.tiller.nativebackend {
  requires transitive dev.tiller;

  provides dev.tiller.backend.BackendProvider with
      dev.tiller.nativebackend.NativeBackendProvider;
  provides dev.tiller.internal.model.imported.FunctionLoader with
      dev.tiller.nativebackend.NativeFunctionLoader;
}
