package dev.tiller.internal.driver;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.form.Reduction;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.inexact.InexactMethod;
import dev.tiller.internal.method.interior.InteriorPointSolver;
import dev.tiller.internal.method.steering.LineSearchSqp;
import dev.tiller.internal.method.steering.TrustRegionMethod;
import dev.tiller.internal.run.Limits;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.run.Restart;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.RunResult;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Phase;
import dev.tiller.solve.Result;
import dev.tiller.solve.Termination;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Carries solves from the standard form through a method to the result, on one backend. */
public final class Driver implements AutoCloseable {
  final Meter meter = new Meter();
  final int threads;

  private final Options options;
  private final Limits limits;
  private @Nullable RetainingBackend backend;
  private Optional<String> backendNote = Optional.empty();
  private UnaryOperator<Backend> wrapper = UnaryOperator.identity();
  private boolean limited;

  Driver(Options options) {
    this.options = options;
    int asked = options.get(GeneralOptions.THREADS);
    threads = asked > 0 ? asked : Runtime.getRuntime().availableProcessors();
    limits = new Limits(options, meter);
  }

  /** Solves a problem given by operators. */
  public static Result solve(MatrixFreeProblem problem, Options options) {
    Objects.requireNonNull(problem, "problem");
    try (var driver = new Driver(forMatrixFree(Objects.requireNonNull(options, "options")))) {
      driver.begin();
      Statements.requireComplete(problem);
      var reduction = new Reduction(problem, options.warmStart().orElse(null));
      boolean scaling = options.get(GeneralOptions.SCALING);
      boolean checked = options.get(InexactOptions.CHECK_OPERATORS);
      var form = new MatrixFreeForm(problem, reduction, scaling, checked, driver.meter);
      return driver.solve(form, new ModelView(null), () -> {});
    }
  }

  /** Returns the options with the one method that needs no matrix, or refuses them. */
  private static Options forMatrixFree(Options options) {
    Method method = options.get(GeneralOptions.METHOD);
    if (method != Method.AUTO && method != Method.INEXACT) {
      throw new IllegalArgumentException(
          "method " + method + " factors matrices; a matrix-free problem needs inexact or auto");
    }
    if (options.get(BarrierOptions.PENALIZED_BOUNDS)) {
      throw new IllegalArgumentException(
          "option penalized_bounds does not apply to a matrix-free problem, whose bounds are hard");
    }
    return options.toBuilder().set(GeneralOptions.METHOD, Method.INEXACT).build();
  }

  /** Starts the clock and the counts of a solve. */
  void begin() {
    meter.restart();
    limited = true;
    backend().beginSolve();
  }

  void wrapBackend(UnaryOperator<Backend> chosen) {
    wrapper = chosen;
  }

  private RetainingBackend backend() {
    if (backend == null) {
      Backends.Choice choice = Backends.choose(options.get(GeneralOptions.BACKEND));
      Backend opened = choice.provider().open(new BackendSettings(threads, this::isCancelled));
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

  /** Runs the method. The counts and the limits go on from any earlier run since {@link #begin}. */
  Result solve(StandardForm form, ModelView view, Runnable beforeFinalCheck) {
    backend().recall();
    var run = new Run(form, options, backend(), meter);
    backendNote.ifPresent(run::note);
    if (meter.nanos(Phase.SETUP) == 0) { // in a first run, all the time so far
      meter.charge(Phase.SETUP, System.nanoTime() - meter.elapsed());
    }
    Termination termination;
    try {
      termination = form.n == 0 ? inspect(form, run) : runWithRestarts(form, run);
    } catch (CancellationException e) {
      termination = limits.cancellation();
      if (termination == null) {
        throw e; // not ours: a callback threw it
      }
    }
    beforeFinalCheck.run();
    return new RunResult(run, termination, view);
  }

  @Override
  public void close() {
    if (backend != null) {
      backend.close();
    }
  }

  private Termination runWithRestarts(StandardForm form, Run run) {
    while (true) {
      try {
        return runMethod(form, run);
      } catch (Restart restart) {
        backend().recall();
      }
    }
  }

  private Termination runMethod(StandardForm form, Run run) {
    Method method = options.get(GeneralOptions.METHOD);
    return switch (method) {
      case AUTO, FLEXIBLE, PIPAL, PIPAL_CONSERVATIVE ->
          new InteriorPointSolver((SparseForm) form, run).solve();
      case INEXACT -> InexactMethod.solve(form, run);
      case STEERING -> new LineSearchSqp((SparseForm) form, run).solve();
      case SL1QP, SLQP -> new TrustRegionMethod(method, (SparseForm) form, run).solve();
    };
  }

  /** With every variable fixed there is one point, which is optimal or infeasible. */
  private Termination inspect(StandardForm form, Run run) {
    Iterate point = form.start();
    if (!form.begin(point)) {
      return run.failAtStart();
    }
    double[] weights = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      weights[i] = Math.signum(value - form.rows.pushInside(i, value, 0));
      point.y[i] = 0;
    }
    Method method = options.get(GeneralOptions.METHOD);
    run.review(point, Step.none(method == Method.AUTO ? Method.FLEXIBLE : method, 0, 0));
    boolean decided = run.hasSeenAcceptable() || run.certify(point, weights);
    return decided ? Termination.CONVERGED : Termination.STALLED;
  }
}
