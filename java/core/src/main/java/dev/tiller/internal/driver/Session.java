package dev.tiller.internal.driver;

import dev.tiller.backend.Backend;
import dev.tiller.internal.driver.sensitivity.SensitivitySystem;
import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.linear.sparse.SharedAnalyses;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.model.derivative.Inputs;
import dev.tiller.internal.model.derivative.Plan;
import dev.tiller.internal.model.difference.DifferencedProblem;
import dev.tiller.internal.model.difference.DifferencedProblem.Effort;
import dev.tiller.internal.model.expression.ExternalFunction;
import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Slips;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.internal.run.Insight;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.start.DomainProjection;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.DerivativeOptions;
import dev.tiller.solve.DerivativeOptions.Hessian;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Sensitivity;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import dev.tiller.solve.WarmStart;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Solves one model or problem any number of times, and keeps the set-up that still applies. */
public final class Session implements AutoCloseable {
  /** The last solve, with the version of the model's parameters that it saw. */
  private record Solved(
      Subject.Matrices subject, @Nullable Chain chain, Result result, long parameterVersion) {}

  final Driver driver;

  private final Options options;
  private final @Nullable Model model;
  private final @Nullable Problem problem;
  private final @Nullable Lifter lifter;
  private Presolver presolver = new Presolver();
  private @Nullable DifferentiatedModel derivatives;
  private double[] constants = {};
  private @Nullable DifferencedProblem differenced;
  private @Nullable DerivativePatterns patterns;
  private @Nullable Solved last;
  private @Nullable SensitivitySystem sensitivities;

  /** Prepares to solve a model. */
  public Session(Model model, Options options) {
    this(Objects.requireNonNull(model, "model"), null, options);
  }

  /** Prepares to solve a problem given by callbacks. */
  public Session(Problem problem, Options options) {
    this(null, Objects.requireNonNull(problem, "problem"), options);
  }

  private Session(@Nullable Model model, @Nullable Problem problem, Options options) {
    Method method = Objects.requireNonNull(options, "options").get(GeneralOptions.METHOD);
    if (options.get(BarrierOptions.PENALIZED_BOUNDS)
        && (method == Method.AUTO || method == Method.FLEXIBLE || method == Method.INEXACT)) {
      throw new IllegalArgumentException(
          "option penalized_bounds needs a penalty method such as pipal; "
              + method
              + " keeps bounds hard");
    }
    this.model = model;
    this.problem = problem;
    this.options = options;
    lifter = model == null ? null : new Lifter(model, options);
    driver = new Driver(lifter == null ? options : lifter.forward(options));
    if (model != null) {
      driver.share(ModelAccess.shared(model, SharedAnalyses.class, SharedAnalyses::new));
    }
  }

  /** Lets a benchmark watch the linear algebra. Call it before the first solve. */
  public void wrapBackend(UnaryOperator<Backend> wrapper) {
    driver.wrapBackend(wrapper);
  }

  /** Solves from a warm start, or else from that of the options or the problem's own start. */
  public Result solve(@Nullable WarmStart warmStart) {
    last = null;
    sensitivities = null;
    driver.begin();
    List<ExternalFunction> called = List.of();
    if (model != null) {
      Slips slips = ModelAccess.shared(model, Slips.class, Slips::new);
      slips.of(ModelAccess.data(model)).forEach(driver::remark);
      called = ModelAccess.data(model).graph().functions();
    }
    try {
      called.forEach(
          function ->
              function.beginSolve(why -> driver.meter.halt(Termination.ITERATION_LIMIT, why)));
      return solveFrom(warmStart);
    } finally {
      called.forEach(ExternalFunction::endSolve);
    }
  }

  private Result solveFrom(@Nullable WarmStart warmStart) {
    long parameterVersion = parameterVersion();
    Subject.Matrices subject = subject();
    WarmStart start = warmStart != null ? warmStart : options.warmStart().orElse(null);
    if (start != null && model != null && start.belongsTo(model)) {
      start = start.forModel(model); // which may have grown
    }
    Driver.Solved solved =
        UndefinedStart.solve(
            driver,
            subject,
            start == null || lifter == null ? start : lifter.forward(start),
            this::domains,
            from -> run(subject, from, Effort.QUICK));
    if (differenced != null && mayOweToDifferences(solved.result())) {
      solved = run(subject, solved.result().asWarmStart(), Effort.CAREFUL);
    }
    last = new Solved(subject, solved.chain(), solved.result(), parameterVersion);
    return lifter == null ? solved.result() : lifter.back(solved.result());
  }

