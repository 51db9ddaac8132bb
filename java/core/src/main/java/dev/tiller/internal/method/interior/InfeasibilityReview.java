package dev.tiller.internal.method.interior;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SecondOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Looks for reasons why a stationary point of the violation is poor evidence of infeasibility. */
final class InfeasibilityReview {
  private static final int MOST_ESCAPES = 10;

  /** The factor on a constraint that may be trapping the iterates. */
  private static final double LIGHTENING = 0x1p-5;

  /** A constraint takes part in the certificate from this fraction of the largest weight. */
  private static final double LEAST_WEIGHT = 1e-3;

  private static final double SATISFIED = 1e-6;

  private final SparseForm form;
  private final KktSystem kkt;
  private int escapes;
  private boolean lightened;

  InfeasibilityReview(SparseForm form, KktSystem kkt) {
    this.form = form;
    this.kkt = kkt;
  }

  /** Returns a point of less violation if it curves down, as at the centre of a circle. */
  @Nullable Iterate leaveSaddle(Iterate point) {
    if (escapes++ >= MOST_ESCAPES) {
      return null;
    }
    double[] weights = new double[form.m];
    Vectors.add(weights, 1 / Vectors.maxNorm(point.y), point.y, weights);
    var test = new SecondOrderTest(form, kkt, 0, weights);
    SecondOrderTest.Descent descent =
        test.test(point) == SecondOrder.FAILED ? test.descend(point) : null;
    return descent == null ? null : descent.point();
  }

  /**
   * The sum of the violations has a kink wherever an equality holds, and a curved one can trap the
   * iterates although the way to a feasible point leads across it. Such a trap depends on the
   * weights of the constraints, so this rescales the suspects, once.
   *
   * @param elsewhere another point, whose Jacobian shows which constraints are curved
   * @return whether anything was rescaled
   */
  boolean lightenTraps(Iterate point, Iterate elsewhere) {
    if (lightened) {
      return false;
    }
    double largest = Vectors.maxNorm(point.y);
    double[] factors = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      int from = form.jacobian.start[i];
      int to = form.jacobian.start[i + 1];
      boolean suspect =
          form.rows.isEquality(i)
              && form.rows.violation(i, point.constraints[i]) < SATISFIED
              && Math.abs(point.y[i]) > LEAST_WEIGHT * largest
              && !Arrays.equals(point.jacobian, from, to, elsewhere.jacobian, from, to);
      factors[i] = suspect ? LIGHTENING : 1;
      lightened |= suspect;
    }
    if (lightened) {
      form.rescale(point, 1, factors);
    }
    return lightened;
  }
}
