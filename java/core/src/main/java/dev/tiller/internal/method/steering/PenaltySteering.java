package dev.tiller.internal.method.steering;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.part.elastic.ElasticSolver;
import dev.tiller.internal.part.elastic.Linearization;
import dev.tiller.internal.part.elastic.Subproblem;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SteeringOptions;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The steering rules, which raise the penalty parameter until a step gains its share of the
 * feasibility within reach: Algorithm 5.1, and Steps 2 to 5 of Algorithm I, which differ from it in
 * their last condition only.
 */
final class PenaltySteering {
  /** The last condition, on the model's reduction. */
  enum Rule {
    /** (2.13), against the LP's gain in feasibility. */
    LINE_SEARCH,
    /** (5.14) and (5.18), against the step's own gain. */
    TRUST_REGION
  }

  /** What the rules made of the current point. */
  enum Finding {
    /** The solver holds a step for the present penalty parameter. */
    STEP,
    /** The point is an infeasible stationary point, and {@link #claim} has its certificate. */
    INFEASIBLE,
    /** The point was a dead end, and the method has gone back to a feasible one. */
    MOVED
  }

  // Section 5 of the steering paper, with its tenfold raises.
  private static final double GROWTH = 10;
  private static final double EPSILON_1 = 0.1;
  private static final double TRUST_REGION_EPSILON_2 = 0.5;

  /** The paper states 0.1, which breaks its own condition of being less than epsilon 1. */
  private static final double LINE_SEARCH_EPSILON_2 = 0.05;

  /** Beyond this, the objective is lost in the error of the penalized violation. */
  private static final double GREATEST_PENALTY = 1e14;

  /** Each return from a dead end takes a hundredfold penalty, and five use up its range. */
  private static final int MOST_ESCAPES = 5;

  /** How far one solve for the classical step may look above the present penalty parameter. */
  private static final double HEADROOM = 1e4;

  /**
   * The share of the violation, over a distance the size of x, below which (2.10) counts as met.
   */
  private static final double STATIONARY = 1e-4;

  // The feasibility step is followed this many times its length, for a fall of this share.
  private static final double FARTHEST = 1e10;
  private static final double CLEAR_FALL = 1e-2;

  private final SqpState state;
  private final Linearization constraints;
  private final ElasticSolver solver;
  private final ElasticSolver feasibility;
  private final Rule rule;
  private final boolean fixed;
  private final boolean published;
  private double penalty;
  private double stepRadius;
  private double leastShift;
  private int escapes;
  private Outcome claim = Outcome.STALLED;

  /** Whether the last step satisfied its linearization, so that the next is likely to. */
  private boolean likelyFeasible;

  PenaltySteering(SqpState state, ElasticSolver solver, Rule rule) {
    this.state = state;
    this.solver = solver;
    this.rule = rule;
    constraints = state.constraints;
    feasibility =
        new ElasticSolver(
            Subproblem.Kind.FEASIBILITY, ElasticSolver.Curvature.FOLLOW, constraints, state.run);
    fixed = state.run.options.get(SteeringOptions.FIXED_PENALTY);
    penalty = state.run.options.get(SteeringOptions.PENALTY);
    published = state.run.options.get(SteeringOptions.AS_PUBLISHED);
    likelyFeasible = mayTryClassicalStep();
  }

  double penalty() {
    return penalty;
  }

  /** Begins at a point, with a parameter above its multipliers if they are useful. */
  void start(Iterate point, boolean warm) {
    state.start(point);
    if (!warm) {
      Arrays.fill(state.point.y, 0);
    } else if (!published) {
      cover(point.y);
    }
  }

  /** Returns the certificate behind {@link Finding#INFEASIBLE}. */
  Outcome claim() {
    return claim;
  }

  private void cover(double[] y) {
    while (canRaise() && penalty < Vectors.maxNorm(y)) {
      penalty *= GROWTH;
    }
  }

  /** Step 1: solves for d(pi) with the present penalty parameter. */
  void solve(double radius, double shift) {
    stepRadius = radius;
    leastShift = shift;
    if (likelyFeasible && !state.metFadingGradient()) {
      // Guideline 1 at the cost of one solve: the classical step, if modest multipliers give it.
      solver.solve(Math.min(GREATEST_PENALTY, HEADROOM * penalty), radius, shift);
      // Multipliers near the top of their range are not unique, and say nothing of the need.
      if (constraints.isSatisfiedBy(solver.solution.d)
          && Vectors.maxNorm(solver.solution.y) <= HEADROOM / GROWTH * penalty) {
        cover(solver.solution.y);
        solver.problem.pose(penalty, radius);
        return;
      }
    }
    solver.solve(penalty, radius, shift);
  }

