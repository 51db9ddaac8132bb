package dev.tiller.internal.part.barrier;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.work.Vectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The finite bounds on a vector v as barrier terms. Each side has a positive gap to its bound and a
 * positive multiplier z. The barrier is {@code -mu sum(ln gap)}, plus a faint linear term on
 * entries bounded on one side only, which would otherwise drift away.
 */
public final class Sides extends Pairs {
  /** The linear term per unit of mu: it stops the drift at a gap of its inverse. */
  private static final double DAMPING = 1e-5;

  /** A product gap z is capped at this times mu, or its curvature would freeze the entry. */
  private static final double GREATEST_SPREAD = 1e10;

  /** Below this fraction of its bound, a gap is lost in the subtraction and is tracked instead. */
  private static final double RESOLUTION = 1e-13;

  /** Keeps z over gap finite. */
  private static final double LEAST_GAP = 1e-100;

  /** The entry of v that each side bounds. */
  public final int[] index;

  /** 1 for a lower bound, -1 for an upper. */
  public final double[] sign;

  private final double[] bound;

  /** The sides of entries bounded on one side only come first. */
  private final int loneCount;

  /** Lists the finite bounds of a box. An entry with equal bounds has no sides. */
  public Sides(Box box) {
    super(IntStream.range(0, box.size()).map(j -> sidesOf(box, j)).sum());
    loneCount = (int) IntStream.range(0, box.size()).filter(j -> sidesOf(box, j) == 1).count();
    index = new int[count];
    sign = new double[count];
    bound = new double[count];
    int[] next = {0, 0, loneCount};
    for (int j = 0; j < box.size(); j++) {
      int sides = sidesOf(box, j);
      if (sides > 0 && Double.isFinite(box.lower[j])) {
        define(next[sides]++, j, 1);
      }
      if (sides > 0 && Double.isFinite(box.upper[j])) {
        define(next[sides]++, j, -1);
      }
    }
    setBounds(box);
  }

  static int sidesOf(Box box, int j) {
    int finite = (Double.isFinite(box.lower[j]) ? 1 : 0) + (Double.isFinite(box.upper[j]) ? 1 : 0);
    return box.isEquality(j) ? 0 : finite;
  }

  private void define(int k, int entry, double direction) {
    index[k] = entry;
    sign[k] = direction;
  }

  /** Takes the bounds of another box, which is finite in the same places. */
  public void setBounds(Box box) {
    for (int k = 0; k < count; k++) {
      bound[k] = sign[k] > 0 ? box.lower[index[k]] : box.upper[index[k]];
    }
  }

  /** Measures the gaps of a v that lies within its bounds. */
  public void measure(double[] v) {
    for (int k = 0; k < count; k++) {
      double least = Math.max(RESOLUTION * Math.abs(bound[k]), LEAST_GAP);
      gap[k] = Math.max(sign[k] * (v[index[k]] - bound[k]), least);
    }
  }

  /** Adds the barrier's primal-dual Hessian, z over gap. */
  public void addCurvature(double[] diagonal) {
    for (int k = 0; k < count; k++) {
      diagonal[index[k]] += z[k] / gap[k];
    }
  }

  /** Subtracts the barrier's gradient. */
  public void subtractGradient(double mu, double[] result) {
    for (int k = 0; k < count; k++) {
      result[index[k]] += sign[k] * mu * (1 / gap[k] - (k < loneCount ? DAMPING : 0));
    }
  }

  /** Does the same where offsets, unless null, are added to mu as the targets of the products. */
  public void subtractGradient(double mu, double @Nullable [] offsets, double[] result) {
    if (mu > 0) {
      subtractGradient(mu, result);
    }
    for (int k = 0; offsets != null && k < count; k++) {
      result[index[k]] += sign[k] * offsets[k] / gap[k];
    }
  }

  /** Adds the bounds' term in the gradient of the Lagrangian. */
  public void addMultipliers(double[] result) {
    for (int k = 0; k < count; k++) {
      result[index[k]] -= sign[k] * z[k];
    }
  }

  /** Returns the barrier's derivative along a step. */
  public double slope(double mu, double[] step) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += sign[k] * step[index[k]] * ((k < loneCount ? DAMPING : 0) - 1 / gap[k]);
    }
    return mu * sum;
  }

  /** Writes the Newton step in z that goes with a step in v, for the products' target mu. */
  public void dualStep(double mu, double[] step, double[] dz) {
    for (int k = 0; k < count; k++) {
      dz[k] = (mu - z[k] * sign[k] * step[index[k]]) / gap[k] - z[k];
    }
  }

  /** Does the same where offsets, unless null, are added to mu. */
  public void dualStep(double mu, double @Nullable [] offsets, double[] step, double[] dz) {
    dualStep(mu, step, dz);
    for (int k = 0; offsets != null && k < count; k++) {
      dz[k] += offsets[k] / gap[k];
    }
  }

  /** Returns the longest length up to 1 that uses no more than a fraction of any gap. */
  public double primalLimit(double[] step, double fraction) {
    double length = 1 / fraction;
    for (int k = 0; k < count; k++) {
      double fall = -sign[k] * step[index[k]];
      if (length * fall > gap[k]) {
        length = gap[k] / fall;
      }
    }
    return length == 1 / fraction ? 1 : fraction * length;
  }

  /**
   * Measures the gaps of a trial point reached by {@code length step}, and undoes any round-off
   * that carried it past a bound.
   */
  public void measureTrial(double[] trial, double length, double[] step) {
    for (int k = 0; k < count; k++) {
      int j = index[k];
      double distance = sign[k] * (trial[j] - bound[k]);
      if (distance > RESOLUTION * Math.abs(bound[k])) {
        trialGap[k] = distance;
      } else {
        trialGap[k] =
            Math.max(gap[k] + length * sign[k] * step[j], Math.max(Math.ulp(gap[k]), LEAST_GAP));
        if (distance < 0) {
          trial[j] = bound[k];
        }
      }
    }
  }

  /** Returns the barrier at the trial point less the barrier at the current one. */
  public double trialChange(double mu) {
    double drift = 0;
    for (int k = 0; k < loneCount; k++) {
      drift += trialGap[k] - gap[k];
    }
    return mu * (DAMPING * drift - trialLogChange());
  }

  /** Makes the trial gaps current, steps the multipliers, and caps their products. */
  public void accept(double dualLength, double[] dz, double mu) {
    Vectors.copy(trialGap, gap);
    for (int k = 0; k < count; k++) {
      z[k] += dualLength * dz[k];
      if (z[k] * gap[k] > GREATEST_SPREAD * mu) {
        z[k] = GREATEST_SPREAD * mu / gap[k];
      }
    }
  }
}
