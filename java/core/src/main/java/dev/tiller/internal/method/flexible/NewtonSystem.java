package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.InertiaCorrection;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions.ShiftRule;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Newton's equations (3.4) for the barrier problem. With S the barrier's curvature z / gap, the
 * bound multipliers and the slacks are eliminated:
 *
 * <pre>
 *   [ W + Sx   J'     ] [ dx ]   [ rx                 ]
 *   [ J        -1/Ss  ] [ dy ] = [ -(c - s) + rs / Ss ],    ds = (dy + rs) / Ss
 * </pre>
 */
final class NewtonSystem {
  /** Lets dependent constraints through the factorization, and hardly bends the step. */
  private static final double REGULARIZATION = 1e-8;

  /**
   * The constraints are always regularized by this times mu. Where they force a variable onto its
   * bound, that keeps the multipliers near the inverse of its square root instead of diverging.
   */
  private static final double STABILIZATION = 1e-7;

  /** Least-squares multipliers beyond this are worse than none. */
  private static final double GREATEST_ESTIMATE = 1e3;

  // Theta 1 and 2 of the thesis, Table 5.1.
  private static final double LEAST_CURVATURE = 1;
  private static final double LEAST_NORMAL_SHARE = 0.75;

  final InertiaCorrection correction;

  /** rx and then rs, of the last step: minus the gradient of the barrier Lagrangian. */
  final double[] force;

  private final BarrierState state;
  private final KktSystem kkt;
  private final ShiftRule rule;
  private final int n;
  private final int m;

  private final double[] rightSide;
  private final double[] solution;

  NewtonSystem(BarrierState state, KktSystem kkt, ShiftRule rule) {
    this.state = state;
    this.kkt = kkt;
    this.rule = rule;
    correction = new InertiaCorrection(kkt);
    n = state.form.n;
    m = state.form.m;
    force = state.form.vector(n + m);
    rightSide = state.form.vector(n + m);
    solution = state.form.vector(n + m);
  }

  /**
   * At a cold start with equalities only, sets y to the multipliers that make the dual residual
   * least, unless they are huge.
   */
  void estimateMultipliers() {
    if (m == 0 || Vectors.maxNorm(state.lagrangianGradient) == 0) {
      return;
    }
    // Irregular weights, so that the curvatures of two constraints cannot cancel.
    Arrays.setAll(state.trial().y, i -> 1 + Math.IEEEremainder(0.618 * i, 1));
    if (kkt.update(state.point, 0, state.trial().y) && kkt.hessianSize() == 0) {
      return; // no constraint is curved, so the first step does not depend on y
    }
    kkt.updateWithoutHessian(state.point.jacobian);
    for (int k = 0; k < n + m; k++) {
      kkt.diagonal[k] = k < n ? 1 : 0;
      rightSide[k] = -state.lagrangianGradient[k];
    }
    if (kkt.isRight(kkt.factor(0, REGULARIZATION)) && kkt.solveRoughly(rightSide, solution)) {
      System.arraycopy(solution, n, state.point.y, 0, m);
      if (Vectors.maxNorm(state.point.y) > GREATEST_ESTIMATE) {
        Arrays.fill(state.point.y, 0);
      }
      state.refresh();
    }
  }

  /** Evaluates the Hessian and factors; false if no shift gives a usable matrix. */
  boolean factor(double mu, double leastShift, Direction scratch) {
    kkt.update(state.point, 1, state.point.y);
    Arrays.fill(kkt.diagonal, 0);
    state.sides.addCurvature(kkt.diagonal);
    for (int i : state.slackRows) {
      kkt.diagonal[n + i] = 1 / Math.max(kkt.diagonal[n + i], 1e-100);
    }
    double standing = state.sides.count == 0 ? 0 : STABILIZATION * (mu < 1 ? mu : 1);
    return correction.factor(
        leastShift,
        standing,
        REGULARIZATION,
        rule == ShiftRule.CURVATURE ? () -> passesCurvatureTests(mu, scratch) : null);
  }

  /** The tests of the thesis's Algorithm 5.3, with the Frobenius norm as a bound on that of A. */
  private boolean passesCurvatureTests(double mu, Direction step) {
    if (!solveOnce(mu, null, step)) {
      return false;
    }
    double matrix =
        Vectors.dot(state.point.jacobian, state.point.jacobian) + state.slackRows.length;
    double length = Vectors.dot(step.dv, step.dv);
    double normal = matrix == 0 ? 0 : state.violation * state.violation / matrix;
    return LEAST_CURVATURE * (length - normal) <= step.curvature // (5.8)
        || LEAST_NORMAL_SHARE * length <= normal; // (5.9)
  }

  /** Computes the step for mu = 0, roughly; false if it is not finite. */
  boolean predict(Direction step) {
    findForce(0, null);
    return solveAgain(0, null, step);
  }

  /**
   * Solves roughly for the present {@link #force}, with no {@link #measure}; false if not finite.
   */
  boolean solveAgain(double mu, double @Nullable [] offsets, Direction step) {
    eliminateSlacks();
    if (!kkt.solveRoughly(rightSide, solution)) {
      return false;
    }
    recover(mu, offsets, step);
    return true;
  }

  /**
   * Computes the step that removes the residual of the constraints.
   *
   * @param offsets added to mu as the target of each product gap z, or null
   * @return false if the solve was inaccurate
   */
  boolean solve(double mu, double @Nullable [] offsets, Direction step) {
    boolean solved;
    do {
      solved = solveOnce(mu, offsets, step);
    } while (correction.revise());
    return solved;
  }

  private boolean solveOnce(double mu, double @Nullable [] offsets, Direction step) {
    findForce(mu, offsets);
    eliminateSlacks();
    if (!kkt.solve(rightSide, solution)) {
      return false;
    }
    recover(mu, offsets, step);
    measure(step);
    return true;
  }

  /** Adds to a step what removes an error from the constraints when a length of it is taken. */
  boolean correct(double[] error, double length, Direction step) {
    Arrays.fill(rightSide, 0, n, 0);
    for (int i = 0; i < m; i++) {
      rightSide[n + i] = -error[i] / length;
    }
    if (!kkt.solve(rightSide, solution)) {
      return false;
    }
    for (int i = 0; i < m; i++) {
      step.dy[i] += solution[n + i];
      solution[n + i] *= kkt.diagonal[n + i];
    }
    Vectors.add(step.dv, 1, solution, step.dv);
    step.effect = state.sides.dualStep(step.barrier, step.offsets, step.dv, step.dz);
    return true;
  }

  private void findForce(double mu, double @Nullable [] offsets) {
    double[] gradient = state.lagrangianGradient;
    for (int k = 0; k < force.length; k++) {
      force[k] = -gradient[k];
    }
    state.sides.subtractGradient(mu, offsets, force);
  }

  /** An equality has no slack to eliminate, which its diagonal of 0 expresses. */
  private void eliminateSlacks() {
    System.arraycopy(force, 0, rightSide, 0, n);
    double[] diagonal = kkt.diagonal;
    double[] residual = state.residual;
    for (int k = n; k < force.length; k++) {
      rightSide[k] = force[k] * diagonal[k] - residual[k - n];
    }
  }

  private void recover(double mu, double @Nullable [] offsets, Direction step) {
    System.arraycopy(solution, 0, step.dv, 0, n);
    System.arraycopy(solution, n, step.dy, 0, m);
    double[] dv = step.dv;
    double[] diagonal = kkt.diagonal;
    for (int k = n; k < dv.length; k++) {
      dv[k] = (solution[k] + force[k]) * diagonal[k];
    }
    step.barrier = mu;
    step.offsets = offsets;
    step.effect = state.sides.dualStep(mu, offsets, step.dv, step.dz);
  }

  /**
   * Sets the curvature and the linear residual from the equations just solved, where J dx - ds =
   * regularization dy - residual.
   */
  void measure(Direction step) {
    double squares = Vectors.dot(step.dy, step.dy);
    double curvature = Vectors.dot(step.dv, force) + Vectors.dot(step.dy, state.residual);
    step.linearResidual = correction.regularization() * Math.sqrt(squares);
    step.curvature = curvature - correction.regularization() * squares;
  }
}
