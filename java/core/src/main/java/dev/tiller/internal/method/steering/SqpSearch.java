package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.WorkingSetSystem;
import dev.tiller.internal.part.search.LineSearch;
import dev.tiller.internal.support.work.Vectors;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Trial points along a subproblem's step. Corrections bend them back onto the constraints of its
 * working set, with the factorization that gave the step.
 */
final class SqpSearch extends LineSearch {
  /** Section 4 of the line-search paper. */
  private static final double ETA = 1e-4;

  private final SqpState state;
  private final @Nullable Supplier<WorkingSetSystem> system;
  private final double[] aim;
  private final double[] miss;
  private final double[] bend;
  private final double[] corrected;
  private double[] d = {};
  private double penalty;
  private double promised;

  /** The violation that the linearization predicts for the trial point, or NaN until needed. */
  private double linearViolation;

  /** Prepares a search that corrects with a system, or never if there is none. */
  SqpSearch(SqpState state, @Nullable Supplier<WorkingSetSystem> system) {
    super(state.run.limits, () -> state.form.differentiate(state.trial));
    this.state = state;
    this.system = system;
    aim = new double[state.form.m];
    miss = new double[state.form.m];
    bend = new double[state.form.n];
    corrected = new double[state.form.n];
  }

  /** Finds a trial point that satisfies (2.14) for a promised reduction, or returns null. */
  @Nullable Move search(double[] step, double penalty, double promised) {
    d = step;
    this.penalty = penalty;
    this.promised = promised;
    return backtrack(1);
  }

  /** Makes a whole step the trial point; false if the functions are not finite there. */
  boolean tryWhole(double[] step) {
    d = step;
    return tryLength(1);
  }

  @Override
  protected boolean evaluate(double length) {
    for (int j = 0; j < d.length; j++) {
      corrected[j] = length * d[j];
    }
    linearViolation = Double.NaN;
    return state.evaluate(corrected, 1);
  }

  @Override
  protected boolean isAcceptable(double length) {
    return state.reduction(penalty) >= ETA * length * promised - state.noise(penalty); // (2.14)
  }

  @Override
  protected double curvatureError(double length) {
    if (Double.isNaN(linearViolation)) {
      linearViolation = state.constraints.violation(corrected);
      state.constraints.times(corrected, aim);
      Vectors.add(state.point.constraints, 1, aim, aim);
    }
    return state.form.rows.totalViolation(state.trial.constraints) - linearViolation;
  }

  @Override
  protected boolean correct(double length, int round) {
    Vectors.add(aim, -1, state.trial.constraints, miss);
    if (system == null || !system.get().shiftRows(miss, bend)) {
      return false;
    }
    double size = Vectors.maxNorm(bend);
    Vectors.add(corrected, 1, bend, corrected);
    // A correction longer than its step is not of second order.
    return size > 0 && size <= length * Vectors.maxNorm(d) && state.evaluate(corrected, 1);
  }
}
