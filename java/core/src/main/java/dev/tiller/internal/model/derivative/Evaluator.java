package dev.tiller.internal.model.derivative;

import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates a model's functions and derivatives. Calls at the same point share their work. The
 * Hessian is set up on first use, so a model whose Hessian is dense can still be solved without it.
 */
public final class Evaluator {
  /** How much is known at the present point. */
  private enum Stage {
    NOTHING,
    VALUES,
    PARTIALS
  }

  private final int variableCount;
  private final Rows rows;
  private final Workers workers;
  private final Jacobian jacobian;
  private final int[] intermediatesByLevel;
  private final double[] values;
  private final double[] adjoints;
  private final double[] partials;
  private @Nullable Hessian hessian;
  private Stage stage = Stage.NOTHING;

  /** Sets up the functions and their first derivatives. All parameters are zero at first. */
  public Evaluator(Functions functions, int threads) {
    variableCount = functions.variableCount();
    rows = Decomposer.decompose(functions);
    workers = new Workers(rows.groups, threads);
    jacobian = new Jacobian(rows);
    intermediatesByLevel = sortByLevel(rows.levels);
    values = new double[rows.base + rows.count];
    adjoints = new double[values.length];
    partials = new double[rows.columns.size()];
  }

  /** Takes new values of the parameters; any beyond those known at set-up are ignored. */
  public void setParameters(double[] parameters) {
    System.arraycopy(parameters, 0, values, variableCount, rows.base - variableCount);
    stage = Stage.NOTHING;
  }

  /** Returns f(x). */
  public double objective(double[] x) {
    computeValues(x);
    return values[rows.base + rows.objective()];
  }

  /** Writes c(x). */
  public void constraints(double[] x, double[] result) {
    computeValues(x);
    int first = rows.firstConstraint();
    System.arraycopy(values, rows.base + first, result, 0, rows.count - first);
  }

  /** Writes the gradient of f. */
  public void gradient(double[] x, double[] result) {
    computePartials(x);
    Arrays.fill(adjoints, 0, rows.width(), 0);
    adjoints[rows.base + rows.objective()] = 1;
    sweepBack(rows.objective());
    System.arraycopy(adjoints, 0, result, 0, variableCount);
  }

  /** Returns the Jacobian's pattern, row by row, with no position twice. */
  public SparsePattern jacobianPattern() {
    return jacobian.pattern();
  }

  /** Writes the Jacobian. */
  public void jacobian(double[] x, double[] result) {
    computePartials(x);
    jacobian.evaluate(partials, result);
  }

  /** Returns the Hessian's lower triangle, row by row, with no position twice. */
  public SparsePattern hessianPattern() {
    return hessianSetUp().pattern();
  }

  /**
   * Writes the Hessian of the weighted sum of f and c. A function of weight zero may be undefined.
   */
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] result) {
    computePartials(x);
    int first = rows.firstConstraint();
    adjoints[rows.base + rows.objective()] = objectiveWeight;
    System.arraycopy(weights, 0, adjoints, rows.base + first, rows.count - first);
    if (rows.intermediateCount > 0) {
      Arrays.fill(adjoints, 0, rows.width(), 0);
      sweepBack(rows.count - 1);
    }
    hessianSetUp().evaluate(values, partials, workers, result);
  }

  private Hessian hessianSetUp() {
    if (hessian == null) {
      hessian = new Hessian(rows, adjoints);
    }
    return hessian;
  }

  private void computeValues(double[] x) {
    if (stage != Stage.NOTHING && Arrays.equals(x, 0, variableCount, values, 0, variableCount)) {
      return;
    }
    stage = Stage.NOTHING;
    System.arraycopy(x, 0, values, 0, variableCount);
    System.arraycopy(rows.constants, 0, values, rows.base, rows.count);
    int completed = 0;
    for (int g = 0; g < rows.groups.size(); g++) {
      ElementGroup group = rows.groups.get(g);
      completed = completeIntermediates(completed, group.level);
      group.addValues(values, workers);
    }
    completeIntermediates(completed, Integer.MAX_VALUE);
    rows.addLinearTerms(rows.objective(), rows.count, values);
    stage = Stage.VALUES;
  }

  /**
   * Adds the linear terms of the intermediates below a level, and returns how many are complete.
   */
  private int completeIntermediates(int completed, int level) {
    int next = completed;
    while (next < intermediatesByLevel.length && rows.levels[intermediatesByLevel[next]] < level) {
      int row = intermediatesByLevel[next++];
      rows.addLinearTerms(row, row + 1, values);
    }
    return next;
  }

  private void computePartials(double[] x) {
    computeValues(x);
    if (stage == Stage.VALUES) {
      System.arraycopy(rows.coefficients.array(), 0, partials, 0, partials.length);
      for (int g = 0; g < rows.groups.size(); g++) {
        rows.groups.get(g).addPartials(values, partials, workers);
      }
      stage = Stage.PARTIALS;
    }
  }

  private void sweepBack(int lastRow) {

    for (int row = lastRow; row >= 0; row--) {
      rows.addPartials(row, adjoints[rows.base + row], partials, adjoints);
    }
  }

  /** Keeps the order within a level, where one intermediate may be a linear term of a later one. */
  private static int[] sortByLevel(int[] levels) {
    int[] starts = new int[levels.length + 1];
    for (int level : levels) {
      starts[level + 1]++;
    }
    for (int level = 1; level < starts.length; level++) {
      starts[level] += starts[level - 1];
    }
    int[] order = new int[levels.length];
    for (int row = 0; row < levels.length; row++) {
      order[starts[levels[row]]++] = row;
    }
    return order;
  }
}
