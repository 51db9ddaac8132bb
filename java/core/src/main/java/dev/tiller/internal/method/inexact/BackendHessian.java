package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.hessian.HessianModel;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A Hessian, exact or quasi-Newton, as a backend's matrices: {@code H = T + T' - B' C^-1 B}. T is
 * one triangle with its diagonal halved, and B and the diagonal C are the model's border, if any.
 */
final class BackendHessian {
  /** The absolute values on the diagonal of H, without the border. */
  final double[] diagonal;

  private final HessianModel model;
  private final int[] rows;
  private final int[] columns;
  private final double[] values;

  // The model's entries that belong to T, to B and to C.
  private final int[] inTriangle;
  private final int[] inBorder;
  private final int[] inCorner;

  private final int firstBorderRow;
  private final SparseMatrix triangle;
  private final SparseMatrix border;
  private final Vector cornerInverse;
  private final Vector borderWork;

  BackendHessian(SparseForm form, Backend backend) {
    int n = form.n;
    model = HessianModel.of(form);
    rows = new int[model.entries()];
    columns = new int[rows.length];
    values = new double[rows.length];
    model.list(rows, columns);
    firstBorderRow = n + form.m;
    inTriangle = entries(k -> rows[k] < n);
    inBorder = entries(k -> rows[k] >= n && columns[k] < n);
    inCorner = entries(k -> columns[k] >= n);
    int rank = 2 * model.borderPairs();
    triangle = backend.matrix(n, n, pattern(inTriangle, 0));
    border = backend.matrix(rank, n, pattern(inBorder, firstBorderRow));
    cornerInverse = backend.vector(rank);
    borderWork = backend.vector(rank);
    diagonal = new double[n];
  }

  private int[] entries(IntPredicate wanted) {
    return IntStream.range(0, rows.length).filter(wanted).toArray();
  }

  private SparsePattern pattern(int[] entries, int firstRow) {
    return SparsePattern.of(
        Arrays.stream(entries).map(k -> rows[k] - firstRow).toArray(),
        Arrays.stream(entries).map(k -> columns[k]).toArray());
  }

  /** Becomes the Hessian of {@code objectiveWeight f + y'c}, with zeros for what is not known. */
  void moveTo(Iterate point, double objectiveWeight) {
    model.update(point, objectiveWeight, point.y, values);
    double[] halved = new double[inTriangle.length];
    Arrays.setAll(halved, p -> values[inTriangle[p]] / (isDiagonal(inTriangle[p]) ? 2 : 1));
    triangle.setValues(halved);
    if (inCorner.length > 0) {
      border.setValues(Arrays.stream(inBorder).mapToDouble(k -> values[k]).toArray());
      double[] inverses = new double[cornerInverse.size()];
      for (int k : inCorner) {
        inverses[rows[k] - firstBorderRow] = 1 / values[k];
      }
      cornerInverse.read(inverses, 0);
    }
    for (int k : inTriangle) {
      if (isDiagonal(k)) {
        diagonal[rows[k]] = Math.abs(values[k]);
      }
    }
  }

  private boolean isDiagonal(int entry) {
    return rows[entry] == columns[entry];
  }

  /** Writes H x. */
  void times(Vector x, Vector result) {
    triangle.multiply(1, x, 0, result);
    triangle.multiplyTransposed(1, x, 1, result);
    if (inCorner.length > 0) {
      border.multiply(1, x, 0, borderWork);
      borderWork.setProduct(cornerInverse, borderWork);
      border.multiplyTransposed(-1, borderWork, 1, result);
    }
  }
}
