package dev.tiller.internal.form;

import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.LinearOperator;
import java.util.Locale;
import java.util.SplittableRandom;

/** Tests a user's operator against its transpose: {@code w'(A v) = v'(A'w)} for random v and w. */
final class OperatorCheck {
  /** Loose enough for products by finite differences. */
  private static final double TOLERANCE = 1e-5;

  private final SplittableRandom random = new SplittableRandom(1);

  /** Returns a random vector. */
  double[] sample(int size) {
    return random.doubles(size, -1, 1).toArray();
  }

  /**
   * Throws if the two products disagree. One that is not finite passes, to be reported where the
   * method meets it.
   */
  void requireAdjoint(
      String complaint, LinearOperator forward, int columns, LinearOperator transpose, int rows) {
    double[] v = sample(columns);
    double[] w = sample(rows);
    double[] left = weightedProduct(forward, v, w);
    double[] right = weightedProduct(transpose, w, v);
    double leftSum = sum(left);
    double rightSum = sum(right);
    double size = Math.sqrt(Vectors.dot(left, left) + Vectors.dot(right, right));
    if (Math.abs(leftSum - rightSum) > TOLERANCE * size) {
      throw new InvalidProblemException(
          String.format(
              Locale.ROOT,
              "%s: for random v and w, w'(A v) is %.9g but v'(A'w) is %.9g",
              complaint,
              leftSum,
              rightSum));
    }
  }

  private static double[] weightedProduct(LinearOperator operator, double[] x, double[] weights) {
    double[] terms = new double[weights.length];
    operator.apply(x, terms);
    for (int k = 0; k < terms.length; k++) {
      terms[k] = weights[k] * terms[k];
    }
    return terms;
  }

  private static double sum(double[] terms) {
    double sum = 0;
    for (double term : terms) {
      sum += term;
    }
    return sum;
  }
}
