package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.elastic.Activity;
import dev.tiller.internal.part.elastic.Linearization;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/** The current point, the trial point, and the penalty function (2.2) that compares them. */
final class SqpState {
  /** A gradient that falls to this share in one step is on its way to zero. */
  private static final double FADING = 0.75;

  final SparseForm form;
  final Run run;
  final Iterate point;
  final Iterate trial;
  final Linearization constraints;

  /** Meaningful once the run has seen a feasible point. */
  private final Iterate lastFeasible;

  private final double[] savedMultipliers;
  private final StallTest stall;
  private boolean fading;

  /** Whether the current point has given an outcome, so that going on means leaving it. */
  private boolean judged;

  SqpState(SparseForm form, Run run) {
    this.form = form;
    this.run = run;
    point = form.newIterate();
    trial = form.newIterate();
    lastFeasible = form.newIterate();
    constraints = new Linearization(form, point);
    savedMultipliers = new double[form.m];
    stall = new StallTest(run);
  }

  /** Moves to an evaluated point that the run has tested. */
  void start(Iterate start) {
    point.set(start);
    constraints.update();
    stall.reset();
    judged = false;
    keepIfFeasible();
  }

  /** Shows the run where a move along d has led, and returns why the run should end, or null. */
  @Nullable Outcome review(Step step, Move move, double[] d) {
    Outcome end = run.review(point, step);
    judged = end != null;
    keepIfFeasible();
    stall.observe(move, d, point.x);
    return end == null && stall.hasStalled() ? Outcome.STALLED : end;
  }

  /** Tests the current point with other multipliers, and keeps them if that gives an outcome. */
  @Nullable Outcome testWith(double[] y) {
    if (judged) {
      return null;
    }
    Vectors.copy(point.y, savedMultipliers);
    Vectors.copy(y, point.y);
    Outcome outcome = run.test(point);
    judged = outcome != null;
    if (outcome == null) {
      Vectors.copy(savedMultipliers, point.y);
    }
    keepIfFeasible();
    return outcome;
  }

  private void keepIfFeasible() {
    if (run.tolerances.isFeasible(run.errors())) {
      lastFeasible.set(point);
    }
  }

  /** Makes {@code x + length d} the trial point; false if the functions are not finite there. */
  boolean evaluate(double[] d, double length) {
    Vectors.add(point.x, length, d, trial.x);
    form.bounds.pushInside(trial.x, 0);
    return Vectors.firstNotFinite(trial.x) < 0 && form.evaluate(trial);
  }

  double objectiveChange() {
    return trial.objective - point.objective;
  }

  double violationChange() {
    return form.rows.totalViolation(trial.constraints) - constraints.violation();
  }

  /** Returns the trial point's violation in the rows that a subproblem left beyond their limits. */
  double violationOfRowsBeyond(Activity[] rows) {
    double sum = 0;
    for (int i = 0; i < form.m; i++) {
      if (rows[i] == Activity.BELOW || rows[i] == Activity.ABOVE) {
        sum += form.rows.violation(i, trial.constraints[i]);
      }
    }
    return sum;
  }

  /** Returns how much the penalty function falls from the current point to the trial point. */
  double reduction(double penalty) {
    return -objectiveChange() - penalty * violationChange();
  }

  /** Returns the round-off in the penalty function. */
  double noise(double penalty) {
    double objective = Math.abs(point.objective);
    for (int j = 0; j < form.n; j++) {
      objective += Math.abs(point.gradient[j] * point.x[j]);
    }
    // An objective that sums like terms over the variables gathers round-off in step with them.
    return LineSearch.ROUND_OFF * (1 + form.n / 50.0) * objective
        + penalty * constraints.violationNoise();
  }

  /** Returns the size of x, as the unit of step lengths. */
  double scale() {
    return Math.max(1, Vectors.maxNorm(point.x));
  }

  /** Moves to the trial point, which has been differentiated, with new multipliers. */
  void advance(double[] y) {
    for (int i = 0; i < form.m; i++) {
      trial.y[i] = y[i];
      if (trial.y[i] != 0 && isFading(i)) {
        trial.y[i] = 0; // it grows as the gradient fades, and would swamp the Hessian
        fading = true;
      }
    }
    point.set(trial);
    constraints.update();
  }

  /**
   * Returns whether a step has been held back by a constraint whose gradient fades at its limit.
   */
  boolean metFadingGradient() {
    return fading;
  }

  /**
   * Returns whether an inequality holds strictly at the trial point, with a gradient that fades.
   */
  private boolean isFading(int i) {
    int from = form.jacobian.start[i];
    int to = form.jacobian.start[i + 1];
    return trial.constraints[i] > form.rows.lower[i]
        && trial.constraints[i] < form.rows.upper[i]
        && Vectors.maxNorm(trial.jacobian, from, to)
            < FADING * Vectors.maxNorm(point.jacobian, from, to);
  }

  /** Goes back to the last feasible point. */
  void retreat() {
    point.set(lastFeasible);
    constraints.update();
  }
}