  private @Nullable DomainProjection domains() {
    return lifter == null ? null : new DomainProjection(ModelAccess.data(lifter.update()));
  }

  private long parameterVersion() {
    return model == null ? 0 : ModelAccess.data(model).parameterVersion();
  }

  /** Returns the problem with first derivatives, set up again if the model has outgrown it. */
  private Problem current() {
    if (lifter != null) {
      Model solved = lifter.update();
      Plan plan = ModelAccess.plan(solved);
      Inputs inputs = plan.inputsOf(ModelAccess.data(solved));
      if (derivatives == null || !derivatives.plan().equals(plan)) {
        if (driver.threads > 1 && options.get(DerivativeOptions.HESSIAN) == Hessian.AUTO) {
          plan.prepareHessian();
        }
        derivatives = new DifferentiatedModel(plan, inputs, driver.threads);
        constants = derivatives.cancelConstants();
        patterns = null;
      }
      derivatives.load(inputs);
      return derivatives;
    }
    Problem given = Objects.requireNonNull(problem);
    Statements.requireComplete(given);
    if (differenced == null && given.derivativeOrder() == DerivativeOrder.NONE) {
      SparsePattern pattern =
          DerivativePatterns.required(given.jacobianPattern(), "jacobianPattern");
      differenced = new DifferencedProblem(given, pattern, driver::isCancelled);
    }
    return differenced != null ? differenced : given;
  }

  private Subject.Matrices subject() {
    Problem current = current();
    if (patterns == null) {
      patterns = new DerivativePatterns(current);
      presolver = new Presolver();
    }
    var user = new UserStage.Matrices(current, patterns);
    return new Subject.Matrices(
        user, current.derivativeOrder(), differenced, options, driver.meter);
  }

  private Driver.Solved run(
      Subject.Matrices subject, @Nullable WarmStart warmStart, Effort effort) {
    if (differenced != null) {
      differenced.spend(effort);
    }
    Insight insight =
        lifter == null || derivatives == null
            ? Insight.NONE
            : new ModelInsight(lifter, derivatives);
    var view =
        model != null
            ? new ModelView(model, insight, constants)
            : new ModelView(Objects.requireNonNull(problem));
    SquaresFirst squares =
        lifter == null || warmStart != null ? null : SquaresFirst.of(lifter.update(), options);
    if (squares != null) {
      return squares.solve(driver, subject, view);
    }
    if (lifter != null && lifter.hasLiftedSums()) {
      // A limit on a lifted sum would become a bound, which moves the start off the sum's value.
      return driver.solve(subject, warmStart, view);
    }
    Problem source = model != null ? derivatives : problem;
    Formulas formulas = source instanceof DifferentiatedModel known ? known.formulas() : null;
    Driver.Solved presolved = presolver.solve(driver, subject, formulas, warmStart, view);
    return presolved != null ? presolved : driver.solve(subject, warmStart, view);
  }

  /** Quick differences can stall a method, or lead it to a point that careful ones refute. */
  private static boolean mayOweToDifferences(Result result) {
    Termination end = result.termination();
    return result.status() == Status.FEASIBLE
        && (end == Termination.STALLED || end == Termination.NUMERICAL_FAILURE);
  }

  /** Differentiates the last solution by a parameter. */
  public Sensitivity sensitivity(Parameter parameter) {
    if (model == null || !model.contains(parameter)) {
      throw new IllegalArgumentException(
          "parameter " + parameter.name() + " is not part of this solver's model");
    }
    if (last == null || !last.result.isOptimal()) {
      throw new IllegalStateException(
          "a sensitivity needs an optimal solution, but "
              + (last == null ? "no solve has finished" : "the last is " + last.result.status()));
    }
    if (derivatives == null
        || !Objects.requireNonNull(lifter).isCurrent()
        || last.parameterVersion != parameterVersion()) {
      throw new IllegalStateException("the model has changed since the last solve; solve it again");
    }
    RetainingBackend backend = driver.backendWithoutLimits();
    if (sensitivities == null) {
      backend.recall();
      Chain chain = last.chain != null ? last.chain : Presolver.chainAt(last.subject, last.result);
      sensitivities =
          new SensitivitySystem(
              last.subject.user(),
              chain,
              last.subject.form(chain),
              last.result,
              backend,
              backend::holdsFactors);
    }
    return sensitivities.differentiate(model, derivatives, parameter);
  }

  @Override
  public void close() {
    last = null;
    sensitivities = null;
    driver.close();
  }

  @Override
  public String toString() {
    return (model != null ? model : problem) + (last == null ? "" : ": " + last.result.message());
  }
}
