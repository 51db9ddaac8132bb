package dev.tiller.internal.driver.sensitivity;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.kkt.KktSystem;

/**
 * Which bounds and constraints hold a solution, numbered with the variables first. Of a limit's gap
 * and its multiplier one is nearly zero, so their ratio, the limit's stiffness, is huge or tiny.
 * But the ratio has the units of a curvature. Where the verdict depends on the unit chosen,
 * Newton's step to exact complementarity decides, which has none: it closes an active limit's gap
 * and leaves the others (Tapia's indicators).
 */
final class ActiveLimits {
  private final int n;
  private final double hessianSize;

  /** Positive at a lower limit. */
  private final double[] multiplier;

  private final double[] gap;
  private final double[] stiffness;
  private final boolean[] active;
  private final boolean[] doubtful;
  private boolean hasDoubts;

  ActiveLimits(SparseForm form, Iterate point, double hessianSize) {
    this.hessianSize = hessianSize;
    n = form.n;
    multiplier = new double[n + form.m];
    gap = new double[multiplier.length];
    stiffness = new double[multiplier.length];
    active = new boolean[multiplier.length];
    doubtful = new boolean[multiplier.length];
    double[] rowTerms = new double[n];
    form.transposeTimes(point, point.y, rowTerms);
    for (int j = 0; j < n; j++) {
      multiplier[j] = point.gradient[j] + rowTerms[j];
      classify(j, form.bounds, j, point.x[j]);
    }
    for (int i = 0; i < form.m; i++) {
      multiplier[n + i] = -point.y[i];
      classify(n + i, form.rows, i, point.constraints[i]);
    }
  }

  /** Compares the stiffness with 1, with the Hessian, and with 1 in units of the limit. */
  private void classify(int k, Box box, int index, double value) {
    double limit = multiplier[k] > 0 ? box.lower[index] : box.upper[index];
    if (box.isEquality(index)) {
      stiffness[k] = Double.POSITIVE_INFINITY;
    } else {
      gap[k] = Math.max(0, multiplier[k] > 0 ? value - limit : limit - value);
      stiffness[k] = multiplier[k] == 0 ? 0 : Math.abs(multiplier[k]) / gap[k];
    }
    active[k] = stiffness[k] > 1;
    doubtful[k] =
        (hessianSize > 0 && (stiffness[k] > hessianSize) != active[k])
            || (limit != 0 && (stiffness[k] * limit * limit > 1) != active[k]);
    hasDoubts |= doubtful[k];
  }

  boolean isActive(int k) {
    return active[k];
  }

  boolean hasDoubts() {
    return hasDoubts;
  }

  /** Decides the doubtful limits with one factorization; if that fails, the first verdicts stay. */
  void settle(KktSystem kkt, double regularization) {
    double[] rightSide = new double[gap.length];
    for (int k = 0; k < gap.length; k++) {
      kkt.diagonal[k] = k < n ? stiffness[k] : 1 / stiffness[k];
      if (k < n) {
        rightSide[k] = -multiplier[k];
      } else if (stiffness[k] > 0) {
        rightSide[k] = -Math.signum(multiplier[k]) * gap[k];
      }
    }
    if (kkt.factor(0, 0).singular()) {
      kkt.factor(regularization * hessianSize, regularization);
    }
    double[] step = new double[gap.length];
    if (!kkt.solve(rightSide, step)) {
      return;
    }
    for (int k = 0; k < gap.length; k++) {
      if (doubtful[k]) { // The shares that the gap and the multiplier lose add up to 1.
        active[k] =
            k < n
                ? -Math.signum(multiplier[k]) * step[k] > gap[k] / 2
                : step[k] / multiplier[k] < 0.5;
      }
    }
  }
}
