package dev.tiller.internal.run;

import dev.tiller.backend.Backend;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.presolve.Presolve;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.verdict.Errors;
import dev.tiller.internal.verdict.Examiner;
import dev.tiller.internal.verdict.Judge;
import dev.tiller.internal.verdict.Tolerances;
import dev.tiller.solve.Count;
import dev.tiller.solve.IterationListener;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Termination;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One solve, as a method sees it. The method shows each point to {@link #review}, which counts,
 * logs, asks the {@link Judge}, and applies the limits. The method returns why it ended, and the
 * final check decides what kind of point the run holds.
 */
public final class Run {
  /** The sizes are surveyed again at this iteration: most runs that are well scaled end sooner. */
  private static final int FIRST_REVISION = 40;

  /** The intervals between surveys double, up to this. */
  private static final int LONGEST_INTERVAL = 200;

  /** A method is not paused below this violation, since it may be about to succeed. */
  private static final double NEARLY_FEASIBLE = 1e-4;

  public final Options options;
  public final Backend backend;
  public final Meter meter;
  public final Limits limits;
  public final Tolerances tolerances;
  public final Judge judge;

  final List<Method> methods = new ArrayList<>();
  final List<String> notes = new ArrayList<>();
  String kink = "";

  private final double sign;
  private final @Nullable IterationLog log;
  private final @Nullable IterationListener listener;
  private StandardForm form;
  private Chain chain;
  private Examiner examiner = Examiner.NONE;
  private Insight insight = Insight.NONE;
  private Standstill standstill;
  private Standstill suspicion;
  private long revision = FIRST_REVISION;
  private long pause = Long.MAX_VALUE;
  private NoiseFloor noiseFloor = new NoiseFloor(0);
  private boolean stopped;
  private boolean repeating;
  private int previewed;
  private @Nullable Presolve presolve;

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
    judge = new Judge(chain, form, start, tolerances);
    standstill = Standstill.certain(form.floors.x());
    suspicion = Standstill.suspected(form.floors.x());
    listener = options.listener().orElse(null);
    int fixed = user.variables().size() - form.n;
    log =
        options
            .log()
            .map(sink -> new IterationLog(sink, form, fixed, options, backend.name()))
            .orElse(null);
  }

  /** Names the presolve that has made the problem, if any, for the listener's points. */
  public void showThrough(@Nullable Presolve made) {
    presolve = made;
  }

  /** Takes what is known of the problem's formulas. */
  public void consult(Insight known) {
    insight = known;
    noiseFloor = new NoiseFloor(known.slopeNoise());
  }

  /** Goes on with another scaling of the same problem, whose sizes are given in the new form. */
  public void enter(StandardForm newForm, Chain newChain, Sizes sizes, Examiner newExaminer) {
    form = newForm;
    chain = newChain;
    examiner = newExaminer;
    standstill = Standstill.certain(sizes.typical().x());
    suspicion = Standstill.suspected(sizes.typical().x());
    judge.enter(form, chain, sizes, examiner);
  }

  /**
   * Takes a method's first point or its next iterate, evaluated and differentiated. Every call but
   * the first counts one iteration.
   *
   * @return why the run should end, or null to go on
   */
  public @Nullable Outcome review(Iterate point, Step step) {
    return review(point, null, step);
  }

  /** Does the same, for a method that may know the gradient of {@code f + y'c} already. */
  public @Nullable Outcome review(Iterate point, double @Nullable [] gradient, Step step) {
    Outcome end = record(point, gradient, step);
    if (end != null) {
      return end;
    }
    if (!judge.hasSeenAcceptable()) {
      if (standstill.observe(point.x, errors(), step)) {
        return new Outcome.Failed(Termination.STALLED, standstill.describe());
      }
      if (suspicion.observe(point.x, errors(), step) && !examiner.kinkAt(point).isEmpty()) {
        return Outcome.STALLED;
      }
    }
    if (isOverdue()) {
      return new Outcome.Paused();
    }
    return meter.count(Count.ITERATIONS) < revision || judge.hasPassed() ? null : revise(point);
  }

  /** Like {@link #review}, for a method that watches its own progress, and needs no scale. */
  public @Nullable Outcome record(Iterate point, Step step) {
    return record(point, null, step);
  }

  private @Nullable Outcome record(Iterate point, double @Nullable [] gradient, Step step) {
    if (!repeating) {
      count(step);
    }
    Outcome verdict = test(point, gradient);
    if (!repeating) {
      double objective = point.objective / form.floors.objective();
      report(objective, judge.errors(), step, () -> userX(point));
    }
    repeating = false;
    if (verdict != null) {
      return verdict;
    }
    if (noiseFloor.isReached(errors(), tolerances)) {
      meter.halt(Termination.STALLED, "a simulator's noise hides the slopes");
    }
    boolean idle = judge.isIdle();
    Termination end = stopped ? Termination.STOPPED : idle ? Termination.STALLED : limits.reached();
    return end == null ? null : new Outcome.Failed(end, "");
  }

  private void count(Step step) {
    meter.add(Count.ITERATIONS, methods.isEmpty() ? 0 : 1);
    if (!methods.contains(step.method())) {
      methods.add(step.method());
    }
  }

  /**
   * Counts and shows a point of a problem with bounds alone, in the user's units, without judging
   * it.
   *
   * @param objective with the sign of a minimization
   * @param slope the largest entry of the gradient that no bound balances
   */
  public void preview(double[] x, double objective, double slope, Step step) {
    count(step);
    previewed++;
    revision++; // the method that follows keeps the schedule that it has by itself
    report(objective, Errors.ofSlope(slope), step, x::clone);
  }

  /** Says that the next point will be the last one previewed, and so no new iteration. */
  public void repeatLastPoint() {
    repeating = true;
  }

  /**
   * Has the method pause from this iteration on, whenever the run is far from any feasible point.
   */
  public void pauseAt(long iteration) {
    pause = iteration;
  }

  private boolean isOverdue() {
    return meter.count(Count.ITERATIONS) >= pause
        && !judge.hasSeenFeasible()
        && judge.errors().violation() > NEARLY_FEASIBLE;
  }

  private @Nullable Outcome revise(Iterate point) {
    long now = meter.count(Count.ITERATIONS);
    revision = now + Math.min(now - previewed, LONGEST_INTERVAL);
    Scale scale = examiner.revise(point);
    return scale == null ? null : new Outcome.Rescale(scale);
  }

  /**
   * Applies the stopping test without counting an iteration, as when only the multipliers have
   * changed. Returns null if the point is neither optimal nor unbounded.
   */
  public @Nullable Outcome test(Iterate point) {
    return test(point, null);
  }

  private @Nullable Outcome test(Iterate point, double @Nullable [] gradient) {
    return switch (judge.test(point, gradient)) {
      case CONVERGED -> new Outcome.Converged();
      case UNBOUNDED -> new Outcome.Unbounded();
      case NOTHING -> null;
    };
  }

  /** Returns whether the limits and the listener allow another iteration after a verdict. */
  public boolean mayGoOn() {
    return !stopped && limits.reached() == null;
  }

  /** Returns the errors of the last point tested. */
  public Errors errors() {
    return judge.errors();
  }

  /**
   * Returns the claim that weights certify infeasibility at a point, or that the method has stalled
   * if they do not, or if the run has seen a feasible point.
   */
  public Outcome claimInfeasible(Iterate point, double[] weights) {
    return judge.certifies(point, weights) ? new Outcome.Infeasible(weights) : Outcome.STALLED;
  }

  /** Returns the form's rows that the formulas show to be linear at the parameters' values. */
  public IntPredicate linearRows() {
    IntPredicate stated = insight.linearRows();
    Point marks = chain.back(Point.of(new double[form.n], new double[form.m]));
    Arrays.setAll(
        marks.y(), i -> stated.test(presolve == null ? i : presolve.statedRow(i)) ? 1 : 0);
    double[] marked = chain.forward(marks).y();
    return row -> marked[row] != 0;
  }

  /** Returns the outcome of a first point that could not be evaluated. */
  public Outcome failAtStart() {
    return failToEvaluate("at the starting point");
  }

  private Outcome failToEvaluate(String place) {
    String term = insight.undefinedTerm();
    String cause = form.fault() + " " + place + (term.isEmpty() ? "" : ", where " + term);
    return new Outcome.Failed(Termination.EVALUATION_ERROR, cause);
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
    return form.fault().isEmpty() ? Outcome.STALLED : failToEvaluate("at every trial point");
  }

  /** Names a kink that a method has stopped on. If the run ends stalled, that is its cause. */
  public void blame(String description) {
    kink = description;
  }

  /** Adds a remark to the result. */
  public void note(String remark) {
    if (!notes.contains(remark)) {
      notes.add(remark);
    }
  }

  private double[] userX(Iterate point) {
    double[] x = chain.back(Point.of(point.x, point.y)).x();
    return presolve == null ? x : presolve.expand(x);
  }

  /** Logs a point, given its objective as a minimization's, and lets the listener stop the run. */
  private void report(double objective, Errors errors, Step step, Supplier<double[]> x) {
    int number = (int) meter.count(Count.ITERATIONS);
    if (log != null) {
      log.row(number, sign * objective, errors, step);
    }
    if (listener != null) {
      var view = new IterationView(number, sign * objective, errors, step, x);
      stopped |= !listener.onIteration(view);
      view.release();
    }
  }
}
