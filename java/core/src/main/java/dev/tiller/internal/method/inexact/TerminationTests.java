package dev.tiller.internal.method.inexact;

import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.InexactOptions.StepRule;
import dev.tiller.solve.Options;

/** The acceptance conditions of section 3.3.1, the penalty update, and the tests of Lemma 5.2. */
final class TerminationTests {
  // Table 4.1.
  private static final double TAU = 0.1;
  private static final double INCREMENT = 1e-4;

  /** Theta 2 of Table 5.1. */
  private static final double LEAST_NORMAL_SHARE = 0.75;

  /** The forcing sequence goes no lower. */
  private static final double LEAST_KAPPA = 1e-6;

  private final boolean residualOnly;
  private final boolean forcing;
  private final double greatestKappa;
  private final double epsilon;
  private final double betaFactor;
  private double beta = Double.NaN;
  private double firstError;
  private double kappa;
  private double dualError;
  private double violation;

  TerminationTests(Options options) {
    residualOnly = options.get(InexactOptions.STEP_RULE) == StepRule.RESIDUAL;
    forcing = options.get(InexactOptions.FORCING);
    greatestKappa = options.get(InexactOptions.KAPPA);
    epsilon = options.get(InexactOptions.EPSILON);
    betaFactor = options.get(InexactOptions.BETA);
  }

  /** Takes the norms of {@code g + A'lambda} and of c at a new iterate. */
  void moveTo(double dualError, double violation) {
    this.dualError = dualError;
    this.violation = violation;
    double error = Math.hypot(dualError, violation);
    if (Double.isNaN(beta)) {
      beta = betaFactor * Math.max(dualError / (violation + 1), 1); // (4.4)
      firstError = Math.max(1, error);
    }
    double forced = Math.max(LEAST_KAPPA, Math.sqrt(error / firstError)); // (3.26)
    kappa = forcing ? Math.min(greatestKappa, forced) : greatestKappa;
  }

  /** Returns whether the norm of the whole residual satisfies (3.4). */
  boolean isSmall(double residual) {
    return residual <= kappa * Math.hypot(dualError, violation);
  }

  /** Returns whether a step that satisfies (3.4) is acceptable. */
  boolean accepts(StepMeasures step, double penalty) {
    return residualOnly || passesFirst(step, penalty) || passesSecond(step);
  }

  /** Termination Test I. */
  boolean passesFirst(StepMeasures step, double penalty) {
    double sigma = TAU * (1 - epsilon); // (4.3)
    double r = step.linearResidual();
    double reduction = penalty * (violation - r) - step.modelChange(); // (2.11)
    return reduction >= sigma * penalty * Math.max(violation, r - violation) // (3.3)
        && step.dualResidual() <= Math.max(beta * violation, epsilon * dualError); // (3.5)
  }

  /** Termination Test II. */
  boolean passesSecond(StepMeasures step) {
    return step.linearResidual() <= epsilon * violation // (3.6a)
        && step.dualResidual() <= beta * violation; // (3.6b)
  }

  /**
   * Returns the penalty parameter for a step. Any step that reduces the linearized violation and
   * fails Test I may raise it, since a solve can end with neither test met.
   */
  double penaltyFor(StepMeasures step, double penalty) {
    double reduction = violation - step.linearResidual();
    if (!(reduction > 0) || (!residualOnly && passesFirst(step, penalty))) {
      return penalty;
    }
    double chi = step.modelChange() / ((1 - TAU) * reduction); // (3.7)
    return penalty >= chi ? penalty : chi + INCREMENT;
  }

  /**
   * Returns whether a step is safe whatever the inertia: it curves upwards, or is mostly normal.
   *
   * @param leastCurvature theta 1
   * @param normalSquare the lower bound (5.10) on the squared norm of its normal component
   */
  static boolean isSafe(StepMeasures step, double leastCurvature, double normalSquare) {
    return leastCurvature * (step.squaredLength() - normalSquare) <= step.curvature() // (5.8)
        || LEAST_NORMAL_SHARE * step.squaredLength() <= normalSquare; // (5.9)
  }
}
