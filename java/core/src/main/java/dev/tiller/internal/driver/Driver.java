package dev.tiller.internal.driver;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendProvider;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.linear.sparse.SharedAnalyses;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.run.RunResult;
import dev.tiller.internal.support.parallel.Passes;
import dev.tiller.internal.support.parallel.Team;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Workspace;
import dev.tiller.internal.verdict.FinalCheck;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Phase;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.WarmStart;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Carries solves from the standard form through a method to the result, on one backend. */
public final class Driver implements AutoCloseable {
  final Meter meter = new Meter();
  final int threads;
  final Options options;

  private final Limits limits;
  private final Passes passes;
  private final Workspace workspace = new Workspace();
  private final List<String> remarks = new ArrayList<>();
  private @Nullable RetainingBackend backend;
  private Optional<String> backendNote = Optional.empty();
  private UnaryOperator<Backend> wrapper = UnaryOperator.identity();
  private @Nullable SharedAnalyses analyses;
  private @Nullable Inheritance inheritance;
  private boolean limited;

  Driver(Options options) {
    this.options = options;
    int asked = options.get(GeneralOptions.THREADS);
    threads = asked > 0 ? asked : Runtime.getRuntime().availableProcessors();
    passes = new Passes(new Team(threads));
    limits = new Limits(options, meter);
  }

  /** Solves a problem given by operators. */
  public static Result solve(MatrixFreeProblem problem, Options options) {
    Objects.requireNonNull(problem, "problem");
    try (var driver = new Driver(forMatrixFree(Objects.requireNonNull(options, "options")))) {
      driver.begin();
      var subject = new Subject.Operators(new UserStage.Operators(problem), options, driver.meter);
      var view = new ModelView(problem);
      WarmStart given = options.warmStart().orElse(null);
      return UndefinedStart.solve(
              driver, subject, given, () -> null, start -> driver.solve(subject, start, view))
          .result();
    }
  }

  /** Returns the options with the one method that needs no matrix, or refuses them. */
  private static Options forMatrixFree(Options options) {
    Method method = options.get(GeneralOptions.METHOD);
    if (method != Method.AUTO && method != Method.INEXACT) {
      throw new IllegalArgumentException(
          "method " + method + " factors matrices; a matrix-free problem needs inexact or auto");
    }
    return options.toBuilder().set(GeneralOptions.METHOD, Method.INEXACT).build();
  }

  /** Starts the clock and the counts of a solve. */
  void begin() {
    meter.restart();
    remarks.clear();
    workspace.recall();
    limited = true;
    backend().beginSolve();
  }

  /** Adds a note to the results of the runs that follow in this solve. */
  void remark(String note) {
    remarks.add(note);
  }

  /** Shares symbolic analyses with other drivers. Call it before the first solve. */
  void share(SharedAnalyses shared) {
    analyses = shared;
  }

  void wrapBackend(UnaryOperator<Backend> chosen) {
    wrapper = chosen;
  }

  RetainingBackend backend() {
    if (backend == null) {
      Backends.Choice choice = Backends.choose(options.get(GeneralOptions.BACKEND));
      var settings = new BackendSettings(threads, this::isCancelled);
      BackendProvider provider = choice.provider();
      Backend opened =
          analyses == null ? provider.open(settings) : analyses.open(provider, settings);
      backend = new RetainingBackend(new MeteredBackend(wrapper.apply(opened), meter));
      backendNote = choice.note();
    }
    return backend;
  }

  /** Returns the backend for work between solves, which no limit cuts short. */
  RetainingBackend backendWithoutLimits() {
    limited = false;
    return backend();
  }

  boolean isCancelled() {
    return limited && limits.cancellation() != null;
  }

  /**
   * A result, with the chain that it was reached through, unless a presolve came before.
   *
   * @param conclusive whether it holds a conflict that showed no sign of being local
   */
  record Solved(RunResult result, @Nullable Chain chain, boolean conclusive) {}

  /** Runs to the end. The counts and the limits go on from any earlier run since {@link #begin}. */
  Solved solve(Subject subject, @Nullable WarmStart warmStart, ModelView view) {
    return solve(subject, warmStart, view, null);
  }

  /** Does the same, and opens with the steps for a sum of squares if it is given them. */
  Solved solve(
      Subject subject,
      @Nullable WarmStart warmStart,
      ModelView view,
      @Nullable SquaresFirst squares) {
    backend().recall();
    var journey = new Journey(this, subject, warmStart, view);
    backendNote.ifPresent(journey.run::note);
    remarks.forEach(journey.run::note);
    if (meter.nanos(Phase.SETUP) == 0) { // in a first run, all the time so far
      meter.charge(Phase.SETUP, System.nanoTime() - meter.elapsed());
    }
    journey.travel(inheritance, squares);
    FinalCheck check = journey.check();
    if (journey.hasStaleSizes(check)) {
      inheritance = null;
      if (journey.hasInherited() && (check.status != Status.UNDECIDED || journey.run.mayGoOn())) {
        return solve(subject, warmStart, view, squares);
      }
    } else if (check.status == Status.OPTIMAL) {
      inheritance = journey.bequeath();
    }
    return journey.result(check);
  }

  /** Gives a form this driver's threads and vectors. */
  StandardForm equipped(StandardForm form) {
    form.equip(passes, workspace);
    return form;
  }

  @Override
  public void close() {
    if (backend != null) {
      backend.close();
    }
  }
}
