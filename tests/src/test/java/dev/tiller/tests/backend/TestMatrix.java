package dev.tiller.tests.backend;

import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A symmetric matrix for tests, with dense answers from EJML. */
public final class TestMatrix {
  /** One entry; it stands for its mirror image too. */
  private record Entry(int row, int column, double value) {}

  private final int order;
  private final int primal;
  private final List<Entry> entries = new ArrayList<>();

  public TestMatrix(int order, int primal) {
    this.order = order;
    this.primal = primal;
  }

  /** Returns the matrix with this lower triangle, row by row, leaving out zeros. */
  public static TestMatrix lower(int primal, double[]... rows) {
    var matrix = new TestMatrix(rows.length, primal);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j <= i; j++) {
        if (rows[i][j] != 0) {
          matrix.add(i, j, rows[i][j]);
        }
      }
    }
    return matrix;
  }

  public TestMatrix add(int row, int column, double value) {
    entries.add(new Entry(row, column, value));
    return this;
  }

  public int order() {
    return order;
  }

  public KktPattern pattern() {
    return new KktPattern(
        order,
        primal,
        SparsePattern.of(
            entries.stream().mapToInt(Entry::row).toArray(),
            entries.stream().mapToInt(Entry::column).toArray()));
  }

  public double[] values() {
    return entries.stream().mapToDouble(Entry::value).toArray();
  }

  /** Returns S K S, which has the same inertia. */
  public TestMatrix scaled(double[] scale) {
    var result = new TestMatrix(order, primal);
    for (Entry e : entries) {
      result.add(e.row, e.column, scale[e.row] * e.value * scale[e.column]);
    }
    return result;
  }

  /** Returns K + shift I. */
  public TestMatrix shifted(double shift) {
    var result = new TestMatrix(order, primal);
    result.entries.addAll(entries);
    for (int i = 0; i < order; i++) {
      result.add(i, i, shift);
    }
    return result;
  }

  /** Returns the same pattern with each value multiplied by a random factor of either sign. */
  public TestMatrix redrawn(Random random) {
    var result = new TestMatrix(order, primal);
    for (Entry e : entries) {
      result.add(e.row, e.column, e.value * random.nextGaussian());
    }
    return result;
  }

  public double[] times(double[] x) {
    double[] product = new double[order];
    for (Entry e : entries) {
      product[e.row] += e.value * x[e.column];
      if (e.row != e.column) {
        product[e.column] += e.value * x[e.row];
      }
    }
    return product;
  }

  /** Returns |b - Kx| / (|K| |x| + |b|) in max-norms, with the largest entry for |K|. */
  public double backwardError(double[] x, double[] b) {
    double[] residual = times(x);
    Arrays.setAll(residual, i -> b[i] - residual[i]);
    double size = maxNorm(residual);
    return size == 0 ? 0 : size / (maxNorm(values()) * maxNorm(x) + maxNorm(b));
  }

  public static double maxNorm(double[] x) {
    return Arrays.stream(x).map(Math::abs).max().orElse(0);
  }

  /** Returns the eigenvalues, divided by the largest magnitude among them. */
  public double[] relativeEigenvalues() {
    var dense = new DMatrixRMaj(order, order);
    for (Entry e : entries) {
      dense.add(e.row, e.column, e.value);
      if (e.row != e.column) {
        dense.add(e.column, e.row, e.value);
      }
    }
    var decomposition = DecompositionFactory_DDRM.eig(order, false, true);
    if (!decomposition.decompose(dense)) {
      throw new AssertionError("the dense eigen-decomposition failed");
    }
    double[] eigenvalues = new double[order];
    Arrays.setAll(eigenvalues, i -> decomposition.getEigenvalue(i).real);
    double largest = Math.max(Double.MIN_NORMAL, maxNorm(eigenvalues));
    return Arrays.stream(eigenvalues).map(value -> value / largest).toArray();
  }

  /** Returns whether every eigenvalue is plainly zero or plainly not. */
  public boolean hasClearInertia() {
    return Arrays.stream(relativeEigenvalues())
        .map(Math::abs)
        .noneMatch(size -> size > 1e-14 && size < 1e-6);
  }

  /** Returns the inertia of a matrix for which it is clear. */
  public Inertia inertia() {
    double[] eigenvalues = relativeEigenvalues();
    int positive = (int) Arrays.stream(eigenvalues).filter(value -> value > 1e-10).count();
    int negative = (int) Arrays.stream(eigenvalues).filter(value -> value < -1e-10).count();
    return new Inertia(positive, negative, order - positive - negative);
  }
}
