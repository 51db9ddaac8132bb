package dev.tiller.internal.run;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Tries to refute a certificate of infeasibility by evaluations. A small gradient of the violation
 * may mean a minimum, or only a gentle slope, as in 1e-7 x = 1, or a flat spot, as in x^3 = 1 at 0.
 * Walking downhill tells them apart.
 */
final class CertificateProbe {
  /** Other constraints block the way down if they cancel all but this share of the slope. */
  private static final double CANCELLED = 1e-2;

  /** The first step, relative to the point. */
  private static final double FIRST_STEP = 1e-2;

  private static final double VIOLATED = 1e-6;
  private static final double ON_BOUND = 1e-4;
  private static final double GROWTH = 2;
  private static final int MOST_STEPS = 70;

  /** A walk refutes the certificate if it leaves no more than this share of the violation. */
  private static final double REMAINDER = 0.5;

  private final StandardForm form;
  private final Iterate point;
  private final double[] weights;

  /** Prepares to probe weights, scaled and signed as y, at a point. */
  CertificateProbe(StandardForm form, Iterate point, double[] weights) {
    this.form = form;
    this.point = point;
    this.weights = weights;
  }

  /** Returns a point with much less violation that is reached without going uphill, or null. */
  double @Nullable [] refute() {
    double[] violated = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double excess = weights[i] < 0 ? form.rows.lower[i] - value : value - form.rows.upper[i];
      violated[i] = excess > VIOLATED * form.rowScale[i] ? weights[i] : 0;
    }
    double[] direction = downhill(violated);
    double slope = Vectors.maxNorm(direction);
    if (slope == 0) {
      return leaveFlatSpot();
    }
    return Vectors.maxNorm(downhill(weights)) > CANCELLED * slope
        ? walk(direction, violated)
        : null;
  }

  /** With no slope to follow, tries one direction both ways, and lets every constraint object. */
  private double @Nullable [] leaveFlatSpot() {
    double[] all = new double[form.m];
    Arrays.fill(all, 1);
    var random = new SplittableRandom(1);
    double[] ahead = new double[form.n];
    double[] behind = new double[form.n];
    for (int j = 0; j < form.n; j++) {
      ahead[j] = random.nextDouble(0.5, 1);
      behind[j] = -ahead[j];
    }
    double[] found = walk(ahead, all);
    return found != null ? found : walk(behind, all);
  }

  /** Returns the steepest descent of y'c, without the entries that a bound blocks. */
  private double[] downhill(double[] y) {
    double[] direction = new double[form.n];
    form.transposeTimes(point, y, direction);
    for (int j = 0; j < form.n; j++) {
      double x = point.x[j];
      double room = direction[j] > 0 ? x - form.bounds.lower[j] : form.bounds.upper[j] - x;
      direction[j] = room > ON_BOUND ? -direction[j] : 0;
    }
    return direction;
  }

  /** Takes ever longer steps, projected on the bounds, until the weighted violation rises. */
  private double @Nullable [] walk(double[] direction, double[] rowWeights) {
    double first = violation(point, rowWeights);
    double least = first;
    double[] lowest = point.x;
    Iterate trial = form.newIterate();
    double length = FIRST_STEP * Math.max(1, Vectors.maxNorm(point.x)) / Vectors.maxNorm(direction);
    for (int k = 0; k < MOST_STEPS && least > 0 && Double.isFinite(length); k++) {
      Vectors.add(point.x, length, direction, trial.x);
      form.bounds.pushInside(trial.x, 0);
      double violation = form.evaluate(trial) ? violation(trial, rowWeights) : Double.NaN;
      if (!(violation <= least)) {
        break;
      }
      if (violation < least) {
        least = violation;
        lowest = trial.x.clone();
      }
      length *= GROWTH;
    }
    return least < REMAINDER * first ? lowest : null;
  }

  /** A step that carries a constraint right across its range has passed a point where it holds. */
  private double violation(Iterate at, double[] rowWeights) {
    double sum = 0;
    for (int i = 0; i < form.m; i++) {
      double before = point.constraints[i];
      double after = at.constraints[i];
      boolean crossed =
          (before < form.rows.lower[i] - VIOLATED && after > form.rows.upper[i])
              || (before > form.rows.upper[i] + VIOLATED && after < form.rows.lower[i]);
      sum += crossed ? 0 : Math.abs(rowWeights[i]) * form.rows.violation(i, after);
    }
    return sum;
  }
}
