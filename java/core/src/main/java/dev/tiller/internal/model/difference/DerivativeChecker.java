package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.model.difference.Differences.Care;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.DerivativeMismatch;
import dev.tiller.problem.DerivativeMismatch.Kind;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Compares a problem's derivatives with careful differences. It goes a column at a time and trusts
 * no pattern, so that it also finds the entries that a pattern leaves out.
 */
public final class DerivativeChecker {
  /** A mismatch exceeds this share of the entry, beyond the error of the estimate. */
  private static final double TOLERANCE = 1e-5;

  /** Beside its row's largest term, a term of this share is lost in their cancellation. */
  private static final double NEGLIGIBLE = 1e-9;

  /** An error bound is itself an estimate. */
  private static final double ERROR_MARGIN = 10;

  /** The share of its scale by which a start is moved: enough to show, and likely still defined. */
  private static final double PERTURBATION = 0.02;

  private static final int MOST_REPORTED = 100;
  private static final int OBJECTIVE = DerivativeMismatch.OBJECTIVE;

  /** Not 1, so that a callback which ignores the weight is found out. */
  private static final double OBJECTIVE_WEIGHT = 0.75;

  /** An entry that differs, and whether the pattern has it. */
  private record Finding(int row, int column, double supplied, double estimated, boolean listed) {}

  /** Supplied entries by column. A symmetric matrix keeps those on and below the diagonal. */
  @SuppressWarnings("ArrayRecordComponent") // work space, never compared
  private record Supplied(SparsePattern pattern, int[][] byColumn, boolean symmetric) {
    int row(int entry) {
      return symmetric ? Math.max(pattern.row(entry), pattern.column(entry)) : pattern.row(entry);
    }
  }

  private final Problem problem;
  private final Sizes sizes;
  private final double[] x;
  private final int n;
  private final int m;
  private final SparsePattern jacobian;
  private final List<DerivativeMismatch> found = new ArrayList<>();

  /**
   * Prepares a check at x, or else near the start, of a problem whose patterns lie inside their
   * matrices.
   */
  public DerivativeChecker(Problem problem, double @Nullable [] x) {
    this.problem = problem;
    Bounds bounds = problem.variableBounds();
    n = bounds.size();
    sizes = Sizes.of(problem, bounds, new double[n]);
    this.x = x != null ? x.clone() : nearStart(problem, sizes);
    m = problem.constraintBounds().size();
    jacobian = problem.jacobianPattern();
  }

  /** A start is often all zeros or ones, where many a wrong formula gives the right value. */
  private static double[] nearStart(Problem problem, Sizes sizes) {
    double[] x = new double[sizes.bounds().size()];
    problem.start(x);
    var random = new SplittableRandom(1);
    for (int j = 0; j < x.length; j++) {
      double lower = sizes.bounds().lower(j);
      double upper = sizes.bounds().upper(j);
      double inside = Math.max(lower, Math.min(upper, x[j]));
      double move =
          PERTURBATION
              * random.nextDouble(0.5, 1)
              * Math.min(sizes.scale(j, inside), upper - lower);
      x[j] = inside + move < upper ? inside + move : inside - move;
    }
    return x;
  }

  /** Returns the wrong entries. The Hessian is checked only if the first derivatives are right. */
  public List<DerivativeMismatch> check() {
    requireFiniteValues();
    checkFirstDerivatives();
    if (found.isEmpty() && problem.derivativeOrder() == DerivativeOrder.SECOND) {
      checkHessian();
    }
    return List.copyOf(found);
  }

  private void requireFiniteValues() {
    double[] values = new double[m];
    problem.constraints(x, values);
    for (int i = OBJECTIVE; i < m; i++) {
      double value = i == OBJECTIVE ? problem.objective(x) : values[i];
      if (!Double.isFinite(value)) {
        throw new InvalidProblemException(
            nameOf(i) + " is " + value + " where the derivatives are to be checked");
      }
    }
  }

