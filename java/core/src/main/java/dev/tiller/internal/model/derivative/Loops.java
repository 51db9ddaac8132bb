package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Operator;

/** The inner loops, each in a method of its own so that it is compiled soon and vectorized. */
final class Loops {
  private Loops() {}

  /** Returns a b, but zero if either is zero: a branch not taken annuls what is undefined in it. */
  static double guarded(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
  }

  static void gather(double[] values, int[] indices, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = values[indices[i]];
    }
  }

  /** Adds the weighted terms {@code from..to} to their sums. */
  static void scatter(
      double sign,
      double[] weights,
      double[] terms,
      int from,
      int to,
      int[] targets,
      double[] sums) {
    if (to - from < 2 || targets[from] != targets[to - 1]) {
      for (int i = from; i < to; i++) {
        sums[targets[i]] += sign * weights[i] * terms[i];
      }
      return;
    }
    // Most terms then share a target, and in a register its additions do not wait for memory.
    int common = targets[from];
    double sum = sums[common];
    for (int i = from; i < to; i++) {
      double term = sign * weights[i] * terms[i];
      if (targets[i] == common) {
        sum += term;
      } else {
        sums[targets[i]] += term;
      }
    }
    sums[common] = sum;
  }

  /** Returns an inner product, in four chains so that no addition waits for the last. */
  static double dot(double[] a, double[] b, int length) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i < length - 3; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < length; i++) {
      first += a[i] * b[i];
    }
    return (first + second) + (third + fourth);
  }

  /** Adds weighted terms to their sums, except those of weight zero, which may be NaN. */
  static void scatterWeighted(
      double sign, double[] weights, double[] terms, int length, int[] targets, double[] sums) {
    for (int i = 0; i < length; i++) {
      if (weights[i] != 0) {
        sums[targets[i]] += sign * weights[i] * terms[i];
      }
    }
  }

  /**
   * Adds a multiple of the sparse vector at {@code from..to} to a dense one, with guarded products.
   */
  static void addSparse(
      double factor, int[] columns, double[] values, int from, int to, double[] sums) {
    if (!Double.isFinite(factor)) {
      for (int k = from; k < to; k++) {
        sums[columns[k]] += guarded(factor, values[k]);
      }
    } else if (factor != 0) {
      for (int k = from; k < to; k++) {
        sums[columns[k]] += factor * values[k];
      }
    }
  }

  static void fill(double value, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = value;
    }
  }

  static void add(double[] a, double[] b, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = a[i] + b[i];
    }
  }

  static void subtract(double[] a, double[] b, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = a[i] - b[i];
    }
  }

  static void multiply(double[] a, double[] b, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = a[i] * b[i];
    }
  }

  static void divide(double[] a, double[] b, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = a[i] / b[i];
    }
  }

  static void guardedProduct(double[] a, double[] b, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = guarded(a[i], b[i]);
    }
  }

  static void sqrt(double[] a, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = Math.sqrt(a[i]);
    }
  }

  static void log(double[] a, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = Math.log(a[i]);
    }
  }

  static void exp(double[] a, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = Math.exp(a[i]);
    }
  }

  /** Divides where that is accurate, and calls the far slower {@code pow} elsewhere. */
  static void lowerPower(
      double[] base, double[] exponent, double[] power, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      double magnitude = Math.abs(power[i]);
      boolean normal = magnitude >= Double.MIN_NORMAL && magnitude <= Double.MAX_VALUE;
      out[i] = normal && base[i] != 0 ? power[i] / base[i] : Math.pow(base[i], exponent[i] - 1);
    }
  }

  static void choose(
      double[] condition, double[] ifTrue, double[] ifFalse, double[] out, int length) {
    for (int i = 0; i < length; i++) {
      out[i] = Operator.choose(condition[i], ifTrue[i], ifFalse[i]);
    }
  }

  static void any(Operator operator, double[] a, double[] b, double[] out, int length) {
    boolean unary = operator.arity() == 1;
    for (int i = 0; i < length; i++) {
      out[i] = unary ? operator.apply(a[i]) : operator.apply(a[i], b[i]);
    }
  }
}
