package dev.tiller.internal.run;

import dev.tiller.backend.Backend;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Count;
import dev.tiller.solve.IterationListener;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Termination;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One solve, as a method sees it. The method shows each point to {@link #review}, which counts,
 * logs, applies the stopping test and the limits, and remembers the best point. The method returns
 * why it ended, and {@link FinalCheck} decides what kind of point the run holds.
 */
public final class Run {
  /** How many acceptable points may pass without halving the error before the run ends. */
  private static final int PATIENCE = 6;

  public final Options options;
  public final Backend backend;
  public final Meter meter;
  public final Limits limits;
  public final Tolerances tolerances;

  final BestPoint best;
  final List<Method> methods = new ArrayList<>();
  final List<String> notes = new ArrayList<>();
  SecondOrder secondOrder = SecondOrder.NOT_TESTED;

  boolean unbounded;

  private StandardForm form;
  private Chain chain;
  private final Box constraints;
  private final FirstOrderData unscaled;
  private final double sign;
  private final @Nullable IterationLog log;
  private final @Nullable IterationListener listener;
  private Errors errors = Errors.UNKNOWN;
  private double leastAcceptable = Double.POSITIVE_INFINITY;
  private double lastObjective;
  private int idleIterations;
  private boolean stopped;

  private boolean holdsLastPoint;

  /** Prepares a solve from a start in the form at the end of a chain. */
  public Run(
      UserStage user,
      Chain chain,
      StandardForm form,
      Point start,
      Options options,
      Backend backend,
      Meter meter) {
    this.form = form;
    this.chain = chain;
    this.options = options;
    this.backend = backend;
    this.meter = meter;
    sign = user.sign;
    limits = new Limits(options, meter);
    tolerances = Tolerances.of(options);
    constraints = form.rows;
    unscaled = new FirstOrderData(form.n, form.m);
    double[] x = start.x().clone();
    form.bounds.pushInside(x, 0);
    best = new BestPoint(chain, x, form.m, tolerances);
    listener = options.listener().orElse(null);
    int fixed = user.variables().size() - form.n;
    log =
        options
            .log()
            .map(sink -> new IterationLog(sink, form, fixed, options, backend.name()))
            .orElse(null);
  }

  /** Goes on with another scaling of the same problem. */
  public void enter(StandardForm newForm, Chain newChain) {
    form = newForm;
    chain = newChain;
  }

  /**
   * Takes a method's first point or its next iterate, evaluated and differentiated. Every call but
   * the first counts one iteration.
   *
   * @return why the run should end, or null to go on
   */
  public @Nullable Outcome review(Iterate point, Step step) {
    meter.add(Count.ITERATIONS, methods.isEmpty() ? 0 : 1);
    if (!methods.contains(step.method())) {
      methods.add(step.method());
    }
    Outcome verdict = test(point);
    stopped |= !report(point, step);
    if (verdict != null) {
      return verdict;
    }
    Termination end =
        stopped ? Termination.STOPPED : isIdle() ? Termination.STALLED : limits.reached();
    return end == null ? null : new Outcome.Failed(end, "");
  }

  /**
   * Applies the stopping test without counting an iteration, as when only the multipliers have
   * changed. Returns null if the point is neither optimal nor unbounded.
   */
  public @Nullable Outcome test(Iterate point) {
    unscale(point, point.y);
    errors = Errors.of(unscaled, form.bounds, constraints);
    if (tolerances.isFeasible(errors)
        && Vectors.maxNorm(unscaled.gradient) <= tolerances.target() / 10) {
      // Where the objective is flat, as when there is none, a feasible point needs no multipliers.
      Arrays.fill(unscaled.y, 0);
      Arrays.fill(unscaled.pull, 0);
      errors = Errors.of(unscaled, form.bounds, constraints);
    }
    boolean converged = errors.overall() <= tolerances.target();
    if (converged) {
      best.keep(unscaled, errors, false);
    }
    holdsLastPoint = converged || best.offer(unscaled, errors);
    unbounded = !converged && hasDiverged();
    if (unbounded && tolerances.isFeasible(errors)) {
      best.keep(unscaled, errors, false);
    }
    if (holdsLastPoint) {
      secondOrder = SecondOrder.NOT_TESTED;
    }
    return converged ? new Outcome.Converged() : unbounded ? new Outcome.Unbounded() : null;
  }

  /**
   * A huge objective alone may be a matter of units, so a variable must also have run off where it
   * has no bound, or the objective be near overflow. So far out, round-off can keep a constraint
   * from holding; the result then has the last point that was feasible.
   */
  private boolean hasDiverged() {
    if (!(unscaled.objective <= -tolerances.unbounded())) {
      return false;
    }
    boolean feasible = tolerances.isFeasible(errors);
    double reach = 0;
    for (int j = 0; j < form.n; j++) {
      double x = unscaled.x[j];
      if (Double.isInfinite(x > 0 ? form.bounds.upper[j] : form.bounds.lower[j])) {
        reach = Math.max(reach, Math.abs(x));
      }
    }
    if (reach < tolerances.farPoint()) {
      return feasible && unscaled.objective <= -tolerances.farObjective();
    }
    return feasible
        || (best.isFeasible()
            && best.objective() <= -tolerances.farPoint()
            && isViolatedByRoundOff(reach));
  }

  private boolean isViolatedByRoundOff(double reach) {
    for (int i = 0; i < form.m; i++) {
      double roundOff = 16 * Math.ulp(reach) * unscaled.rowSizes[i];
      if (constraints.violation(i, unscaled.constraints[i])
          > Math.max(roundOff, tolerances.violation())) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether the best point is a certificate of infeasibility. */
  public boolean holdsCertificate() {
    return best.isCertificate();
  }

  /**
   * Returns the least barrier parameter worth using at an objective: the one at which each of so
   * many products, and their sum, is well within the stopping test.
   */
  public double leastBarrier(double objective, int products) {
    double scale = form.objectiveFloor();
    double share = 10 * Math.max(scale, Math.abs(objective)) / Math.max(1, products);
    return 0.02 * tolerances.target() * Math.min(scale, share);
  }

  /** Returns whether the limits and the listener allow another iteration after a verdict. */
  public boolean mayGoOn() {
    return !stopped && limits.reached() == null;
  }

  /** Returns the errors of the last point tested. */
  public Errors errors() {
    return errors;
  }

  /** Returns whether any point so far was feasible, which refutes infeasibility. */
  public boolean hasSeenFeasible() {
    return best.isFeasible();
  }

  /** Returns whether any point so far may be called optimal. */
  public boolean hasSeenAcceptable() {
    return tolerances.isAcceptable(best.errors());
  }

  /**
   * Returns the relative error of weights, signed as y and of any size, as a certificate that no
   * direction reduces the weighted violation at a point. It is infinite at a feasible point.
   */
  public double certificateError(Iterate point, double[] weights) {
    unscale(point, weights);
    double largest = Vectors.maxNorm(unscaled.y);
    for (int i = 0; i < form.m; i++) {
      unscaled.y[i] /= largest;
    }
    for (int j = 0; j < form.n; j++) {
      unscaled.pull[j] /= largest;
    }
    return Errors.certificate(unscaled, form.bounds, constraints, tolerances.conflict());
  }

  /**
   * Returns the claim that weights certify infeasibility at a point, or that the method has stalled
   * if they do not, or if the run has seen a feasible point.
   */
  public Outcome claimInfeasible(Iterate point, double[] weights) {
    boolean holds =
        !hasSeenFeasible()
            && certificateError(point, weights) <= Tolerances.CERTIFICATE
            && !tolerances.isFeasible(Errors.of(unscaled, form.bounds, constraints));
    return holds ? new Outcome.Infeasible(weights) : Outcome.STALLED;
  }

  /** Keeps a certificate for the result, unless one of less violation is held. */
  public void keepCertificate(Iterate point, double[] weights) {
    certificateError(point, weights);
    Errors pointErrors = Errors.of(unscaled, form.bounds, constraints);
    if (!best.isCertificate() || pointErrors.violation() < best.errors().violation()) {
      best.keep(unscaled, pointErrors, true);
    }
  }

  /** Returns the outcome of a first point that could not be evaluated. */
  public Outcome failAtStart() {
    return new Outcome.Failed(
        Termination.EVALUATION_ERROR, form.fault() + " at the starting point");
  }

  /**
   * Returns the outcome of an iteration that found no step, and blames the right party.
   *
   * @param searched whether the linear algebra gave any direction to search along
   */
  public Outcome failToStep(boolean searched) {
    if (!searched) {
      return new Outcome.Failed(
          Termination.NUMERICAL_FAILURE, "the equations of a step have no accurate solution");
    }
    return form.fault().isEmpty()
        ? Outcome.STALLED
        : new Outcome.Failed(Termination.EVALUATION_ERROR, form.fault() + " at every trial point");
  }

  /** Records the outcome of the second-order test at the last point tested, if it is the best. */
  public void secondOrder(SecondOrder outcome) {
    if (holdsLastPoint) {
      secondOrder = outcome;
      if (outcome == SecondOrder.FAILED) {
        best.markSaddle();
      }
    }
  }

  /** Adds a remark to the result. */
  public void note(String remark) {
    if (!notes.contains(remark)) {
      notes.add(remark);
    }
  }

  private void unscale(Iterate point, double[] y) {
    double inverse = 1 / form.floors.objective();
    Vectors.copy(point.x, unscaled.x);
    unscaled.objective = inverse * point.objective;
    form.transposeTimes(point, y, unscaled.pull);
    if (inverse == 1) {
      Vectors.copy(point.gradient, unscaled.gradient);
    } else {
      for (int j = 0; j < form.n; j++) {
        unscaled.gradient[j] = inverse * point.gradient[j];
        unscaled.pull[j] *= inverse;
      }
    }
    form.rowSizes(point, unscaled.rowSizes);
    for (int i = 0; i < form.m; i++) {
      double scale = form.floors.constraints()[i];
      unscaled.y[i] = inverse * scale * y[i];
      unscaled.constraints[i] = point.constraints[i] / scale;
      unscaled.rowSizes[i] /= scale;
    }
  }

  /** Returns false if the listener asks to stop. */
  private boolean report(Iterate point, Step step) {
    int number = (int) meter.count(Count.ITERATIONS);
    double objective = sign * unscaled.objective;
    if (log != null) {
      log.row(number, objective, errors, step);
    }
    if (listener == null) {
      return true;
    }
    var view =
        new IterationView(
            number, objective, errors, step, () -> chain.back(Point.of(point.x, point.y)).x());
    boolean proceed = listener.onIteration(view);
    view.release();
    return proceed;
  }

  /** Returns whether acceptable points have stopped getting better, in error and in objective. */
  private boolean isIdle() {
    double gain = lastObjective - unscaled.objective;
    lastObjective = unscaled.objective;
    if (!tolerances.isAcceptable(errors)) {
      return false;
    }
    if (errors.overall() < leastAcceptable / 2) {
      leastAcceptable = errors.overall();
      idleIterations = 0;
    }
    return gain <= tolerances.target() * Math.max(1, Math.abs(lastObjective))
        && ++idleIterations > PATIENCE;
  }
}