  private void checkFirstDerivatives() {
    double[] gradient = new double[n];
    problem.gradient(x, gradient);
    Supplied row = byColumn(SparsePattern.dense(1, n), false);
    for (Finding wrong : compare((at, f) -> f[0] = problem.objective(at), 1, row, gradient, 0, n)) {
      report(Kind.GRADIENT, OBJECTIVE, wrong);
    }
    double[] values = new double[jacobian.size()];
    problem.jacobian(x, values);
    for (Finding wrong :
        compare(problem::constraints, m, byColumn(jacobian, false), values, 0, n)) {
      report(Kind.JACOBIAN, wrong.row, wrong);
    }
  }

  private void checkHessian() {
    Supplied hessian = byColumn(problem.hessianPattern(), true);
    for (Finding wrong : compareHessian(hessian, OBJECTIVE_WEIGHT, new double[m], 0, n)) {
      report(Kind.HESSIAN, OBJECTIVE, wrong);
    }
    if (m > 0 && found.isEmpty()) {
      double[] weights = new SplittableRandom(1).doubles(m, 0.5, 1.5).toArray();
      // In their own units, large constraints would drown the faults of small ones.
      double[] entries = new double[jacobian.size()];
      problem.jacobian(x, entries);
      double[] largest = largestTerms(jacobian, entries, m, false);
      Arrays.setAll(weights, i -> weights[i] / (largest[i] >= Double.MIN_NORMAL ? largest[i] : 1));
      compareHessian(hessian, 0, weights, 0, n).stream()
          .mapToInt(Finding::column)
          .distinct()
          .forEach(column -> blame(hessian, weights, column, 0, m));
    }
  }

  /** Finds by bisection the constraints that make a column of the Hessian wrong. */
  private void blame(Supplied hessian, double[] weights, int column, int from, int to) {
    if (found.size() >= MOST_REPORTED) {
      return;
    }
    double[] part = new double[m];
    System.arraycopy(weights, from, part, from, to - from);
    List<Finding> findings = compareHessian(hessian, 0, part, column, column + 1);
    if (to - from == 1) {
      findings.forEach(wrong -> report(Kind.HESSIAN, from, unweighted(wrong, weights[from])));
    } else if (!findings.isEmpty()) {
      int middle = (from + to) >>> 1;
      blame(hessian, weights, column, from, middle);
      blame(hessian, weights, column, middle, to);
    }
  }

  private static Finding unweighted(Finding at, double weight) {
    return new Finding(at.row, at.column, at.supplied / weight, at.estimated / weight, at.listed);
  }

  private List<Finding> compareHessian(
      Supplied hessian, double objectiveWeight, double[] weights, int from, int to) {
    double[] values = new double[hessian.pattern.size()];
    problem.hessian(x, objectiveWeight, weights, values);
    double[] entries = new double[jacobian.size()];
    BiConsumer<double[], double[]> lagrangianGradient =
        (at, result) -> {
          problem.gradient(at, result);
          Arrays.setAll(result, j -> objectiveWeight * result[j]);
          problem.jacobian(at, entries);
          for (int k = 0; k < entries.length; k++) {
            result[jacobian.column(k)] += weights[jacobian.row(k)] * entries[k];
          }
        };
    List<Finding> findings = compare(lagrangianGradient, n, hessian, values, from, to);
    return objectiveWeight == 0
        ? findings
        : findings.stream().map(wrong -> unweighted(wrong, objectiveWeight)).toList();
  }

  private Supplied byColumn(SparsePattern pattern, boolean symmetric) {
    int[][] columns =
        ColumnGroups.buckets(
            pattern.size(),
            n,
            k -> symmetric ? Math.min(pattern.row(k), pattern.column(k)) : pattern.column(k));
    return new Supplied(pattern, columns, symmetric);
  }

