package dev.tiller.internal.method.newton;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/** The backend's LDL' of {@code [λ A'; A -λ]}, or of {@code [1 A'; A -λ²]} if A is wide. */
final class SparseBlock implements BlockMatrix {
  /** Refinement goes on to round-off, since the entries of a step differ by many decades. */
  private static final double WANTED_ERROR = 1e-15;

  /** A backward error above this calls for more careful pivoting. */
  private static final double POOR_ERROR = 1e-11;

  private final int height;
  private final int width;
  private final Factorization factorization;
  private final double[] entries;

  /** Analyses a matrix, given by the row, column and typical value of each entry. */
  SparseBlock(int height, int width, int[] row, int[] column, double[] values, Backend backend) {
    this.height = height;
    this.width = width;
    int size = row.length;
    entries = new double[size + width + height];
    int[] rows = new int[entries.length];
    int[] columns = new int[entries.length];
    Arrays.setAll(rows, k -> k < size ? width + row[k] : k - size);
    Arrays.setAll(columns, k -> k < size ? column[k] : k - size);
    fill(values, 0);
    var pattern = new KktPattern(width + height, width, SparsePattern.of(rows, columns));
    factorization = backend.analyse(pattern, entries);
  }

  private void fill(double[] values, double damping) {
    boolean wide = height < width;
    int dual = values.length + width;
    System.arraycopy(values, 0, entries, 0, values.length);
    Arrays.fill(entries, values.length, dual, wide ? 1 : damping);
    Arrays.fill(entries, dual, entries.length, 0 - (wide ? damping * damping : damping));
  }

  @Override
  public boolean factor(double[] values, double damping) {
    fill(values, damping);
    return !factorization.factor(entries).singular();
  }

  @Override
  public double[] solve(double[] rightSide) {
    double[] padded = new double[width + height];
    System.arraycopy(rightSide, 0, padded, width, height);
    return Arrays.copyOf(solveBoth(padded), width);
  }

  /** Returns the w that brings {@code A'w} nearest to a vector. */
  double[] solveTransposed(double[] rightSide) {
    double[] unknowns = solveBoth(Arrays.copyOf(rightSide, width + height));
    return Arrays.copyOfRange(unknowns, width, unknowns.length);
  }

  private double[] solveBoth(double[] rightSide) {
    double[] unknowns = new double[rightSide.length];
    while (!(factorization.solve(rightSide, unknowns, WANTED_ERROR) < POOR_ERROR)
        && factorization.increaseQuality()) {
      factorization.factor(entries);
    }
    return unknowns;
  }

  @Override
  public void release() {
    factorization.close();
  }
}
