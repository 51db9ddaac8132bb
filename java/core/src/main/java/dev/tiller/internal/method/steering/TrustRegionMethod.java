package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.flexible.PenaltyInterval;
import dev.tiller.internal.method.steering.PenaltySteering.Finding;
import dev.tiller.internal.part.elastic.Solution;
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

  private static final double ESCAPE_SHRINKAGE = 100;
  private static final double LEAST_RADIUS = 1e-15;
  private static final double GREATEST_RADIUS = 1e30;
  private static final int MOST_REJECTIONS = 60;

  private final Method method;
  private final Search search;
  private final TrustRegionStep steps;
  private final PenaltySteering steering;
  private final Correction correction;
  private final @Nullable PenaltyInterval interval;

  /** Prepares a run of {@link Method#SL1QP} or {@link Method#SLQP}. */
  public TrustRegionMethod(Method method, SparseForm form, Run run) {
    this.method = method;
    search = new Search(form, run);
    steps = method == Method.SLQP ? new SlqpStep(search) : new Sl1qpStep(search);
    steering = new PenaltySteering(search, steps.solver(), PenaltySteering.Rule.TRUST_REGION);
    correction = new Correction(search);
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
    double asked = search.run.options.get(SteeringOptions.RADIUS);
    steps.reset(
        asked > 0 ? asked : (warm && method == Method.SLQP ? SHORT_RADIUS : 1) * search.scale());
  }

  @Override
  public Iterate point() {
    return search.point;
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
    for (int k = 0; k < MOST_REJECTIONS && steps.radius() >= LEAST_RADIUS; k++) {
      if (steps.radius() > GREATEST_RADIUS) {
        steps.reset(GREATEST_RADIUS);
      }
      steering.solve(steps.radius(), 0);
      Outcome end = search.testWith(steps.solver().solution.y);
      if (end != null) {
        return end;
      }
      Finding finding = steering.steer(steps.radius());
      if (finding == Finding.INFEASIBLE) {
        return steering.claim();
      }
      if (finding == Finding.MOVED) {
        steps.reset(search.scale() / ESCAPE_SHRINKAGE);
        return null;
      }
      double penalty = steering.penalty();
      Solution step = steps.complete(penalty);
      end = search.testWith(step.y);
      if (end != null) {
        return end;
      }
      double ratio = attempt(step.d);
      if (interval != null && ratio >= ETA) {
        interval.update(1, search.objectiveChange(), search.violationChange());
      }
      boolean accepted = ratio >= ETA && search.advance(step.y, penalty);
      steps.resize(ratio, accepted);
      if (accepted) {
        double norm = Vectors.maxNorm(step.d);
        double shift = steps.model().shift();
        return search.review(new Step(method, 0, penalty, norm, shift, 1, 1, ' ', search.trials()));
      }
    }
    return search.run.failToStep(true);
  }

  /** Makes the step, corrected if that helps, the trial point, and returns its ratio. */
  private double attempt(double[] d) {
    if (!search.evaluate(d, 1)) {
      return Double.NEGATIVE_INFINITY;
    }
    double noise = search.noise(steering.penalty());
    double predicted = Math.max(0, steps.model().reduction(d)) + noise + Double.MIN_NORMAL;
    if (interval != null) {
      double gain = search.constraints.violation() - search.constraints.violation(d);
      interval.prepare(steps.model().slope(d), steps.model().curvature(d), gain);
    }
    double plain = ratio(predicted, noise);
    if (plain >= WORTH_CORRECTING) {
      return plain;
    }
    double wanted = Math.max(ETA, plain + 0.1);
    if (correction.rescues(d, 1, steps.system(), () -> ratio(predicted, noise) >= wanted)) {
      return ratio(predicted, noise);
    }
    if ((plain < ETA && interval == null) || !search.evaluate(d, 1)) {
      return plain;
    }
    return interval == null ? plain : flexibleRatio(interval, plain, noise);
  }

  private double ratio(double predicted, double noise) {
    return (search.reduction(steering.penalty()) + noise + Double.MIN_NORMAL) / predicted;
  }

  /**
   * The test of the flexible-penalty paper's section 5, on an interval whose upper end is the
   * steered parameter: returns the better of the ratios at its two ends.
   */
  private double flexibleRatio(PenaltyInterval range, double atUpper, double noise) {

    double lower = Math.min(range.lower(), steering.penalty());
    double atLower = search.reduction(lower) / (Math.abs(range.slope()) + noise);
    return atLower > atUpper ? Math.max(atUpper, Math.min(atLower, 0.5)) : atUpper;
  }
}
