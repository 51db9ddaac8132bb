package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SecondOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Tries to refute a certificate of infeasibility, whichever method gave it. A small gradient of the
 * violation may mean a minimum, or only a gentle slope, as in 1e-7 x = 1, a flat spot, as in x^3 =
 * 1 at 0, or a saddle, as at the centre of a circle.
 */
final class InfeasibilityChallenge {
  /** Other constraints block the way down if they cancel all but this share of the slope. */
  private static final double CANCELLED = 1e-2;

  /** The first step of a walk, relative to the point. Each further step is twice as long. */
  private static final double FIRST_STEP = 1e-2;

  /** Enough doublings to cross twenty decades. */
  private static final int MOST_STEPS = 70;

  /** A walk refutes the certificate if it leaves no more than this share of the violation. */
  private static final double REMAINDER = 0.5;

  /** A row or a bound this near to its limit is at it, as an interior point leaves them. */
  private static final double AT_LIMIT = 1e-6;

  private static final double ON_BOUND = 1e-4;

  /** The unit of a row that may be trapping the iterates grows by this factor. */
  private static final double LIGHTENING = 32;

  /** A row takes part in the certificate from this fraction of the largest weight. */
  private static final double LEAST_WEIGHT = 1e-3;

  private final StandardForm form;
  private final Iterate point;
  private final double[] weights;

  /** Prepares to challenge weights, signed as y, at a point. */
  InfeasibilityChallenge(StandardForm form, Iterate point, double[] weights) {
    this.form = form;
    this.point = point;
    this.weights = new double[form.m];
    Vectors.add(this.weights, 1 / Vectors.maxNorm(weights), weights, this.weights);
  }

  /** Returns a point with much less violation that is reached without going uphill, or null. */
  @Nullable Iterate walkDownhill() {
    double[] violated = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double excess = weights[i] < 0 ? form.rows.lower[i] - value : value - form.rows.upper[i];
      violated[i] = excess > AT_LIMIT ? weights[i] : 0;
    }
    double[] direction = downhill(violated);
    double slope = Vectors.maxNorm(direction);
    if (slope == 0) {
      return leaveFlatSpot();
    }
    boolean blocked = Vectors.maxNorm(downhill(weights)) <= CANCELLED * slope;
    return blocked ? null : walk(direction, violated);
  }

  /** With no slope to follow, tries one direction both ways, and lets every constraint object. */
  private @Nullable Iterate leaveFlatSpot() {
    double[] all = Vectors.filled(form.m, 1);
    double[] ahead = new SplittableRandom(1).doubles(form.n, 0.5, 1).toArray();
    Iterate found = walk(ahead, all);
    return found != null ? found : walk(Arrays.stream(ahead).map(d -> -d).toArray(), all);
  }

  /** Returns a point of less violation if it curves down, or null. */
  @Nullable Iterate leaveSaddle(SparseForm sparse, KktSystem kkt) {
    var test = new SecondOrderTest(sparse, kkt, 0, weights);
    SecondOrderTest.Descent descent =
        test.test(point) == SecondOrder.FAILED ? test.descend(point) : null;
    return descent == null ? null : descent.point();
  }

  /**
   * The sum of the violations has a kink wherever an equality or a product holds, and a curved one
   * can trap the iterates although the way to a feasible point leads across it. Such a trap depends
   * on the weights of the rows, so this returns larger units for the suspects, or null if there is
   * none.
   *
   * @param elsewhere another point, whose Jacobian shows which rows are curved
   */
  @Nullable Point lightenTraps(RowPattern jacobian, Iterate elsewhere, Point units) {
    double[] rows = units.constraints().clone();
    double total = form.rows.totalViolation(point.constraints);
    for (int i = 0; i < form.m; i++) {
      int from = jacobian.start[i];
      int to = jacobian.start[i + 1];
      if ((form.rows.isEquality(i) || form.rows.lower[i] == 0 || form.rows.upper[i] == 0)
          && form.rows.violation(i, point.constraints[i]) < LEAST_WEIGHT * total
          && Math.abs(weights[i]) > LEAST_WEIGHT
          && !Arrays.equals(point.jacobian, from, to, elsewhere.jacobian, from, to)) {
        rows[i] *= LIGHTENING;
      }
    }
    boolean none = Arrays.equals(rows, units.constraints());
    return none ? null : Point.ofValues(units.x(), rows, units.objective());
  }

  /** Returns, as a point, how far each variable would have to go to remove the violation. */
  Iterate reach(SparseForm sparse) {
    Iterate far = form.newIterate();
    double violation = 0;
    for (int i = 0; i < form.m; i++) {
      violation += Math.abs(weights[i]) * form.rows.violation(i, point.constraints[i]);
      for (int p = sparse.jacobian.start[i]; p < sparse.jacobian.start[i + 1]; p++) {
        far.x[sparse.jacobian.column[p]] += Math.abs(weights[i] * point.jacobian[p]);
      }
    }
    for (int j = 0; j < form.n; j++) {
      double width = form.bounds.upper[j] - form.bounds.lower[j];
      far.x[j] = far.x[j] == 0 ? 0 : Math.min(Math.min(width, 1e10), violation / far.x[j]);
    }
    return far;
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
  private @Nullable Iterate walk(double[] direction, double[] rowWeights) {
    double first = violation(point, rowWeights);
    double least = first;
    Iterate lowest = form.newIterate();
    Iterate trial = form.newIterate();
    double length = FIRST_STEP * Math.max(1, Vectors.maxNorm(point.x)) / Vectors.maxNorm(direction);
    for (int k = 0; k < MOST_STEPS && least > 0 && Double.isFinite(length); k++, length *= 2) {
      Vectors.add(point.x, length, direction, trial.x);
      form.bounds.pushInside(trial.x, 0);
      double violation = form.evaluate(trial) ? violation(trial, rowWeights) : Double.NaN;
      if (!(violation <= least)) {
        break;
      }
      if (violation < least) {
        least = violation;
        lowest.set(trial);
      }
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
          (before < form.rows.lower[i] - AT_LIMIT && after > form.rows.upper[i])
              || (before > form.rows.upper[i] + AT_LIMIT && after < form.rows.lower[i]);
      sum += crossed ? 0 : Math.abs(rowWeights[i]) * form.rows.violation(i, after);
    }
    return sum;
  }
}
