package dev.tiller.internal.part.barrier;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.parallel.Passes;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The iterate of the barrier problem (5.2): minimize f(x) plus the barrier of v = (x, s), subject
 * to c(x) - s = 0. An equality's slack is a constant. It also holds one trial point.
 */
public final class BarrierState {
  /** Inequalities, never variable bounds, are widened by this much to give them an interior. */
  private static final double RELAXATION = 1e-8;

  /** This many floors are a row's whole size, which it may miss by at a mean product of 1. */
  private static final double ALLOWANCE = 100;

  /** Multipliers larger than this on average make the dual errors relative. */
  private static final double LARGE_MULTIPLIER = 100;

  /** A far bound starts with a multiplier small enough to keep its product at this. */
  private static final double FIRST_PRODUCT = 10;

  public final StandardForm form;

  public final Sides sides;
  public final double[] v;

  /** c(x) - s. */
  public final double[] residual;

  /** The gradient of f + y'(c - s) by v. */
  public final double[] lagrangianGradient;

  public final double[] trialResidual;

  /** The rows that have a slack: the inequalities. */
  public final int[] slackRows;

  public Iterate point;

  /** The 2-norm of the residual. */
  public double violation;

  public double trialViolation;

  /** The limits of the rows' slacks. */
  private final Box slackBounds;

  private final double[] trialV;
  private final double[] work;

  /** By how much each row may for now exceed its limit, with the sign of that side. */
  private final double[] allowance;

  private final int[] signRows;
  private double relaxation;
  private @Nullable Direction spare;
  private @Nullable Iterate other;

  public BarrierState(StandardForm form) {
    this.form = form;
    int size = form.n + form.m;
    Box rows = form.rows;
    slackRows = Vectors.indices(form.m, i -> !rows.isEquality(i));
    slackBounds = slackRows.length == 0 ? rows : widened(form);
    sides = new Sides(box(), form.passes(), form.workspace());
    v = form.vector(size);
    trialV = form.vector(size);
    work = form.vector(size);
    allowance = form.vector(form.m);
    signRows =
        Vectors.indices(
            form.m, i -> form.rowFloor(i) > 0 && (rows.lower[i] == 0) != (rows.upper[i] == 0));
    lagrangianGradient = form.vector(size);
    residual = form.vector(form.m);
    trialResidual = form.vector(form.m);
    point = form.newIterate();
  }

  private static Box widened(StandardForm form) {
    var box = new Box(form.vector(form.m), form.vector(form.m));
    for (int i = 0; i < form.m; i++) {
      double room = form.rows.isEquality(i) ? 0 : RELAXATION * form.rowFloor(i);
      box.lower[i] = form.rows.lower[i] - room;
      box.upper[i] = form.rows.upper[i] + room;
    }
    return box;
  }

  /** Returns the bounds on v. Only a start reads them, so they are not kept. */
  private Box box() {
    var box = new Box(form.vector(form.n + form.m), form.vector(form.n + form.m));
    System.arraycopy(form.bounds.lower, 0, box.lower, 0, form.n);
    System.arraycopy(form.bounds.upper, 0, box.upper, 0, form.n);
    System.arraycopy(slackBounds.lower, 0, box.lower, form.n, form.m);
    System.arraycopy(slackBounds.upper, 0, box.upper, form.n, form.m);
    return box;
  }

  /** Returns the trial point. It is made on first use, when the ordering has freed its memory. */
  public Iterate trial() {
    if (other == null) {
      other = form.newIterate();
    }
    return other;
  }

  /** Starts with slacks pushed inside their bounds, and bound multipliers of at most 1. */
  public void startCold(Iterate start, double push) {
    point.set(start);
    Arrays.fill(point.y, 0);
    System.arraycopy(point.x, 0, v, 0, form.n);
    for (int i = 0; i < form.m; i++) {
      v[form.n + i] = slackBounds.pushInside(i, point.constraints[i], push);
    }
    sides.measure(v);
    for (int k = 0; k < sides.count; k++) {
      sides.z[k] = Math.min(1, FIRST_PRODUCT / sides.gap[k]);
    }
    refresh();
  }

  /** Starts near the central path at mu, with the bound multipliers that suit the given y. */
  public void startWarm(Iterate start, double mu) {
    point.set(start);
    refresh();
    Vectors.copy(lagrangianGradient, work);
    System.arraycopy(point.x, 0, v, 0, form.n);
    System.arraycopy(point.constraints, 0, v, form.n, form.m);
    Centering.push(box(), v, work, mu);
    Vectors.copy(v, point.x);
    if (!Arrays.equals(point.x, start.x) && !(form.evaluate(point) && form.differentiate(point))) {
      point.set(start);
      System.arraycopy(point.x, 0, v, 0, form.n);
    }
    sides.measure(v);
    Centering.assign(sides, work, mu);
    refresh();
  }

