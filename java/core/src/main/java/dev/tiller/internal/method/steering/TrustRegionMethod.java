package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.steering.PenaltySteering.Finding;
import dev.tiller.internal.part.elastic.Solution;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Method;
import dev.tiller.solve.SteeringOptions;
import org.jspecify.annotations.Nullable;

/** The methods {@code sl1qp} and {@code slqp}: one trust-region loop around Algorithm 5.1. */
public final class TrustRegionMethod implements Minimizer {
  /** The least ratio of actual to predicted reduction at which a step is accepted. */
  private static final double ETA = 1e-8;

  /** A step with a lower ratio gets second-order corrections. */
  private static final double WORTH_CORRECTING = 0.75;

  /** Near a solution, a linear program finds the working set only in a region this small. */
  private static final double SHORT_RADIUS = 0.03;

  /** A corrected step replaces the plain one if it raises the ratio by this much. */
  private static final double CORRECTION_GAIN = 0.1;

  /** A step that only the interval's lower end favours gets at most this middling ratio. */
  private static final double NEUTRAL = 0.5;

  /** Back from a dead end, steps this many times shorter than x are to keep out of it. */
  private static final double ESCAPE_SHRINKAGE = 100;

  // Between round-off and overflow; sixty rejections that halve the radius pass 18 decades.
  private static final double LEAST_RADIUS = 1e-15;
  private static final double GREATEST_RADIUS = 1e30;
  private static final int MOST_REJECTIONS = 60;

  private final Method method;
  private final SqpState state;
  private final TrustRegionStep steps;
  private final PenaltySteering steering;
  private final SqpSearch search;
  private final @Nullable PenaltyInterval interval;

  /** Prepares a run of {@link Method#SL1QP} or {@link Method#SLQP}. */
  public TrustRegionMethod(Method method, SparseForm form, Run run) {
    this.method = method;
    state = new SqpState(form, run);
    steps = method == Method.SLQP ? new SlqpStep(state) : new Sl1qpStep(state);
    steering = new PenaltySteering(state, steps.solver, PenaltySteering.Rule.TRUST_REGION);
    search = new SqpSearch(state, steps::system);
    interval = run.options.get(SteeringOptions.FLEXIBLE) ? new PenaltyInterval(false) : null;
  }

  @Override
  public void startCold(Iterate point) {
    start(point, false);
  }

  @Override
  public void startWarm(Iterate point, double barrier) {
    start(point, true);
  }

  private void start(Iterate point, boolean warm) {
    steering.start(point, warm);
    double asked = state.run.options.get(SteeringOptions.RADIUS);
    steps.reset(
        asked > 0 ? asked : (warm && method == Method.SLQP ? SHORT_RADIUS : 1) * state.scale());
  }

  @Override
  public Iterate point() {
    return state.point;
  }

  @Override
  public Outcome iterate() {
    Outcome end = null;
    while (end == null) {
      steps.update();
      end = takeStep();
    }
    return end;
  }

  /** Shrinks the region until a step is accepted; returns why the run should end, or null. */
  private @Nullable Outcome takeStep() {
    for (int k = 0; k < MOST_REJECTIONS && steps.radius >= LEAST_RADIUS; k++) {
      if (steps.radius > GREATEST_RADIUS) {
        steps.reset(GREATEST_RADIUS);
      }
      steering.solve(steps.radius, 0);
      Outcome end = state.testWith(steps.solver.solution.y);
      if (end != null) {
        return end;
      }
      Finding finding = steering.steer(steps.radius);
      if (finding == Finding.INFEASIBLE) {
        return steering.claim();
      }
      if (finding == Finding.MOVED) {
        steps.reset(state.scale() / ESCAPE_SHRINKAGE);
        return null;
      }
      double penalty = steering.penalty();
      Solution step = steps.complete(penalty);
      end = state.testWith(step.y);
      if (end != null) {
        return end;
      }
      double ratio = attempt(step.d);
      if (interval != null && ratio >= ETA) {
        interval.update(1, state.objectiveChange(), state.violationChange());
      }
      boolean accepted = ratio >= ETA && state.form.differentiate(state.trial);
      steps.resize(ratio, accepted);
      if (accepted) {
        state.advance(step.y);
        double norm = Vectors.maxNorm(step.d);
        double shift = steps.model.shift();
        var report = new Step(method, 0, penalty, norm, shift, 1, 1, ' ', search.takeTrials());
        return state.review(report, new Move(1, 1, false), step.d);
      }
    }
    return state.run.failToStep(true);
  }

  /** Makes the step, corrected if that helps, the trial point, and returns its ratio. */
  private double attempt(double[] d) {
    if (!search.tryWhole(d)) {
      return Double.NEGATIVE_INFINITY;
    }
    double noise = state.noise(steering.penalty());
    double predicted = Math.max(0, steps.model.reduction(d)) + noise + Double.MIN_NORMAL;
    if (interval != null) {
      double gain = state.constraints.violation() - state.constraints.violation(d);
      interval.prepare(steps.model.slope(d), steps.model.curvature(d), gain);
    }
    double plain = ratio(predicted, noise);
    if (plain >= WORTH_CORRECTING) {
      return plain;
    }
    double wanted = Math.max(ETA, plain + CORRECTION_GAIN);
    if (search.correctUntil(1, () -> ratio(predicted, noise) >= wanted)) {
      return ratio(predicted, noise);
    }
    if ((plain < ETA && interval == null) || !search.tryWhole(d)) {
      return plain;
    }
    return interval == null ? plain : flexibleRatio(interval, plain, noise);
  }

  private double ratio(double predicted, double noise) {
    return (state.reduction(steering.penalty()) + noise + Double.MIN_NORMAL) / predicted;
  }

  /**
   * The test of the flexible-penalty paper's section 5, on an interval whose upper end is the
   * steered parameter: returns the better of the ratios at its two ends.
   */
  private double flexibleRatio(PenaltyInterval range, double atUpper, double noise) {
    double lower = Math.min(range.lower(), steering.penalty());
    double atLower = state.reduction(lower) / (Math.abs(range.slope()) + noise);
    return atLower > atUpper ? Math.max(atUpper, Math.min(atLower, NEUTRAL)) : atUpper;
  }
}
