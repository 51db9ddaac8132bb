package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions.BarrierRule;
import java.util.Arrays;

/**
 * Chooses the barrier parameter. The monotone rule is Fiacco and McCormick's. The adaptive rule is
 * Mehrotra's predictor and corrector, kept only while the error keeps falling; when it does not,
 * the monotone rule takes over until the error is lower again.
 */
final class BarrierUpdate {
  // The adaptive rule need only beat the worst of a few earlier errors: its steps are not monotone.
  private static final int MEMORY = 6;
  private static final double PROGRESS = 0.9999;

  /** It resumes early after a whole step that leaves this share of the worst earlier error. */
  private static final double RECOVERED = 0.5;

  /** The monotone rule takes over at this fraction of the mean product. */
  private static final double RESUME = 0.8;

  // The range of mu over the mean product; the top serves a predictor that is blocked at once.
  private static final double LEAST_SIGMA = 1e-4;
  private static final double GREATEST_SIGMA = 10;
  private static final double BLOCKED = 1e-2;

  /** Mu never exceeds its first value, or the first mean product, by more than this factor. */
  private static final double GREATEST_RISE = 1e3;

  /** A barrier problem that is begun near the central path takes fewer steps than this. */
  private static final int DRIFT_WINDOW = 8;

  /** Mu is raised until the duality gap is this share of the objective's drift. */
  private static final double DRIFT_SHARE = 0.1;

  /** Steps shorter than this on average are too short to extrapolate from. */
  private static final double LEAST_PACE = 1e-3;

  // A smaller raise would not free the steps; convergence needs the raises to be finite.
  private static final double LEAST_RAISE = 3;
  private static final int MOST_RAISES = 10;

  private final BarrierState state;
  private final Run run;
  private final double[] offsets;
  private final double[] recentErrors = new double[MEMORY];
  private boolean adaptive;
  private boolean probing;
  private boolean tookWholeStep;
  private int recorded;
  private double mu;
  private double first;
  private double greatest;
  private int held;
  private double heldObjective;
  private double travelled;
  private int raises;

  BarrierUpdate(BarrierState state, Run run, BarrierRule rule) {
    this.state = state;
    this.run = run;
    adaptive = rule == BarrierRule.ADAPTIVE && state.sides.count > 0;
    offsets = state.form.vector(adaptive ? state.sides.count : 0);
  }

  void reset(double start) {
    mu = start;
    first = Math.max(first, start);
    greatest = GREATEST_RISE * Math.max(start, state.sides.meanProduct());
    probing = adaptive;
    held = 0;
    Arrays.fill(recentErrors, Double.POSITIVE_INFINITY);
  }

  /** Gives up the adaptive rule from the next reset on. */
  void becomeMonotone() {
    adaptive = false;
  }

  double mu() {
    return mu;
  }

  /** Returns whether the adaptive rule is in force, which gives each step its own mu. */
  boolean isProbing() {
    return probing;
  }

  /** Returns the last corrector's addition to the target of each product. */
  double[] offsets() {
    return offsets;
  }

  /** Takes note of the length of a step. */
  void observe(double length) {
    travelled += length;
    tookWholeStep = length == 1;
  }

  /** Reviews the last step, and returns whether a new barrier problem begins. */
  boolean review() {
    if (state.sides.count == 0) {
      return false;
    }
    double before = mu;
    if (!probing) {
      mu = Centering.nextBarrier(state, run, mu);
      if (mu == before && !hasRecovered()) {
        raiseIfAdrift();
        return mu != before;
      }
    }
    held = 0;
    double error = error();
    boolean progress = error <= PROGRESS * Vectors.maxNorm(recentErrors);
    if (probing && progress) {
      recentErrors[recorded++ % MEMORY] = error;
    } else if (probing) {
      probing = false;
      mu = withinRange(RESUME * state.sides.meanProduct());
    } else if (adaptive && progress) {
      probing = true;
      recentErrors[recorded++ % MEMORY] = error;
    }
    return mu != before;
  }

  private double error() {
    double dual = state.dualError() + state.sides.centralityError(0);
    return dual / state.dualScale() + Vectors.maxNorm(state.residual);
  }

  /** Returns whether the adaptive rule may resume before the barrier problem is solved. */
  private boolean hasRecovered() {
    return adaptive && tookWholeStep && error() < RECOVERED * Vectors.maxNorm(recentErrors);
  }

  /**
   * On the central path the objective is within mu times the number of sides of its optimum. If it
   * keeps moving by far more, mu fell too early and the iterates are creeping along the boundary.
   */
  private void raiseIfAdrift() {
    if (held++ == 0) {
      heldObjective = state.point.objective;
      travelled = 0;
    } else if (held > DRIFT_WINDOW) {
      held = 0;
      // Steps that the boundary cut short reveal only that part of the way still to go.
      double pace = Math.max(LEAST_PACE, travelled / DRIFT_WINDOW);
      double drift = Math.abs(state.point.objective - heldObjective) / pace;
      double fitting = Math.min(first, DRIFT_SHARE * drift / state.sides.count);
      if (fitting > LEAST_RAISE * mu && raises++ < MOST_RAISES) {
        mu = fitting;
      }
    }
  }

  private double withinRange(double candidate) {
    // What is left after the stopping test is polish, which a larger mu would only undo.
    double most = run.judge.hasPassed() ? Math.min(mu, greatest) : greatest;
    return Math.max(
        run.judge.leastBarrier(state.point.objective, state.sides.count),
        Math.min(most, candidate));
  }

  /** Under the adaptive rule, sets mu and the corrector from a predictor step; else is false. */
  boolean probe(NewtonSystem newton, Direction predictor) {
    if (!probing || !newton.predict(predictor)) {
      return false;
    }
    Sides sides = state.sides;
    double primal = predictor.effect.primalLimit(1);
    double dual = predictor.effect.dualLimit(1);
    double reached =
        state.form.passes().sum(sides.count, (from, to) -> aim(predictor, primal, dual, from, to));
    double mean = sides.meanProduct();
    if (!Double.isFinite(reached + mean)) {
      return false;
    }
    double ratio = Math.min(1, reached / (sides.count * mean));
    double sigma = primal < BLOCKED ? GREATEST_SIGMA : Math.max(LEAST_SIGMA, ratio * ratio * ratio);
    mu = withinRange(sigma * mean);
    return true;
  }

  /** Sets some sides' offsets, and returns the sum of their products after the predictor. */
  private double aim(Direction predictor, double primal, double dual, int from, int to) {
    Sides sides = state.sides;
    // A predictor that cannot be taken whole overstates the second-order term.
    double weight = Math.min(primal, dual);
    double reached = 0;
    for (int k = from; k < to; k++) {
      double gapStep = sides.sign[k] * predictor.dv[sides.index[k]];
      reached += (sides.gap[k] + primal * gapStep) * (sides.z[k] + dual * predictor.dz[k]);
      offsets[k] = -weight * gapStep * predictor.dz[k];
    }
    return reached;
  }
}