  /**
   * Starts again with gaps and bound multipliers as large as a typical entry of a step that the
   * bounds blocked, as Mehrotra's start does for linear programs.
   */
  public void widen(Direction blocked) {
    double primal = 0;
    double dual = 0;
    for (int k = 0; k < sides.count; k++) {
      primal += blocked.dv[sides.index[k]] * blocked.dv[sides.index[k]];
      dual += blocked.dz[k] * blocked.dz[k];
    }
    primal = Math.sqrt(primal / sides.count);
    dual = Math.sqrt(dual / sides.count);
    Box box = box();
    for (int j = 0; j < v.length; j++) {
      // A quarter of the width from either bound leaves the entry the middle half.
      double margin = Math.min(primal, (box.upper[j] - box.lower[j]) / 4);
      trialV[j] = Math.min(box.upper[j] - margin, Math.max(box.lower[j] + margin, v[j]));
    }
    Iterate trial = trial();
    trial.set(point);
    Vectors.copy(trialV, trial.x);
    if (form.evaluate(trial) && form.differentiate(trial)) {
      point.set(trial);
      Vectors.copy(trialV, v);
      sides.measure(v);
      for (int k = 0; k < sides.count; k++) {
        sides.z[k] = Math.max(sides.z[k], dual * Math.min(1, primal / sides.gap[k]));
      }
      refresh();
    }
  }

  /** Sets the barrier parameter from which {@link #relax} works its way down. */
  public void beginRelaxing(double mu) {
    relaxation = mu;
  }

  /**
   * Lets each curved row that keeps a sign be violated in proportion to the least mean product so
   * far. A row such as a complementarity has no interior otherwise, and its multiplier diverges.
   */
  public void relax() {
    if (signRows.length > 0) {
      relaxation = Math.min(relaxation, sides.meanProduct());
      for (int i : signRows) {
        allowance[i] =
            (form.rows.upper[i] == 0 ? 1 : -1) * ALLOWANCE * relaxation * form.rowFloor(i);
      }
      violation = residualOf(point, v, residual);
    }
  }

  /** Returns whether the last step left the Jacobian as it was, as linear rows do. */
  public boolean keptJacobian() {
    return Arrays.equals(point.jacobian, trial().jacobian);
  }

  /** Returns room for a variant of a step, which its user must be done with by the next search. */
  public Direction spare() {
    if (spare == null) {
      spare = new Direction(this);
    }
    return spare;
  }

  /** Recomputes what follows from the point, the slacks and y. */
  public void refresh() {
    form.transposeTimes(point, point.y, lagrangianGradient);
    for (int j = 0; j < form.n; j++) {
      lagrangianGradient[j] += point.gradient[j];
    }
    for (int i : slackRows) {
      lagrangianGradient[form.n + i] = -point.y[i];
    }
    violation = residualOf(point, v, residual);
  }

  private double residualOf(Iterate at, double[] variables, double[] result) {
    Passes.Search<Double> squares =
        (from, to) -> {
          for (int i = from; i < to; i++) {
            result[i] = at.constraints[i] - allowance[i] - variables[form.n + i];
          }
          return Vectors.dot(result, result, from, to);
        };
    return Math.sqrt(form.passes().sum(form.m, squares));
  }

  /** Evaluates the functions at {@code v + length dv}; false if they are not finite. */
  public boolean tryStep(double length, double[] dv) {
    Vectors.add(v, length, dv, trialV);
    sides.measureTrial(trialV, length, dv);
    Iterate trial = trial();
    Vectors.copy(trialV, trial.x);
    if (!form.evaluate(trial)) {
      return false;
    }
    // A slack whose constraint lies further from its one bound moves there: both merits gain.
    sides.retreat(trialV, i -> trial.constraints[i] - allowance[i], form.n, length, dv);
    trialViolation = residualOf(trial, trialV, trialResidual);
    return true;
  }

  /** Moves to the trial point, which has been differentiated. */
  public void accept(Direction step, double multiplierLength, double dualLength, double mu) {
    Vectors.add(point.y, multiplierLength, step.dy, trial().y);
    Iterate previous = point;
    point = trial();
    other = previous;
    Vectors.copy(trialV, v);
    sides.accept(dualLength, step.dz, mu);
    refresh();
  }

  /** Returns the max-norm of the dual residual. */
  public double dualError() {
    Vectors.copy(lagrangianGradient, work);
    sides.addMultipliers(work);
    return form.passes().max(work.length, (from, to) -> Vectors.maxNorm(work, from, to));
  }

  /** Returns the divisor of the dual errors: 1, unless the multipliers are large. */
  public double dualScale() {
    double sum = 0;
    for (double y : point.y) {
      sum += Math.abs(y);
    }
    for (double z : sides.z) {
      sum += z;
    }
    return Math.max(1, sum / (LARGE_MULTIPLIER * Math.max(1, form.m + sides.count)));
  }
}
