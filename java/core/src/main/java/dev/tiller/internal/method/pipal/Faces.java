package dev.tiller.internal.method.pipal;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * The constraints in the form of (1.5): each finite side of a row is a face {@code c + r - s = 0}
 * with positive slacks r and s and a multiplier in (floor, 1). An inequality has floor 0 and costs
 * s. An equality is one face with floor -1 that costs r + s (section 4.1.4).
 */
final class Faces {
  /** No multiplier comes closer than this to an end of its interval. */
  private static final double LEAST_ROOM = 1e-40;

  final int count;

  /** The row of each face; the two faces of a range are neighbours. */
  final int[] row;

  /** 1 for an upper side or an equality, -1 for a lower side. */
  final double[] sign;

  final double[] floor;
  final double[] r;
  final double[] s;
  final double[] lambda;

  // The distances of lambda from its ends are kept apart: a subtraction would lose them.
  final double[] above;
  final double[] below;

  private final double[] bound;
  private final double[] trialR;
  private final double[] trialS;

  Faces(Box rows) {
    int faces = 0;
    for (int i = 0; i < rows.size(); i++) {
      faces += (Double.isFinite(rows.upper[i]) ? 1 : 0) + (hasLowerFace(rows, i) ? 1 : 0);
    }
    count = faces;
    row = new int[count];
    sign = new double[count];
    bound = new double[count];
    floor = new double[count];
    r = new double[count];
    s = new double[count];
    trialR = new double[count];
    trialS = new double[count];
    lambda = new double[count];
    above = new double[count];
    below = new double[count];
    int k = 0;
    for (int i = 0; i < rows.size(); i++) {
      if (Double.isFinite(rows.upper[i])) {
        floor[k] = rows.isEquality(i) ? -1 : 0;
        define(k++, i, 1, rows.upper[i]);
      }
      if (hasLowerFace(rows, i)) {
        define(k++, i, -1, rows.lower[i]);
      }
    }
  }

  private static boolean hasLowerFace(Box rows, int i) {
    return Double.isFinite(rows.lower[i]) && !rows.isEquality(i);
  }

  private void define(int k, int i, double direction, double limit) {
    row[k] = i;
    sign[k] = direction;
    bound[k] = limit;
  }

  /** Returns the c of a face, which is positive where the face is violated. */
  double value(int k, double[] constraints) {
    return sign[k] * (constraints[row[k]] - bound[k]);
  }

  void setMultiplier(int k, double value) {
    lambda[k] = value;
    above[k] = value - floor[k];
    below[k] = 1 - value;
  }

  /** The slack reset. */
  void reset(double[] constraints, double mu) {
    reset(constraints, mu, r, s);
  }

  /** (3.4) and (4.6), rearranged so that the smaller slack suffers no cancellation. */
  private void reset(double[] constraints, double mu, double[] first, double[] second) {
    for (int k = 0; k < count; k++) {
      double h = floor[k] == 0 ? mu : mu / 2;
      double half = value(k, constraints) / 2;
      double size = Math.abs(half);
      double p = size + (size > 1e100 ? size : Math.sqrt(half * half + h * h));
      double small = h + h * h / p;
      first[k] = half > 0 ? small : h + p;
      second[k] = half > 0 ? h + p : small;
    }
  }

  /** Writes each row's weight in the gradient of the merit function, with slacks reset at mu. */
  void meritWeights(double[] constraints, double mu, double[] weights) {
    reset(constraints, mu, trialR, trialS);
    Arrays.fill(weights, 0);
    for (int k = 0; k < count; k++) {
      double weight =
          floor[k] == 0
              ? mu / trialR[k]
              : value(k, constraints) / (trialR[k] + trialS[k]); // mu / a - 1, with no cancellation
      weights[row[k]] += sign[k] * weight;
    }
  }

  /**
   * Resets the slacks of a trial point, and returns the change in their part of the merit function;
   * infinity if they break the fraction-to-the-boundary rule (3.9).
   */
  double trialChange(double[] constraints, double mu, double leastShare) {
    reset(constraints, mu, trialR, trialS);
    double cost = 0;
    for (int k = 0; k < count; k++) {
      if (trialR[k] < leastShare * Math.min(1, r[k])
          || trialS[k] < leastShare * Math.min(1, s[k])) {
        return Double.POSITIVE_INFINITY;
      }
      cost += trialS[k] - s[k] - floor[k] * (trialR[k] - r[k]);
    }
    return cost - mu * (Sides.sumOfLogRatios(trialR, r) + Sides.sumOfLogRatios(trialS, s));
  }

  /** (3.12): the longest step that leaves each multiplier a share of its room. */
  double dualLimit(double[] step, double fraction) {
    return Math.min(Sides.limit(above, 1, step, fraction), Sides.limit(below, -1, step, fraction));
  }

  /** (3.13). */
  void stepMultipliers(double length, double[] step) {
    for (int k = 0; k < count; k++) {
      lambda[k] += length * step[k];
      above[k] = Math.max(LEAST_ROOM, above[k] + length * step[k]);
      below[k] = Math.max(LEAST_ROOM, below[k] - length * step[k]);
      if (floor[k] == 0 && above[k] < below[k]) {
        lambda[k] = above[k];
      }
    }
  }

  /** Writes each row's multiplier, the sum over its faces. */
  void rowMultipliers(double[] result) {
    Arrays.fill(result, 0);
    for (int k = 0; k < count; k++) {
      result[row[k]] += sign[k] * lambda[k];
    }
  }

  /** Returns the largest error in the complementarity conditions (2.2b) and (2.2c). */
  double centralityError(double mu) {
    double error = 0;
    for (int k = 0; k < count; k++) {
      double first = Math.abs(r[k] * above[k] - mu);
      double second = Math.abs(s[k] * below[k] - mu);
      error = Math.max(error, Math.max(first, second));
    }
    return error;
  }

  /** Returns the largest slack that carries a cost. */
  double largestExcess() {
    double largest = 0;
    for (int k = 0; k < count; k++) {
      largest = Math.max(largest, Math.max(s[k], -floor[k] * r[k]));
    }
    return largest;
  }

  /** Returns the largest multiplier in size. */
  double largestMultiplier() {
    return Vectors.maxNorm(lambda);
  }
}
