package dev.tiller.internal.support.work;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** Small operations on arrays. A NaN entry makes every norm NaN. */
public final class Vectors {
  private Vectors() {}

  /** Returns the max-norm. */
  public static double maxNorm(double[] x) {
    return maxNorm(x, 0, x.length);
  }

  /** Returns the max-norm of the entries from {@code from} up to {@code to}. */
  public static double maxNorm(double[] x, int from, int to) {
    double largest = 0;
    for (int k = from; k < to; k++) {
      double size = Math.abs(x[k]);
      if (!(size <= largest)) {
        if (Double.isNaN(size)) {
          return size;
        }
        largest = size;
      }
    }
    return largest;
  }

  /** Returns the largest entry of a step relative to the entry of x that it moves. */
  public static double relativeSize(double[] step, double[] x) {
    double largest = 0;
    for (int k = 0; k < x.length; k++) {
      double scale = 1e-3 + Math.abs(x[k]);
      if (Math.abs(step[k]) > largest * scale) {
        largest = Math.abs(step[k]) / scale;
      }
    }
    return largest;
  }

  /** Returns the inner product over the length of x; y may be longer. */
  public static double dot(double[] x, double[] y) {
    return dot(x, y, 0, x.length);
  }

  /** Returns the inner product of the entries from {@code from} up to {@code to}. */
  public static double dot(double[] x, double[] y, int from, int to) {
    // Separate sums, so that no addition waits for the one before.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int k = from;
    for (; k < to - 3; k += 4) {
      first += x[k] * y[k];
      second += x[k + 1] * y[k + 1];
      third += x[k + 2] * y[k + 2];
      fourth += x[k + 3] * y[k + 3];
    }
    for (; k < to; k++) {
      first += x[k] * y[k];
    }
    return (first + second) + (third + fourth);
  }

  /** Sets {@code result = x + factor y} over the length of the result. */
  public static void add(double[] x, double factor, double[] y, double[] result) {
    for (int k = 0; k < result.length; k++) {
      result[k] = x[k] + factor * y[k];
    }
  }

  /** Multiplies every entry by a factor. */
  public static void scale(double[] x, double factor) {
    for (int k = 0; k < x.length && factor != 1; k++) {
      x[k] *= factor;
    }
  }

  /** Copies as much of the source as the target holds. */
  public static void copy(double[] source, double[] target) {
    System.arraycopy(source, 0, target, 0, target.length);
  }

  /** Returns the index of the first entry that is NaN or infinite, or -1. */
  public static int firstNotFinite(double[] x) {
    return firstNotFinite(x, x.length);
  }

  /** Returns the same among the first entries. */
  public static int firstNotFinite(double[] x, int length) {
    int k = 0;
    // A sum of eight tells of all of them with one test, unless it overflows.
    while (k < length - 7
        && Math.abs(
                ((x[k] + x[k + 1]) + (x[k + 2] + x[k + 3]))
                    + ((x[k + 4] + x[k + 5]) + (x[k + 6] + x[k + 7])))
            <= Double.MAX_VALUE) {
      k += 8;
    }
    for (; k < length; k++) {
      if (!Double.isFinite(x[k])) {
        return k;
      }
    }
    return -1;
  }

  /** Returns whether every entry is 1. */
  public static boolean areOnes(double[] x) {
    for (double value : x) {
      if (value != 1) {
        return false;
      }
    }
    return true;
  }

  /** Returns a new array that holds one value throughout. */
  public static double[] filled(int size, double value) {
    double[] values = new double[size];
    Arrays.fill(values, value);
    return values;
  }

  /** Returns the numbers below {@code size} that pass a test, in order. */
  public static int[] indices(int size, IntPredicate wanted) {
    int first = 0;
    while (first < size && !wanted.test(first)) {
      first++;
    }
    int[] found = new int[size - first];
    int count = 0;
    for (int k = first; k < size; k++) {
      if (k == first || wanted.test(k)) {
        found[count++] = k;
      }
    }
    return count == found.length ? found : Arrays.copyOf(found, count);
  }
}
