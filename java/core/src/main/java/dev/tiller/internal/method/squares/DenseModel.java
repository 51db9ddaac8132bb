package dev.tiller.internal.method.squares;

import dev.tiller.problem.Bounds;
import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The model of a fit with few variables. The Jacobian passes by in blocks, and only a small one is
 * kept. Equations are solved by Cholesky's method while they are well conditioned, and otherwise
 * from a QR factorization of the Jacobian, which does not square its condition.
 */
public final class DenseModel extends LocalModel {
  /**
   * Whether EJML's factorizations are at hand. A jlink image cannot hold them, and there the normal
   * equations must do, as they do for a sparse fit.
   */
  public static final boolean HAS_EJML = findsEjml();

  /** A Jacobian of up to this many entries, 8 MB, is kept. */
  private static final int KEPT_ENTRIES = 1 << 20;

  /** With a smaller Cholesky pivot, a step would have under five digits. */
  private static final double STEP_PIVOT = 1e-10;

  /** With a smaller Cholesky pivot, a covariance might have under eight digits. */
  private static final double COVARIANCE_PIVOT = 1e-5;

  /** With a smaller root of a pivot, a valley's bends spoil Newton's step even when it is short. */
  private static final double CLEAR_ROOT = 0.03;

  /** The relative step by which a gradient, perhaps itself a difference, is differenced. */
  private static final double DIFFERENCE = 1e-4;

  /** The largest order whose square an array can hold. */
  private static final int MOST_VARIABLES = 46_000;

  private final int rows;
  private final int blockSize;
  private final int blockCount;
  private final double[][][] blocks;
  private final Cholesky factors;
  private final double[] scratch;
  private @Nullable Bounds bounds;
  private @Nullable RowFactor rowFactor;
  private @Nullable Spectrum spectrum;

  /** Whether the cost has shown that differences resolve more than they promise. */
  boolean trustsDifferences;

  DenseModel(int n, ResidualFunction function, Weighting weighting) {
    super(function, weighting, full(n));
    rows = function.size();
    blockSize = function.blockSize();
    blockCount = (rows - 1) / blockSize + 1;
    blocks = new double[(long) rows * n <= KEPT_ENTRIES ? blockCount : 1][][];
    for (int block = 0; block < blocks.length; block++) {
      blocks[block] = new double[n][];
      Arrays.setAll(blocks[block], j -> new double[blockSize]);
    }
    factors = new Cholesky(n);
    scratch = new double[blockSize];
  }

