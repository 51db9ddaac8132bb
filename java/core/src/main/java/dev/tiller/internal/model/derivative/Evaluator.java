package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.parallel.Team;
import dev.tiller.internal.support.store.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for a {@link Plan}. Calls at the same point share their work. */
final class Evaluator {
  /** How much is known at the present point. */
  private enum Stage {
    NOTHING,
    VALUES,
    PARTIALS
  }

  private final Plan plan;
  private final int variableCount;
  private final Rows rows;
  private final Team team;
  private final Workers workers;
  private final FormProducts forms;

  private final Jacobian.Sweeps sweeps;
  private final int[] intermediatesByLevel;
  private final double[] values;

  /**
   * For each column from {@link #firstAdjoint} on. With no forms or intermediates, only the rows
   * need one.
   */
  private final double[] adjoints;

  private final int firstAdjoint;
  private final double[] partials;
  private @Nullable Hessian hessian;
  private FormHessian.@Nullable Products tiles;
  private boolean omitsConstants;
  private Stage stage = Stage.NOTHING;

  /** Allocates the workspace. All parameters are zero at first. */
  Evaluator(Plan plan, int threads) {
    this.plan = plan;
    variableCount = plan.functions.variableCount();
    rows = plan.rows;
    intermediatesByLevel = plan.intermediatesByLevel;
    values = new double[rows.base + rows.count];
    boolean direct =
        rows.width() == plan.functions.independentCount() && plan.functions.activeParameter() < 0;
    firstAdjoint = direct ? rows.base : 0;
    adjoints = new double[values.length - firstAdjoint];
    partials = new double[rows.entryCount()];
    team = new Team(threads);
    workers = new Workers(rows, values, partials, team);
    forms = new FormProducts(rows.forms, values, team);

    sweeps = plan.jacobian.new Sweeps(partials);
  }

  /** Takes new values of the parameters; any beyond those known at set-up are ignored. */
  void setParameters(double[] parameters) {
    System.arraycopy(parameters, 0, values, variableCount, plan.functions.parameterCount());
    stage = Stage.NOTHING;
  }

  /** Leaves the constraints' constant terms out of their values from now on. */
  void omitConstants() {
    omitsConstants = true;
    stage = Stage.NOTHING;
  }

  /** Returns the point of the last evaluation. */
  double[] point() {
    return Arrays.copyOf(values, variableCount);
  }

  /** Returns f(x). */
  double objective(double[] x) {
    computeValues(x);
    return values[rows.base + rows.objective()];
  }

  /** Writes c(x). */
  void constraints(double[] x, double[] result) {
    computeValues(x);
    int first = rows.firstConstraint();
    System.arraycopy(values, rows.base + first, result, 0, rows.count - first);
  }

  /** Writes the gradient of f. */
  void gradient(double[] x, double[] result) {
    computePartials(x);
    if (firstAdjoint > 0) {
      Arrays.fill(result, 0, variableCount, 0);
      rows.addPartials(rows.objective(), 1, partials, result);
      return;
    }
    Arrays.fill(adjoints, 0, rows.width(), 0);
    adjoints[rows.base + rows.objective()] = 1;
    sweepBack(rows.objective());
    forms.passBack(adjoints);
    System.arraycopy(adjoints, 0, result, 0, variableCount);
  }

  /** Writes the Jacobian. */
  void jacobian(double[] x, double[] result) {
    computePartials(x);
    Slice inner = sweeps.evaluate();
    if (plan.formJacobian == null) {
      System.arraycopy(inner.array(), inner.offset(), result, 0, plan.jacobianRows.column().length);
    } else {
      plan.formJacobian.evaluate(inner, result);
    }
  }

  /** Returns the Jacobian where it lies, or null if it has to be assembled from forms. */
  @Nullable Slice lendJacobian(double[] x) {
    computePartials(x);
    return plan.formJacobian == null ? sweeps.evaluate() : null;
  }

  /**
   * Writes the Hessian of the weighted sum of f and c. A function of weight zero may be undefined.
   */
  void hessian(double[] x, double objectiveWeight, double[] weights, double[] result) {
    computePartials(x);
    int first = rows.firstConstraint();
    adjoints[rows.base + rows.objective() - firstAdjoint] = objectiveWeight;
    System.arraycopy(weights, 0, adjoints, rows.base + first - firstAdjoint, rows.count - first);
    if (rows.intermediateCount > 0) {
      Arrays.fill(adjoints, 0, rows.width(), 0);
      sweepBack(rows.lastChained());
    }
    if (hessian == null) {
      FormHessian outer = plan.hessian().outer();
      tiles = outer == null ? null : outer.new Products(team);
      hessian = new Hessian(rows, plan.hessian().inner(), adjoints, firstAdjoint, workers);
    }
    hessian.evaluate(partials, tiles == null ? result : tiles.inner);
    if (tiles != null) {
      tiles.evaluate(result);
    }
  }

  /** Writes the linear constraints' values and Jacobian entries. None may need an intermediate. */
  void linearRows(double[] x, double[] constraints, double[] jacobian) {
    moveTo(x);
    rows.coefficients.copy(0, partials.length, partials);
    for (ElementGroup group : rows.groups) {
      if (group.inLinearRow) {
        workers.addValues(group);
        workers.addPartials(group);
      }
    }
    int[] start = plan.jacobianRows.start();
    for (int i = 0; i < rows.linear.length; i++) {
      int row = rows.firstConstraint() + i;
      if (rows.linear[i]) {
        rows.addLinearTerms(row, row + 1, values);
        constraints[i] = values[rows.base + row];
        System.arraycopy(partials, rows.starts[row], jacobian, start[i], start[i + 1] - start[i]);
      }
    }
  }

  private void moveTo(double[] x) {
    stage = Stage.NOTHING;
    System.arraycopy(x, 0, values, 0, variableCount);
    System.arraycopy(rows.constants, 0, values, rows.base, rows.count);
    if (omitsConstants) {
      Arrays.fill(values, rows.base + rows.firstConstraint(), values.length, 0);
    }
  }

  private void computeValues(double[] x) {
    if (stage != Stage.NOTHING && Arrays.equals(x, 0, variableCount, values, 0, variableCount)) {
      return;
    }
    moveTo(x);
    forms.evaluate();
    int completed = 0;
    for (int g = 0; g < rows.groups.size(); g++) {
      ElementGroup group = rows.groups.get(g);
      completed = completeIntermediates(completed, group.level);
      workers.addValues(group);
    }
    completeIntermediates(completed, Integer.MAX_VALUE);
    workers.addLinearTerms();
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
      workers.computePartials();
      stage = Stage.PARTIALS;
    }
  }

  private void sweepBack(int lastRow) {
    for (int row = lastRow; row >= 0; row--) {
      rows.addPartials(row, adjoints[rows.base + row], partials, adjoints);
    }
  }
}