  /** The later steps, after {@link #solve}, with the radius of the feasibility LP. */
  Finding steer(double radius) {
    double[] d = solver.solution.d;
    double violation = constraints.violation();
    boolean satisfied = constraints.isSatisfiedBy(d);
    likelyFeasible = satisfied && mayTryClassicalStep();
    if (!satisfied) {
      if (!published && isBetterThanItsModel(d)) {
        return Finding.STEP;
      }
      feasibility.problem.update();
      feasibility.solve(1, radius, 0); // (2.8), (5.10)
      double best = gain(feasibility.solution.d);
      if (constraints.isSatisfiedBy(feasibility.solution.d)) {
        raiseUntil(() -> constraints.isSatisfiedBy(d)); // (2.11)
      } else {
        double negligible = STATIONARY * Math.min(1, radius / state.scale()) * violation;
        Finding outcome = best <= negligible ? examineStationaryPoint() : Finding.STEP; // (2.10)
        if (outcome != Finding.STEP) {
          return outcome;
        }
        raiseUntil(() -> gain(d) >= EPSILON_1 * best - gainNoise()); // (2.12), (5.13)
      }
      if (rule == Rule.LINE_SEARCH) {
        raiseUntil(() -> reduces(LINE_SEARCH_EPSILON_2 * best)); // (2.13)
      }
    }
    if (rule == Rule.TRUST_REGION) {
      raiseUntil(() -> reduces(TRUST_REGION_EPSILON_2 * gain(d))); // (5.14), (5.18)
    }
    return Finding.STEP;
  }

  /**
   * Returns whether the violation that the model predicts for a step is not really there. That
   * happens where a constraint's gradient vanishes at its limit, and no finite parameter would do.
   */
  private boolean isBetterThanItsModel(double[] d) {
    if (!state.evaluate(d, 1)) {
      return false;
    }
    return state.violationOfRowsBeyond(solver.solution.rows)
        <= EPSILON_1 * constraints.violation(d);
  }

  /** Returns m(0) - m(d). */
  private double gain(double[] d) {
    return constraints.violation() - constraints.violation(d);
  }

  private double gainNoise() {
    // A gain is a difference of two sums, each with its round-off.
    return 10 * constraints.violationNoise() + 1e-13 * constraints.violation();
  }

  private boolean reduces(double share) {
    return share <= gainNoise() || solver.problem.reduction(solver.solution.d) >= penalty * share;
  }

  private void raiseUntil(BooleanSupplier condition) {
    while (canRaise() && !condition.getAsBoolean()) {
      penalty *= GROWTH;
      solver.solve(penalty, stepRadius, leastShift);
    }
  }

  private boolean mayTryClassicalStep() {
    return canRaise() && !published && constraints.m > 0;
  }

  private boolean canRaise() {
    return !fixed && penalty < GREATEST_PENALTY;
  }

  /** Decides about a stationary point of the violation; {@link Finding#STEP} means to go on. */
  private Finding examineStationaryPoint() {
    Run run = state.run;
    if (violationKeepsFalling()) {
      return Finding.STEP;
    }
    if (!run.judge.hasSeenFeasible()) {
      claim = run.claimInfeasible(state.point, feasibility.solution.y);
      return Outcome.isStuck(claim) ? Finding.STEP : Finding.INFEASIBLE;
    }
    boolean trapped =
        Double.isFinite(run.judge.certificateError(state.point, feasibility.solution.y));
    if (!trapped || fixed || published || escapes++ >= MOST_ESCAPES) {
      return Finding.STEP;
    }
    state.retreat();
    penalty *= canRaise() ? GROWTH * GROWTH : 1;
    return Finding.MOVED;
  }

  /**
   * A gentle slope between nearly parallel constraints shows only far beyond the radius, and only
   * along the linear program's step, which the driver's challenge of a certificate does not have.
   */
  private boolean violationKeepsFalling() {
    double change = 0;
    for (double length = 1; length <= FARTHEST; length *= GROWTH) {
      if (!state.evaluate(feasibility.solution.d, length) || !(state.violationChange() < change)) {
        return false;
      }
      change = state.violationChange();
      if (change < -CLEAR_FALL * constraints.violation()) {
        return true;
      }
    }
    return false;
  }
}
