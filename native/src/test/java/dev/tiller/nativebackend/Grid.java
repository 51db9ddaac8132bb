package dev.tiller.nativebackend;

import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/** The saddle-point matrix [I L; L -d I], where L is the Laplacian of a cube with fixed walls. */
final class Grid {
  private final int points;
  private int[] rows;
  private int[] columns;
  private double[] values;
  private int size;

  Grid(int side, double constraintDiagonal) {
    points = side * side * side;
    rows = new int[9 * points];
    columns = new int[rows.length];
    values = new double[rows.length];
    for (int i = 0; i < points; i++) {
      add(i, i, 1);
      add(points + i, points + i, -constraintDiagonal);
      add(points + i, i, 6);
      for (int stride = 1; stride < points; stride *= side) {
        if (i / stride % side > 0) {
          add(points + i, i - stride, -1);
          add(points + i - stride, i, -1);
        }
      }
    }
    rows = Arrays.copyOf(rows, size);
    columns = Arrays.copyOf(columns, size);
    values = Arrays.copyOf(values, size);
  }

  private void add(int row, int column, double value) {
    rows[size] = row;
    columns[size] = column;
    values[size++] = value;
  }

  int order() {
    return 2 * points;
  }

  double[] values() {
    return values;
  }

  Inertia inertia() {
    return new Inertia(points, points, 0);
  }

  KktPattern pattern() {
    return new KktPattern(order(), points, SparsePattern.of(rows, columns));
  }

  SymbolicAnalysis analysis() {
    return SymbolicAnalysis.of(pattern(), NativeBackendProvider.AMALGAMATION, () -> false);
  }

  double[] times(double[] x) {
    double[] product = new double[x.length];
    for (int k = 0; k < size; k++) {
      product[rows[k]] += values[k] * x[columns[k]];
      if (rows[k] != columns[k]) {
        product[columns[k]] += values[k] * x[rows[k]];
      }
    }
    return product;
  }
}