  private static boolean findsEjml() {
    try {
      Class<?> type =
          Class.forName(
              "org.ejml.dense.row.CommonOps_DDRM", false, DenseModel.class.getClassLoader());
      return DenseModel.class.getModule().canRead(type.getModule());
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }

  private static Triangle full(int n) {
    if (n > MOST_VARIABLES) {
      throw new InvalidProblemException(
          "a fit of " + n + " variables needs residuals that are sparse expressions");
    }
    int[] starts = new int[n + 1];
    int[] columns = new int[place(n, 0)];
    for (int i = 0; i < n; i++) {
      starts[i + 1] = starts[i] + i + 1;
      for (int j = 0; j <= i; j++) {
        columns[starts[i] + j] = j;
      }
    }
    return new Triangle(starts, columns);
  }

  /** Returns where an entry of a symmetric matrix lies in its packed lower triangle. */
  public static int place(int i, int j) {
    return i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;
  }

  /** Keeps the differences that stand in for missing Hessians within bounds. */
  public void stayWithin(Bounds limits) {
    bounds = limits;
  }

  private int length(int block) {
    return Math.min(blockSize, rows - block * blockSize);
  }

  private double[][] compute(Sample at, int block) {
    double[][] jacobian = blocks[block % blocks.length];
    function.columns(at.x, block, jacobian);
    if (!weighting.isIdentity()) {
      int first = block * blockSize;
      int length = length(block);
      for (int i = 0; i < length; i++) {
        scratch[i] = weighting.slope(first + i, at.residuals[first + i]);
      }
      for (double[] column : jacobian) {
        for (int i = 0; i < length; i++) {
          column[i] = scratch[i] == 0 ? 0 : scratch[i] * column[i];
        }
      }
    }
    return jacobian;
  }

  private double[][] recall(Sample at, int block) {
    return blocks.length == blockCount ? blocks[block] : compute(at, block);
  }

  @Override
  void accumulate(Sample at) {
    rowFactor = null;
    for (int block = 0; block < blockCount; block++) {
      double[][] jacobian = compute(at, block);
      addProducts(at.terms, block, jacobian, gradient);
      for (int j = 0; j < n; j++) {
        Products.addDots(jacobian[j], jacobian, j + 1, length(block), gram, starts[j]);
      }
    }
  }

  private void addProducts(double[] v, int block, double[][] jacobian, double[] sums) {
    System.arraycopy(v, block * blockSize, scratch, 0, length(block));
    Products.addDots(scratch, jacobian, n, length(block), sums, 0);
  }

  @Override
  void transposeTimes(Sample at, double[] v, double[] product) {
    Arrays.fill(product, 0);
    for (int block = 0; block < blockCount; block++) {
      addProducts(v, block, recall(at, block), product);
    }
  }

  @Override
  void accumulateCurvature(Sample at, double[] weights) {
    if (function.hasHessians()) {
      function.addHessians(at.x, weights, curvature);
    } else {
      differenceGradients(at, weights);
    }
    double[] bends = new double[weighting.isRobust() ? blockSize : 0];
    for (int block = 0; block < blockCount && weighting.isRobust(); block++) {
      double[][] jacobian = recall(at, block);
      int first = block * blockSize;
      int length = length(block);
      for (int i = 0; i < length; i++) {
        bends[i] = weighting.bend(first + i, at.residuals[first + i]);
      }
      for (int j = 0; j < n; j++) {
        for (int i = 0; i < length; i++) {
          scratch[i] = bends[i] * jacobian[j][i];
        }
        Products.addDots(scratch, jacobian, j + 1, length, curvature, starts[j]);
      }
    }
  }

  private void differenceGradients(Sample at, double[] weights) {
    double[][] jacobian = new double[n][blockSize];
    double[] x = at.x.clone();
    for (int j = 0; j < n; j++) {
      // A variable near zero is measured by how far it must move to matter.
      double reach = norms[j] > 0 ? Math.min(1, Math.sqrt(at.cost()) / norms[j]) : 1;
      double step = DIFFERENCE * (x[j] != 0 ? Math.abs(x[j]) : reach);
      step = bounds != null && x[j] + step > bounds.upper(j) ? -step : step;
      if (bounds != null && x[j] + step < bounds.lower(j)) {
        continue;
      }
      x[j] += step;
      double[] moved = new double[n];
      for (int block = 0; block < blockCount; block++) {
        function.columns(x, block, jacobian);
        addProducts(weights, block, jacobian, moved);
      }
      x[j] = at.x[j];
      for (int i = 0; i < n; i++) {
        curvature[place(i, j)] += (i == j ? 1 : 0.5) * (moved[i] - gradient[i]) / step;
      }
    }
  }

  @Override
  boolean factor(Sample at, boolean exact, double lambda, double[] sizes, boolean[] free) {
    spectrum = null;
    boolean floored = exact || !HAS_EJML;
    scaledMatrix(exact, lambda, sizes, free, floored ? FLOOR : 0, factors.entries);
    boolean factored = factors.factor(floored ? 0 : STEP_PIVOT);
    if (!factored && !floored) {
      spectrum = Spectrum.ofDamped(rowFactor(at), Math.sqrt(lambda), sizes, units, resolution());
      return true;
    }
    return factored;
  }

  @Override
  boolean isIllConditioned() {
    boolean suspect = !HAS_EJML || rowFactor != null;
    for (double norm : norms) {
      suspect |= norm == 0;
    }
    return suspect;
  }

  @Override
  boolean isClearlyDefinite() {
    boolean clear = spectrum == null;
    for (int j = 0; j < n; j++) {
      clear &= factors.entries[diagonal(j)] >= CLEAR_ROOT;
    }
    return clear;
  }

  private RowFactor rowFactor(Sample at) {
    if (rowFactor == null) {
      var growing = new RowFactor(norms);
      for (int block = 0; block < blockCount; block++) {
        growing.add(recall(at, block), at.terms, block * blockSize, length(block));
      }
      rowFactor = growing;
    }
    return rowFactor;
  }

  /** Returns the singular value below which columns of norm 1 cannot be told from dependent. */
  public double resolution() {
    double inaccuracy = trustsDifferences ? 0 : function.inaccuracy();
    return Math.max(inaccuracy, 8 * Math.ulp(1.0) * (4 * n + Math.sqrt(rows)));
  }

  /**
   * Returns by rows a square R whose R'R is the Gram matrix of the columns scaled to norm 1, or 0.
   */
  public double[] root(Sample at) {
    boolean[] all = new boolean[n];
    Arrays.fill(all, true);
    scaledMatrix(false, 0, norms, all, 0, factors.entries);
    if (!factors.factor(COVARIANCE_PIVOT)) {
      return rowFactor(at).triangle();
    }
    double[] root = new double[n * n];
    for (int j = 0; j < n; j++) {
      for (int i = 0; i <= j && units[j] > 0; i++) {
        root[i * n + j] = factors.entries[starts[j] + i];
      }
    }
    return root;
  }

  @Override
  void solve(double[] rightSide, double[] solution) {
    for (int i = 0; i < n; i++) {
      solution[i] = units[i] * rightSide[i];
    }
    if (spectrum != null) {
      spectrum.solveNormal(solution);
    } else {
      factors.solve(solution);
    }
    for (int i = 0; i < n; i++) {
      solution[i] *= units[i];
    }
  }

  @Override
  void minimize(double[] step) {
    if (spectrum == null || rowFactor == null) {
      super.minimize(step);
      return;
    }
    spectrum.solveLeastSquares(rowFactor.rotatedTerms(), step);
    for (int j = 0; j < n; j++) {
      step[j] *= -units[j];
    }
  }

  @Override
  double gain(double[] step, boolean exact) {
    if (rowFactor == null) {
      return super.gain(step, exact);
    }
    return rowFactor.gain(step) - (exact ? quadratic(curvature, step) : 0);
  }
}