  /**
   * Compares some columns of a matrix with the differences of a function of {@code size} values.
   */
  private List<Finding> compare(
      BiConsumer<double[], double[]> function,
      int size,
      Supplied matrix,
      double[] values,
      int from,
      int to) {
    List<Finding> findings = new ArrayList<>();
    var stencil = new Stencil(function, size, sizes, x);
    var differences = new Differences(size, size);
    double[] largest = largestTerms(matrix.pattern, values, size, matrix.symmetric);
    double[] estimates = new double[size];
    double[] errors = new double[size];
    for (int j = from; j < to && findings.size() < MOST_REPORTED; j++) {
      if (!stencil.canMove(j)) {
        continue;
      }
      Group[] column = {Group.column(j, size, 0)};
      differences.estimate(stencil, column, Care.BOUNDED, estimates, errors);
      var ladder = new Ladder(stencil, column[0], false);
      double[] supplied = new double[size];
      boolean[] listed = new boolean[size];
      for (int entry : matrix.byColumn[j]) {
        supplied[matrix.row(entry)] += values[entry];
        listed[matrix.row(entry)] = true;
      }
      for (int i = matrix.symmetric ? j : 0; i < size; i++) {
        double allowed =
            TOLERANCE * Math.abs(estimates[i])
                + NEGLIGIBLE * largest[i] / sizes.scale(j, x[j])
                + ERROR_MARGIN * errors[i];
        if (Double.isFinite(allowed)
            && !(Math.abs(supplied[i] - estimates[i]) <= allowed)
            && !confirms(ladder, i, supplied[i])) {
          findings.add(new Finding(i, j, supplied[i], estimates[i], listed[i]));
        }
      }
    }
    return findings;
  }

  /** A ripple far finer than its variable's scale passes for noise, but short steps resolve it. */
  private static boolean confirms(Ladder ladder, int row, double supplied) {
    double slope = ladder.extrapolate(row, 0).slope();
    return Math.abs(supplied - slope) < TOLERANCE * Math.abs(slope);
  }

  /** Returns for each row the largest finite entry times its variable's scale. */
  private double[] largestTerms(SparsePattern pattern, double[] values, int rows, boolean mirror) {
    double[] largest = new double[rows];
    for (int k = 0; k < values.length; k++) {
      int i = pattern.row(k);
      int j = pattern.column(k);
      double entry = Double.isFinite(values[k]) ? Math.abs(values[k]) : 0;
      largest[i] = Math.max(largest[i], entry * sizes.scale(j, x[j]));
      if (mirror) {
        largest[j] = Math.max(largest[j], entry * sizes.scale(i, x[i]));
      }
    }
    return largest;
  }

  private void report(Kind kind, int function, Finding wrong) {
    if (found.size() >= MOST_REPORTED) {
      return;
    }
    String column = problem.variableName(wrong.column);
    String entry =
        kind == Kind.HESSIAN
            ? "second derivative of %s by %s and %s"
                .formatted(nameOf(function), problem.variableName(wrong.row), column)
            : "derivative of %s by %s".formatted(nameOf(function), column);
    String given =
        wrong.listed ? "is given as " + rounded(wrong.supplied) : "is not in the pattern";
    String message =
        "the %s %s, but differences give %s".formatted(entry, given, rounded(wrong.estimated));
    found.add(
        new Mismatch(
            kind, function, wrong.row, wrong.column, wrong.supplied, wrong.estimated, message));
  }

  /** Seven digits show any mismatch, and hide the noise of the differences. */
  private static String rounded(double value) {
    return String.valueOf(Double.parseDouble(String.format(Locale.ROOT, "%.6e", value)));
  }

  private String nameOf(int function) {
    return function == OBJECTIVE
        ? "the objective"
        : "constraint " + problem.constraintName(function);
  }

  private record Mismatch(
      Kind kind,
      int function,
      int row,
      int column,
      double supplied,
      double estimated,
      String message)
      implements DerivativeMismatch {
    @Override
    public String toString() {
      return message;
    }
  }
}
