package dev.tiller.internal.method.squares;

import dev.tiller.backend.Backend;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * The quadratic model of the cost about a point, and its damped equations. The Gram matrix and the
 * curvature are lower triangles on one pattern, stored by rows with the diagonal entry last.
 */
public abstract sealed class LocalModel implements AutoCloseable permits DenseModel, SparseModel {
  /** Up to this many variables, dense algebra is quick whatever the sparsity, and more accurate. */
  private static final int ALWAYS_DENSE = 60;

  /** A dense multiplication is about this many times as quick as a sparse one. */
  private static final int DENSE_SPEED = 8;

  /** A smaller sum of squares has lost digits to underflow. */
  static final double UNDERFLOW = 1e-290;

  /** The share of the diagonal that a factorization adds where round-off could make it singular. */
  static final double FLOOR = 1e-12;

  public final int n;

  /** Half the cost's gradient. */
  public final double[] gradient;

  /** The norm of each column of the Jacobian. */
  public final double[] norms;

  public final ResidualFunction function;
  public final Weighting weighting;
  final int[] starts;
  final int[] columns;
  final double[] gram;
  final double[] curvature;

  /** What gives the last factored matrix a diagonal of 1; 0 for a variable that is left out. */
  final double[] units;

  private boolean curved;
  private boolean curvatureIsFinite;

  LocalModel(ResidualFunction function, Weighting weighting, Triangle pattern) {
    this.function = function;
    this.weighting = weighting;
    starts = pattern.starts();
    columns = pattern.columns();
    n = starts.length - 1;
    gradient = new double[n];
    norms = new double[n];
    units = new double[n];
    gram = new double[columns.length];
    curvature = new double[columns.length];
  }

  /** The pattern of a lower triangle. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Triangle(int[] starts, int[] columns) {}

  /** Returns the kind of model that suits a function. Only a sparse one asks for the backend. */
  public static LocalModel of(
      int n, ResidualFunction function, Weighting weighting, Supplier<Backend> backend) {
    return n > ALWAYS_DENSE
            && function instanceof ProblemResiduals sparse
            && sparse.hasHessians()
            && DENSE_SPEED * sparse.gramWork() < 0.5 * n * n * (sparse.size() + n / 3.0)
        ? new SparseModel(n, sparse, weighting, backend)
        : new DenseModel(n, function, weighting);
  }

  /** Builds the Gauss-Newton model at an evaluated point, and returns whether it is finite. */
  public final boolean linearize(Sample at) {
    curved = false;
    Arrays.fill(gradient, 0);
    Arrays.fill(gram, 0);
    accumulate(at);
    for (int j = 0; j < n; j++) {
      double square = gram[diagonal(j)];
      norms[j] = square < UNDERFLOW ? 0 : Math.sqrt(square);
    }
    return Vectors.firstNotFinite(norms) < 0 && Vectors.firstNotFinite(gradient) < 0;
  }

  /** Completes the exact model at the same point, and returns whether it is finite. */
  public final boolean curve(Sample at) {
    if (!curved) {
      Arrays.fill(curvature, 0);
      double[] weights = at.terms;
      if (!weighting.isIdentity()) {
        weights = new double[at.terms.length];
        Arrays.setAll(weights, i -> at.terms[i] * weighting.slope(i, at.residuals[i]));
      }
      accumulateCurvature(at, weights);
      curved = true;
      curvatureIsFinite = Vectors.firstNotFinite(curvature) < 0;
    }
    return curvatureIsFinite;
  }

  final boolean isCurved() {
    return curved && curvatureIsFinite;
  }

  abstract void accumulate(Sample at);

  /** Adds up the curvature, given the weight of each residual's Hessian. */
  abstract void accumulateCurvature(Sample at, double[] weights);

  /** Writes J'v, for the Jacobian at the model's point. */
  abstract void transposeTimes(Sample at, double[] v, double[] product);

  /**
   * Factors H + λ diag(sizes)² on the free variables.
   *
   * @return false if it is not positive definite
   */
  abstract boolean factor(Sample at, boolean exact, double lambda, double[] sizes, boolean[] free);

  /** Returns whether the Jacobian at the model's point may be singular. */
  boolean isIllConditioned() {
    return true;
  }

  /** Returns whether the matrix that was last factored is known to be far from singular. */
  boolean isClearlyDefinite() {
    return false;
  }

  /** Solves with the last factors. Variables that were left out get 0. */
  abstract void solve(double[] rightSide, double[] solution);

  /** Writes the minimizer of the model that was last factored. */
  void minimize(double[] step) {
    solve(gradient, step);
    for (int j = 0; j < n; j++) {
      step[j] = -step[j];
    }
  }

  /** Returns the fall in the cost that a model predicts for a step. */
  double gain(double[] step, boolean exact) {
    double gain = -2 * Vectors.dot(gradient, step) - quadratic(gram, step);
    return exact ? gain - quadratic(curvature, step) : gain;
  }

  final double quadratic(double[] triangle, double[] v) {
    double total = 0;
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int k = starts[i]; k < diagonal(i); k++) {
        sum += triangle[k] * v[columns[k]];
      }
      total += v[i] * (2 * sum + triangle[diagonal(i)] * v[i]);
    }
    return total;
  }

  /** Subtracts the Gram matrix times v from a vector. */
  final void subtractGramTimes(double[] v, double[] from) {
    for (int i = 0; i < n; i++) {
      for (int k = starts[i]; k < diagonal(i); k++) {
        from[i] -= gram[k] * v[columns[k]];
        from[columns[k]] -= gram[k] * v[i];
      }
      from[i] -= gram[diagonal(i)] * v[i];
    }
  }

  /** Sets {@link #units}, and writes the damped matrix in them, with a floor on its diagonal. */
  final void scaledMatrix(
      boolean exact, double lambda, double[] sizes, boolean[] free, double floor, double[] matrix) {
    for (int i = 0; i < n; i++) {
      int last = diagonal(i);
      double bend = exact ? curvature[last] : 0;
      double damped = gram[last] + lambda * sizes[i] * sizes[i];
      double size = damped + Math.abs(bend);
      double unit = free[i] && size >= UNDERFLOW && Double.isFinite(size) ? 1 / Math.sqrt(size) : 0;
      units[i] = unit;
      for (int k = starts[i]; k < last; k++) {
        matrix[k] = unit * (exact ? gram[k] + curvature[k] : gram[k]) * units[columns[k]];
      }
      matrix[last] = unit == 0 ? 1 : (damped + bend) / size + floor;
    }
  }

  final int diagonal(int row) {
    return starts[row + 1] - 1;
  }

  /** Returns the pattern of {@link #hessian}. */
  public final SparsePattern pattern() {
    int[] rows = new int[columns.length];
    for (int i = 0; i < n; i++) {
      Arrays.fill(rows, starts[i], starts[i + 1], i);
    }
    return SparsePattern.of(rows, columns);
  }

  /** Writes a multiple of H into the head of an array. */
  public final void hessian(boolean exact, double factor, double[] values) {
    for (int k = 0; k < gram.length; k++) {
      values[k] = factor * (exact ? gram[k] + curvature[k] : gram[k]);
    }
  }

  @Override
  public void close() {}
}
