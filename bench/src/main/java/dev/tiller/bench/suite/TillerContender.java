package dev.tiller.bench.suite;

import dev.tiller.Tiller;
import dev.tiller.bench.source.Source;
import dev.tiller.bench.source.Variant;
import dev.tiller.bench.suite.Answer.Claim;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.model.Model;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Termination;
import java.util.Optional;

/** One of Tiller's methods on one backend, in this JVM. */
record TillerContender(Options options) implements Contender {
  @Override
  public String name() {
    String backend = options.get(GeneralOptions.BACKEND);
    String name = "Tiller " + options.get(GeneralOptions.METHOD);
    return backend.equals("auto") ? name : name + " on " + backend;
  }

  @Override
  public Optional<Answer> solve(Source source, Variant variant, Model model)
      throws InterruptedException {
    ModelAccess.forgetPlan(model);
    Result result = Tiller.solve(model, options);
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    return Optional.of(
        new Answer(
            model,
            claim(result),
            result.x(),
            result.multipliers(),
            result.iterations(),
            result.time().toNanos() / 1e9,
            result.message()));
  }

  private static Claim claim(Result result) {
    Termination why = result.termination();
    return switch (result.status()) {
      case OPTIMAL -> Claim.OPTIMAL;
      case INFEASIBLE -> Claim.INFEASIBLE;
      case UNBOUNDED -> Claim.UNBOUNDED;
      case FEASIBLE, UNDECIDED ->
          why == Termination.TIME_LIMIT || why == Termination.ITERATION_LIMIT
              ? Claim.LIMIT
              : Claim.NONE;
    };
  }
}
