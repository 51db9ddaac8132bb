package dev.tiller.internal.method.pipal;

import dev.tiller.internal.support.work.Vectors;

/** Algorithm 2: lowers rho and mu as far as the steps that they would give call for. */
final class AdaptiveUpdate {
  // Table 1 and section 4.1.2.
  private static final int RHO_CANDIDATES = 5;
  private static final int MU_CANDIDATES = 5;
  private static final double RHO_CUT = 0.1;
  private static final double MU_CUT = 0.1;
  private static final double EPSILON_1 = 1e-2;
  private static final double EPSILON_2 = 1e-2;
  private static final double EPSILON_3 = 1.01;

  /** A point is nearly stationary for the violation if its error is this share of the violation. */
  private static final double NEARLY_STATIONARY = 0.1;

  private final PenaltyState state;
  private final PenaltySystem system;
  private final double[] mus = new double[MU_CANDIDATES];
  private final double[][] weights;
  private final double[] attainable = new double[MU_CANDIDATES];
  private final double[] quality = new double[MU_CANDIDATES];

  AdaptiveUpdate(PenaltyState state, PenaltySystem system) {
    this.state = state;
    this.system = system;
    weights = new double[MU_CANDIDATES][state.form.m];
  }

  /** Sets the state's parameters, using a step as scratch space. */
  void choose(boolean feasible, double leastRho, double leastMu, PenaltyStep step) {
    for (int c = 0; c < MU_CANDIDATES; c++) { // steps 2 and 3
      mus[c] = c == 0 ? state.mu : Math.min(state.mu, Math.max(leastMu, MU_CUT * mus[c - 1]));
      state.elastic.meritWeights(state.point.constraints, mus[c], weights[c]);
      if (!feasible) {
        system.step(0, mus[c], step);
        attainable[c] = system.feasibilityReduction(mus[c], step);
      }
    }
    double ceiling = feasible ? state.rho : ceiling();
    double rho = state.rho;
    for (int k = 0; k < RHO_CANDIDATES && rho >= leastRho; k++) { // steps 5 and 6
      boolean last = k + 1 == RHO_CANDIDATES || RHO_CUT * rho < leastRho;
      if (rho <= ceiling || last) { // where no candidate meets (3.18), the nearest does
        double best = Double.POSITIVE_INFINITY;
        for (int c = 0; c < MU_CANDIDATES; c++) {
          system.step(rho, mus[c], step);
          boolean admissible = isAdmissible(feasible, rho, c, step);
          quality[c] = admissible ? system.quality(rho, step) : Double.POSITIVE_INFINITY;
          best = Math.min(best, quality[c]);
        }
        for (int c = 0; c < MU_CANDIDATES && Double.isFinite(best); c++) { // step 7
          if (quality[c] <= EPSILON_3 * best) { // (3.21)
            state.setParameters(rho, mus[c]);
            return;
          }
        }
      }
      rho *= RHO_CUT;
    }
  }

  /**
   * The bound (3.18) on rho, imposed only near an infeasible stationary point. Near any solution
   * its right side is about (rho |grad f|)^2, so that imposed everywhere it drives rho to zero.
   */
  private double ceiling() {
    double error = state.error(0, 0);
    return error <= NEARLY_STATIONARY * Math.min(1, state.violation) ? error * error : state.rho;
  }

  private boolean isAdmissible(boolean feasible, double rho, int c, PenaltyStep step) {
    double alpha = step.primalLength;
    double linear =
        -alpha * (Vectors.dot(weights[c], step.dc) + state.sides.slope(mus[c], step.dx)); // (3.15)
    double quadratic =
        linear
            - alpha * rho * Vectors.dot(state.point.gradient, step.dx)
            - alpha * alpha * system.curvature(step) / 2;
    if (feasible) {
      return quadratic > 0; // (3.19)
    }
    return attainable[c] > 0
        && linear >= EPSILON_1 * attainable[c] // (3.16)
        && quadratic >= EPSILON_2 * attainable[c]; // (3.17)
  }
}
