package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * The complementary pairs of a subproblem, and their elimination from a Newton system.
 *
 * <p>Variable j has pairs 2j and 2j + 1: its distance to each limit, with that limit's multiplier.
 * A row has one side for each finite limit, or one in all if it is an equality. A side reads {@code
 * sign (A d - limit) = excess - room}, and its multiplier lies between 0 (minus the penalty for an
 * equality) and the penalty. Its two pairs are the room with the multiplier's distance from its
 * floor, and the excess with its distance from the penalty.
 */
final class Complementarity {
  final int size;
  final double[] primal;
  final double[] dual;
  final double[] primalStep;
  final double[] dualStep;

  /** The change wanted in each product. */
  final double[] target;

  private final Subproblem problem;
  private final int n;
  private final int m;

  /** Row i has the sides from {@code firstSide[i]} up to {@code firstSide[i + 1]}. */
  private final int[] firstSide;

  private final double[] sign;
  private final double[] offset;

  Complementarity(Subproblem problem) {
    this.problem = problem;
    n = problem.n;
    m = problem.m;
    Box rows = problem.constraints.form.rows;
    firstSide = new int[m + 1];
    double[] signs = new double[2 * m];
    int sides = 0;
    for (int i = 0; i < m; i++) {
      if (Double.isFinite(rows.upper[i])) {
        signs[sides++] = 1;
      }
      if (Double.isFinite(rows.lower[i]) && !rows.isEquality(i)) {
        signs[sides++] = -1;
      }
      firstSide[i + 1] = sides;
    }
    sign = Arrays.copyOf(signs, sides);
    offset = new double[sides];
    size = 2 * (n + sides);
    primal = new double[size];
    dual = new double[size];
    primalStep = new double[size];
    dualStep = new double[size];
    target = new double[size];
  }

  /** Gives every pair the product mu at a step inside the box, and writes the multipliers. */
  void centre(double[] d, double[] image, double mu, double[] y) {
    for (int j = 0; j < n; j++) {
      primal[2 * j] = d[j] - problem.box.lower[j];
      primal[2 * j + 1] = problem.box.upper[j] - d[j];
    }
    for (int i = 0; i < m; i++) {
      double half = mu / (isEquality(i) ? 2 * problem.penalty : problem.penalty);
      for (int side = firstSide[i]; side < firstSide[i + 1]; side++) {
        double beyond = beyond(i, side, image);
        double root = Math.hypot(beyond / 2, half) + Math.abs(beyond) / 2;
        double small = half + half * (half / root);
        primal[room(side)] = beyond > 0 ? small : half + root;
        primal[room(side) + 1] = beyond > 0 ? half + root : small;
      }
    }
    for (int k = 0; k < size; k++) {
      dual[k] = mu / primal[k];
    }
    for (int i = 0; i < m; i++) {
      y[i] = 0;
      for (int side = firstSide[i]; side < firstSide[i + 1]; side++) {
        int k = room(side);
        y[i] += isEquality(i) ? (dual[k] - dual[k + 1]) / 2 : sign[side] * dual[k];
      }
    }
  }

  /** Returns the sum of the products. */
  double gap() {
    return Vectors.dot(primal, dual);
  }

  /** Subtracts the box's multipliers from the gradient of the Lagrangian. */
  void addBoxMultipliers(double[] gradient) {
    for (int j = 0; j < n; j++) {
      gradient[j] += dual[2 * j + 1] - dual[2 * j];
    }
  }

  /** Writes the diagonals that the pairs leave in the Newton matrix. */
  void diagonals(double[] diagonal) {
    for (int j = 0; j < n; j++) {
      diagonal[j] = dual[2 * j] / primal[2 * j] + dual[2 * j + 1] / primal[2 * j + 1];
    }
    for (int i = 0; i < m; i++) {
      double stiffness = 0;
      for (int side = firstSide[i]; side < firstSide[i + 1]; side++) {
        stiffness += 1 / softness(side);
      }
      diagonal[n + i] = 1 / stiffness;
    }
  }

