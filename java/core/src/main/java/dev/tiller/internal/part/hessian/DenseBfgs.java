package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/** Damped BFGS on a dense lower triangle, stored by rows. */
final class DenseBfgs extends QuasiNewton {
  private final double[] matrix;

  /** The curvature along the last step, as the first guess for a variable that joins later. */
  private double scale = 1;

  DenseBfgs(SparseForm form) {
    super(form);
    matrix = new double[n * (n + 1) / 2];
  }

  private static int diagonal(int row) {
    return row * (row + 3) / 2;
  }

  @Override
  public int entries() {
    return matrix.length;
  }

  @Override
  public void list(int[] rows, int[] columns) {
    for (int i = 0, k = 0; i < n; i++) {
      for (int j = 0; j <= i; j++, k++) {
        rows[k] = i;
        columns[k] = j;
      }
    }
  }

  @Override
  void admit(int variable) {
    matrix[diagonal(variable)] = scale;
  }

  @Override
  void multiply(double[] s, double[] result) {
    times(matrix, s, result);
  }

  @Override
  void resize(double factor) {
    for (int k = 0; k < matrix.length; k++) {
      matrix[k] *= factor;
    }
  }

  @Override
  void learn(double[] s, double[] r, double[] image) {
    double actual = Vectors.dot(s, r);
    double model = Vectors.dot(s, image);
    for (int i = 0, k = 0; i < n; i++) {
      double gained = r[i] / actual;
      double lost = image[i] / model;
      for (int j = 0; j <= i; j++, k++) {
        matrix[k] += gained * r[j] - lost * image[j]; // (18.16)
      }
    }
    scale = actual / Vectors.dot(s, s);
  }

  @Override
  void reset() {
    Arrays.fill(matrix, 0);
    scale = 1;
    for (int j = 0; j < n; j++) {
      matrix[diagonal(j)] = curved[j] ? scale : 0;
    }
  }

  @Override
  void write(double[] values) {
    System.arraycopy(matrix, 0, values, 0, matrix.length);
    for (int j = 0; j < n; j++) {
      values[diagonal(j)] += curved[j] ? 0 : flat;
    }
  }

  @Override
  public void times(double[] values, double[] x, double[] result) {
    for (int i = 0, k = 0; i < n; i++) {
      double sum = 0;
      for (int j = 0; j < i; j++, k++) {
        sum += values[k] * x[j];
        result[j] += values[k] * x[i];
      }
      result[i] = sum + values[k++] * x[i]; // later rows add the upper triangle's share
    }
  }
}
