package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Limited-memory BFGS in the compact form {@code B = sigma I + U U' - V V'}, with a column of U and
 * of V for each pair (Procedure 7.6). B is never formed. The columns border the KKT matrix,
 *
 * <pre>
 *   [ sigma I   J'   U    V ]
 *   [ J         -D          ]
 *   [ U'             -I     ]
 *   [ V'                  I ]
 * </pre>
 *
 * so that one sparse factorization gives the step, its refinement and the inertia. The values are
 * the diagonal, then each border row with its own diagonal entry last.
 */
final class LimitedBfgs extends QuasiNewton {
  /** A secant pair, and its columns of U and V. */
  @SuppressWarnings("ArrayRecordComponent") // work space, never compared
  private record Pair(double[] s, double[] r, double[] u, double[] v) {}

  private final int memory;
  private final int firstBorderRow;
  private final Deque<Pair> pairs = new ArrayDeque<>();
  private double sigma = 1;

  LimitedBfgs(SparseForm form, int memory) {
    super(form);
    this.memory = memory;
    firstBorderRow = n + form.m;
  }

  @Override
  public int entries() {
    return rowStart(2 * memory);
  }

  private int rowStart(int borderRow) {
    return n + borderRow * (n + 1);
  }

  @Override
  public int borderPairs() {
    return memory;
  }

  @Override
  public void list(int[] rows, int[] columns) {
    for (int j = 0; j < n; j++) {
      rows[j] = j;
      columns[j] = j;
    }
    for (int b = 0; b < 2 * memory; b++) {
      Arrays.fill(rows, rowStart(b), rowStart(b + 1), firstBorderRow + b);
      System.arraycopy(columns, 0, columns, rowStart(b), n);
      columns[rowStart(b) + n] = firstBorderRow + b;
    }
  }

  @Override
  void admit(int variable) {} // earlier pairs are zero there, so it starts from sigma

  @Override
  void multiply(double[] s, double[] result) {
    multiply(pairs.size(), s, result);
  }

  /** Multiplies by the matrix that the oldest {@code count} pairs make. */
  private void multiply(int count, double[] s, double[] result) {
    for (int j = 0; j < n; j++) {
      result[j] = sigma * s[j];
    }
    var oldest = pairs.iterator();
    for (int k = 0; k < count; k++) {
      Pair pair = oldest.next();
      Vectors.add(result, Vectors.dot(pair.u, s), pair.u, result);
      Vectors.add(result, -Vectors.dot(pair.v, s), pair.v, result);
    }
  }

  @Override
  void resize(double factor) {} // every pair sets sigma anew

  @Override
  void learn(double[] s, double[] r, double[] image) {
    Pair pair =
        pairs.size() == memory
            ? pairs.removeFirst()
            : new Pair(new double[n], new double[n], new double[n], new double[n]);
    Vectors.copy(s, pair.s);
    Vectors.copy(r, pair.r);
    double curvature = Vectors.dot(s, r);
    divide(r, Math.sqrt(curvature), pair.u);
    pairs.addLast(pair);
    sigma = Vectors.dot(r, r) / curvature; // (7.20)
    unroll();
  }

  /** Recomputes V, which depends on sigma and on all older pairs. */
  private void unroll() {
    int older = 0;
    for (Pair pair : pairs) {
      multiply(older++, pair.s, pair.v);
      divide(pair.v, Math.sqrt(Vectors.dot(pair.s, pair.v)), pair.v);
    }
  }

  private static void divide(double[] x, double divisor, double[] result) {
    for (int j = 0; j < x.length; j++) {
      result[j] = x[j] / divisor;
    }
  }

  @Override
  void reset() {
    pairs.clear();
    sigma = 1;
  }

  @Override
  void write(double[] values) {
    clear(values);
    for (int j = 0; j < n; j++) {
      values[j] = curved[j] ? sigma : flat;
    }
    int b = 0;
    for (Pair pair : pairs) {
      System.arraycopy(pair.u, 0, values, rowStart(b++), n);
      System.arraycopy(pair.v, 0, values, rowStart(b++), n);
    }
  }

  @Override
  public void clear(double[] values) {
    Arrays.fill(values, 0, entries(), 0);
    for (int b = 0; b < 2 * memory; b++) {
      values[rowStart(b) + n] = -sign(b);
    }
  }

  /** Returns the sign of a border row's term in B: rows of U and V alternate. */
  private static int sign(int borderRow) {
    return borderRow % 2 == 0 ? 1 : -1;
  }

  @Override
  public void times(double[] values, double[] x, double[] result) {
    for (int j = 0; j < n; j++) {
      result[j] = values[j] * x[j];
    }
    for (int b = 0; b < 2 * pairs.size(); b++) {
      int start = rowStart(b);
      double weight = 0;
      for (int j = 0; j < n; j++) {
        weight += values[start + j] * x[j];
      }
      weight *= sign(b);
      for (int j = 0; j < n; j++) {
        result[j] += weight * values[start + j];
      }
    }
  }

  /** B is positive definite, so its largest entry is on the diagonal. */
  @Override
  public double size(double[] values) {
    double largest = 0;
    for (int j = 0; j < n; j++) {
      double entry = values[j];
      for (int b = 0; b < 2 * pairs.size(); b++) {
        entry += sign(b) * values[rowStart(b) + j] * values[rowStart(b) + j];
      }
      largest = Math.max(largest, entry);
    }
    return largest;
  }
}
