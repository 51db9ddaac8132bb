package dev.tiller.internal.method.squares;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The model of a fit with many variables, whose normal equations a backend factors. */
final class SparseModel extends LocalModel {
  /** Beyond this many entries, the copies of the Gram matrix alone take several gigabytes. */
  private static final int MOST_ENTRIES = 100_000_000;

  /** A floor that is this share of the curvature along a step slows the convergence. */
  private static final double HINDERING = 0.1;

  /** The least floor that changes a diagonal of 1. */
  private static final double LOW_FLOOR = Math.ulp(1.0);

  private final ProblemResiduals source;
  private final Columns byColumn;
  private final Supplier<Backend> backend;

  /** The terms' Jacobian, by rows. */
  private final double[] jacobian;

  private final double[] matrix;
  private final double[] work;
  private @Nullable Factorization factors;
  private double floor = FLOOR;
  private boolean mayLowerFloor = true;

  /**
   * The Jacobian's entries by columns: where each column starts, and each entry's place and row.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Columns(int[] starts, int[] entries, int[] rowOf) {
    static Columns of(int n, ProblemResiduals source) {
      int[] starts = new int[n + 1];
      int[] rowOf = source.rowOf;
      return new Columns(
          starts, ProblemResiduals.sortByKey(rowOf.length, k -> source.columnOf[k], starts), rowOf);
    }
  }

  SparseModel(int n, ProblemResiduals source, Weighting weighting, Supplier<Backend> backend) {
    this(source, Columns.of(n, source), weighting, backend);
  }

  private SparseModel(
      ProblemResiduals source, Columns byColumn, Weighting weighting, Supplier<Backend> backend) {
    super(source, weighting, gramPattern(source, byColumn));
    this.source = source;
    this.byColumn = byColumn;
    this.backend = backend;
    jacobian = new double[source.columnOf.length];
    matrix = new double[gram.length];
    work = new double[n];
  }

  private static Triangle gramPattern(ProblemResiduals source, Columns byColumn) {
    int n = byColumn.starts.length - 1;
    int[] starts = new int[n + 1];
    int[] columns = new int[n];
    int[] lastSeenIn = new int[n];
    int size = 0;
    for (int j = 0; j < n; j++) {
      if (size > MOST_ENTRIES) {
        throw new InvalidProblemException(
            "some residuals share too many variables for a sparse fit; give a long sum a variable"
                + " of its own, and a constraint that defines it");
      } else if (columns.length < size + j + 1) {
        columns = Arrays.copyOf(columns, size + size / 2 + n);
      }
      for (int p = byColumn.starts[j]; p < byColumn.starts[j + 1]; p++) {
        int row = byColumn.rowOf[byColumn.entries[p]];
        for (int k = source.starts[row]; k < source.starts[row + 1]; k++) {
          int other = source.columnOf[k];
          if (other < j && lastSeenIn[other] != j) {
            lastSeenIn[other] = j;
            columns[size++] = other;
          }
        }
      }
      Arrays.sort(columns, starts[j], size);
      columns[size++] = j;
      starts[j + 1] = size;
    }
    return new Triangle(starts, Arrays.copyOf(columns, size));
  }

  @Override
  void accumulate(Sample at) {
    double[] entries = source.jacobian(at.x);
    for (int i = 0; i < source.size(); i++) {
      double slope = weighting.slope(i, at.residuals[i]);
      for (int k = source.starts[i]; k < source.starts[i + 1]; k++) {
        jacobian[k] = slope == 0 ? 0 : slope * entries[source.order[k]];
      }
    }
    transposeTimes(at, at.terms, gradient);
    addGram(null, gram);
  }

  /** Adds J' diag(weights) J to a triangle, a row at a time. */
  private void addGram(double @Nullable [] weights, double[] triangle) {
    Arrays.fill(work, 0);
    for (int j = 0; j < n; j++) {
      for (int p = byColumn.starts[j]; p < byColumn.starts[j + 1]; p++) {
        int entry = byColumn.entries[p];
        int row = byColumn.rowOf[entry];
        double factor = weights == null ? jacobian[entry] : weights[row] * jacobian[entry];
        for (int k = source.starts[row]; k < source.starts[row + 1]; k++) {
          if (source.columnOf[k] <= j) {
            work[source.columnOf[k]] += factor * jacobian[k];
          }
        }
      }
      for (int k = starts[j]; k < starts[j + 1]; k++) {
        triangle[k] += work[columns[k]];
        work[columns[k]] = 0;
      }
    }
  }

  @Override
  void transposeTimes(Sample at, double[] v, double[] product) {
    Arrays.fill(product, 0);
    for (int k = 0; k < jacobian.length; k++) {
      product[source.columnOf[k]] += jacobian[k] * v[byColumn.rowOf[k]];
    }
  }

  @Override
  void accumulateCurvature(Sample at, double[] weights) {
    SparsePattern pattern = source.problem.hessianPattern();
    double[] values = new double[pattern.size()];
    source.problem.hessian(at.x, 0, weights, values);
    for (int k = 0; k < values.length; k++) {
      int row = Math.max(pattern.row(k), pattern.column(k));
      int column = Math.min(pattern.row(k), pattern.column(k));
      // Two variables can have a second derivative only where one residual holds both.
      int place = Arrays.binarySearch(columns, starts[row], starts[row + 1], column);
      if (place >= 0) {
        curvature[place] += values[k];
      }
    }
    if (weighting.isRobust()) {
      double[] bends = new double[weights.length];
      Arrays.setAll(bends, i -> weighting.bend(i, at.residuals[i]));
      addGram(bends, curvature);
    }
  }

  @Override
  boolean factor(Sample at, boolean exact, double lambda, double[] sizes, boolean[] free) {
    if (!exact && floor < FLOOR) {
      if (factor(false, lambda, sizes, free, floor)) {
        return true;
      }
      floor = FLOOR;
      mayLowerFloor = false;
    }
    return factor(exact, lambda, sizes, free, FLOOR);
  }

  private boolean factor(
      boolean exact, double lambda, double[] sizes, boolean[] free, double added) {
    scaledMatrix(exact, lambda, sizes, free, added, matrix);
    if (Vectors.firstNotFinite(matrix) >= 0) {
      return false;
    } else if (factors == null) {
      factors = backend.get().analyse(new KktPattern(n, n, pattern()));
    }
    return factors.factor(matrix).positive() == n;
  }

  @Override
  void solve(double[] rightSide, double[] solution) {
    Arrays.setAll(work, j -> units[j] * rightSide[j]);
    // Factors of a positive definite matrix are stable, and need no refinement.
    Objects.requireNonNull(factors).solve(work, solution, Double.POSITIVE_INFINITY);
    Arrays.setAll(solution, j -> units[j] * solution[j]);
  }

  /** Lowers the floor for later steps if it is what holds this one back, as in a long chain. */
  @Override
  void minimize(double[] step) {
    super.minimize(step);
    double squares = 0;
    for (int j = 0; j < n; j++) {
      squares += units[j] > 0 ? (step[j] / units[j]) * (step[j] / units[j]) : 0;
    }
    if (mayLowerFloor && floor * squares > -HINDERING * Vectors.dot(gradient, step)) {
      floor = LOW_FLOOR;
    }
  }

  @Override
  public void close() {
    if (factors != null) {
      factors.close();
      factors = null;
    }
  }
}