  /** Writes the right side of the Newton system for the present targets. */
  void rightSide(double[] dualResidual, double[] image, double[] diagonal, double[] result) {
    for (int j = 0; j < n; j++) {
      int k = 2 * j;
      result[j] = target[k] / primal[k] - target[k + 1] / primal[k + 1] - dualResidual[j];
    }
    for (int i = 0; i < m; i++) {
      double sum = 0;
      for (int side = firstSide[i]; side < firstSide[i + 1]; side++) {
        int k = room(side);
        double residual = beyond(i, side, image) - primal[k + 1] + primal[k];
        offset[side] = target[k + 1] / dual[k + 1] - target[k] / dual[k] - residual;
        sum += sign[side] * offset[side] / softness(side);
      }
      result[n + i] = diagonal[n + i] * sum;
    }
  }

  /** Recovers the pairs' steps from the steps in d and y, and from the image of the first. */
  void expand(double[] step, double[] stepImage) {
    for (int k = 0; k < 2 * n; k++) {
      primalStep[k] = k % 2 == 0 ? step[k / 2] : -step[k / 2];
      dualStep[k] = (target[k] - dual[k] * primalStep[k]) / primal[k];
    }
    for (int i = 0; i < m; i++) {
      int stiff = firstSide[i];
      double rest = step[n + i];
      if (firstSide[i + 1] - stiff == 2) {
        // Dividing by the stiffer side's softness would magnify round-off, so it takes the rest.
        int soft = softness(stiff) > softness(stiff + 1) ? stiff++ : stiff + 1;
        double change = (sign[soft] * stepImage[i] - offset[soft]) / softness(soft);
        expandSide(soft, change);
        rest -= sign[soft] * change;
      }
      expandSide(stiff, sign[stiff] * rest);
    }
  }

  private void expandSide(int side, double multiplierChange) {
    for (int k = room(side); k <= room(side) + 1; k++) {
      dualStep[k] = k == room(side) ? multiplierChange : -multiplierChange;
      primalStep[k] = (target[k] - primal[k] * dualStep[k]) / dual[k];
    }
  }

  /**
   * Writes the working set that the last step points to, by which half of each pair falls faster.
   */
  void predict(Solution solution) {
    for (int j = 0; j < n; j++) {
      boolean lower = primal[2 * j] < primal[2 * j + 1];
      Activity held = lower ? Activity.LOWER : Activity.UPPER;
      solution.variables[j] = vanishes(lower ? 2 * j : 2 * j + 1) ? held : Activity.INSIDE;
    }
    for (int i = 0; i < m; i++) {
      int side = firstSide[i];
      if (firstSide[i + 1] - side == 2 && primal[room(side + 1)] < primal[room(side)]) {
        side++;
      }
      int k = room(side);
      boolean upper = sign[side] > 0;
      if (primal[k + 1] > primal[k] && !vanishes(k + 1)) {
        solution.rows[i] = upper ? Activity.ABOVE : Activity.BELOW;
      } else if (primal[k] >= primal[k + 1] && !vanishes(k)) {
        solution.rows[i] = isEquality(i) ? Activity.BELOW : Activity.INSIDE;
      } else {
        solution.rows[i] = upper && !isEquality(i) ? Activity.UPPER : Activity.LOWER;
      }
    }
  }

  private boolean vanishes(int k) {
    return primalStep[k] / primal[k] < dualStep[k] / dual[k];
  }

  private int room(int side) {
    return 2 * (n + side);
  }

  /** Returns how far a side's row gives way for a unit change in its multiplier. */
  private double softness(int side) {
    int k = room(side);
    return primal[k] / dual[k] + primal[k + 1] / dual[k + 1];
  }

  private double beyond(int i, int side, double[] image) {
    Box rows = problem.constraints.rows;
    return sign[side] > 0 ? image[i] - rows.upper[i] : rows.lower[i] - image[i];
  }

  private boolean isEquality(int i) {
    return problem.constraints.form.rows.isEquality(i);
  }
}
