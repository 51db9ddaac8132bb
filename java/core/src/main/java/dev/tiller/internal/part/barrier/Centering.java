package dev.tiller.internal.part.barrier;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.internal.verdict.Errors;

/** Puts a point with multipliers near the central path, and says how far down that path to go. */
public final class Centering {
  /** The most that a point is moved from a bound, relative to the bound's size and the width. */
  private static final double GREATEST_PUSH = 1e-2;

  /** A barrier problem is solved when its error is at most this many times mu. */
  private static final double SOLVED = 10;

  // Mu falls linearly at first and then superlinearly, at the rates of Waechter and Biegler.
  private static final double CUT = 0.2;
  private static final double POWER = 1.5;

  // A warm mu is a share of the error, high enough to free a bound and low enough to stay near.
  private static final double WARM_SHARE = 1e-2;
  private static final double LEAST_WARM = 1e-9;
  private static final double MOST_WARM = 1e-3;

  /** A product further above mu than this factor would block the first steps of a warm start. */
  private static final double GREATEST_SPREAD = 1e3;

  /** Below this share of the objective, mu no longer lends curvature to inactive bounds. */
  private static final double NEGLIGIBLE = 1e-6;

  private Centering() {}

  /** Returns whether a barrier parameter is too small to hide negative curvature at a point. */
  public static boolean isNegligible(double mu, StandardForm form, Iterate point) {
    return mu < NEGLIGIBLE * Math.max(form.objectiveFloor(), Math.abs(point.objective));
  }

  /** Returns the first barrier parameter of a warm start with the given errors. */
  public static double warmBarrier(Errors errors) {
    double error = Math.max(errors.violation(), errors.optimality());
    return Math.max(LEAST_WARM, barrierFor(error));
  }

  /** Returns a barrier parameter in proportion to the error of a point near a solution. */
  public static double barrierFor(double error) {
    return Math.min(MOST_WARM, WARM_SHARE * error);
  }

  /** The monotone rule of Fiacco and McCormick: cuts mu for as long as its problem is solved. */
  public static double nextBarrier(BarrierState state, Run run, double mu) {
    double scale = state.dualScale();
    double dual = state.dualError() / scale;
    double primal = Vectors.maxNorm(state.residual);
    double least = run.judge.leastBarrier(state.point.objective, state.sides.count);
    double next = mu;
    while (next > least) {
      double error = Math.max(dual, state.sides.centralityError(next) / scale);
      boolean solved =
          error <= SOLVED * next && primal <= Math.max(SOLVED * next, run.tolerances.target());
      if (!solved) {
        break;
      }
      next = Math.max(least, Math.min(CUT * next, Math.pow(next, POWER)));
    }
    return next;
  }

  /**
   * Moves each entry of v just far enough inside its bounds for its multiplier, which is positive
   * at a lower bound, to give a product of about mu.
   */
  public static void push(Box box, double[] v, double[] multipliers, double mu) {
    double root = Math.sqrt(mu);
    for (int j = 0; j < box.size(); j++) {
      double most = GREATEST_PUSH * (box.upper[j] - box.lower[j]);
      double above = Math.min(most, mu / Math.max(root, multipliers[j]));
      double below = Math.min(most, mu / Math.max(root, -multipliers[j]));
      v[j] = Math.min(box.upper[j] - below, Math.max(box.lower[j] + above, v[j]));
    }
  }

  /** Gives each side of a pushed point its share of the multipliers, and no less than mu asks. */
  public static void assign(Sides sides, double[] multipliers, double mu) {
    for (int k = 0; k < sides.count; k++) {
      double given = sides.sign[k] * multipliers[sides.index[k]];
      double central = mu / sides.gap[k];
      sides.z[k] = Math.max(central, Math.min(given, GREATEST_SPREAD * central));
    }
  }
}
