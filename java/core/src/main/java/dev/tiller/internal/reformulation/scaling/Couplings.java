package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.RowPattern;

/**
 * The wishes of a {@link SizeFit} that a function's size be a derivative times a variable's size.
 * They lie as the Jacobian's entries do, followed by the gradient's. One that says nothing has no
 * weight.
 */
final class Couplings {
  private final int[] start;
  private final int[] column;
  private final int n;
  private final int m;
  private final float[] gap;
  private final float[] weight;

  Couplings(RowPattern pattern, double[] jacobian, double[] gradient) {
    start = pattern.start;
    column = pattern.column;
    n = pattern.columnCount;
    m = pattern.rowCount;
    gap = new float[column.length + n];
    weight = new float[gap.length];
    read(jacobian, column.length, 0);
    read(gradient, n, column.length);
  }

  private void read(double[] derivatives, int count, int offset) {
    for (int k = 0; k < count; k++) {
      double size = Math.abs(derivatives[k]);
      if (size >= Double.MIN_NORMAL && size < Double.POSITIVE_INFINITY) {
        gap[offset + k] = SizeFit.logarithm(size);
        weight[offset + k] = 1;
      }
    }
  }

  /** Weighs each wish by how far it misses, and returns whether that changed much. */
  boolean reweigh(double[] logs) {
    boolean changed = false;
    for (int i = 0; i < m; i++) {
      for (int p = start[i], end = start[i + 1]; p < end; p++) {
        changed |= reweigh(p, logs[n + i] - logs[column[p]]);
      }
    }
    for (int j = 0; j < n; j++) {
      changed |= reweigh(column.length + j, logs[n + m] - logs[j]);
    }
    return changed;
  }

  private boolean reweigh(int wish, double difference) {
    float before = weight[wish];
    double miss = (difference - gap[wish]) / SizeFit.OUTLIER;
    double share = before == 0 ? 0 : miss * miss <= 1 ? 1 : 1 / (miss * miss);
    weight[wish] = (float) share;
    return share < before / 4 || share > 4 * before;
  }

  /** Adds the wishes to the diagonal and the residual of the normal equations. */
  void assemble(double[] logs, double[] diagonal, double[] residual) {
    for (int i = 0; i < m; i++) {
      for (int p = start[i], end = start[i + 1]; p < end; p++) {
        assemble(p, column[p], n + i, logs, diagonal, residual);
      }
    }
    for (int j = 0; j < n; j++) {
      assemble(column.length + j, j, n + m, logs, diagonal, residual);
    }
  }

  private void assemble(
      int wish, int variable, int function, double[] logs, double[] diagonal, double[] residual) {
    double force = weight[wish] * (gap[wish] + logs[variable] - logs[function]);
    residual[function] += force;
    diagonal[function] += weight[wish];
    residual[variable] -= force;
    diagonal[variable] += weight[wish];
  }

  /** Adds the product of a direction with the normal matrix, but for its diagonal. */
  void multiply(double[] direction, double[] image) {
    for (int i = 0; i < m; i++) {
      multiplyRow(i, direction, image);
    }
    double own = direction[n + m];
    double sum = 0;
    for (int j = 0, p = column.length; j < n; j++, p++) {
      sum += weight[p] * direction[j];
      image[j] -= weight[p] * own;
    }
    image[n + m] -= sum;
  }

  private void multiplyRow(int i, double[] direction, double[] image) {
    double own = direction[n + i];
    double sum = 0;
    for (int p = start[i], end = start[i + 1]; p < end; p++) {
      sum += weight[p] * direction[column[p]];
      image[column[p]] -= weight[p] * own;
    }
    image[n + i] -= sum;
  }
}
