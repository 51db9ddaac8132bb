package dev.tiller.bench.jmh;

import dev.tiller.Tiller;
import dev.tiller.bench.source.Sources;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.model.Model;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Solves the model, with derivative set-up and ordering. A solve that fails is not timed. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class SolverBenchmark extends Workload {
  @Param("auto")
  public String method = "";

  private Model loaded;
  private Options options;

  @Setup
  public void load() throws IOException {
    options = options().method(method).build();
    loaded = Sources.load(model);
  }

  @Benchmark
  public Result optimize() {
    ModelAccess.forgetPlan(loaded);
    Result result = Tiller.solve(loaded, options);
    if (!result.isOptimal()) {
      throw new IllegalStateException(model + ": " + result.message());
    }
    return result;
  }
}
