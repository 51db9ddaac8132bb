package dev.tiller.internal.part.elastic;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Inertia;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * An elastic subproblem, which always has a solution:
 *
 * <pre>
 *   minimize  g'd + d'(W + shift I)d / 2 + penalty m(d)  over the d in a finite box.
 * </pre>
 */
public final class Subproblem {
  /** The terms that stand beside the violation. */
  public enum Kind {
    /** None: the least violation in the box. */
    FEASIBILITY,
    /** The gradient. */
    LINEAR,
    /** The gradient and the Hessian. */
    QUADRATIC
  }

  public final Kind kind;
  public final Linearization constraints;

  /** The bounds, cut down to the radius. */
  public final Box box;

  final int n;
  final int m;
  final KktSystem system;
  final double[] gradient;
  double penalty = 1;
  double shift;

  private final double[] product;
  private double radius = 1;
  private double hessianSize;
  private long version;

  /** Prepares the subproblems of one kind at the points that a linearization follows. */
  public Subproblem(Kind kind, Linearization constraints, Backend backend) {
    this.kind = kind;
    this.constraints = constraints;
    n = constraints.n;
    m = constraints.m;
    system = new KktSystem(constraints.form, backend);
    gradient = kind == Kind.FEASIBILITY ? new double[n] : constraints.point.gradient;
    box = new Box(new double[n], new double[n]);
    product = new double[n];
  }

  /** Takes the derivatives at the current point, with the Hessian for its multipliers. */
  public void update() {
    if (kind == Kind.QUADRATIC) {
      system.update(constraints.point, 1, constraints.point.y);
      hessianSize = system.hessianSize();
    } else {
      system.updateWithoutHessian(constraints.point.jacobian);
    }
    version++;
  }

  /** Sets the weight of the violation, and the largest max-norm of a step. */
  public void pose(double newPenalty, double newRadius) {
    penalty = newPenalty;
    radius = newRadius;
    for (int j = 0; j < n; j++) {
      box.lower[j] = Math.max(constraints.bounds.lower[j], -radius);
      box.upper[j] = Math.min(constraints.bounds.upper[j], radius);
    }
  }

  /** Returns the multiple of the identity that the last solve added to W. */
  public double shift() {
    return shift;
  }

  /** Returns g'd. */
  public double slope(double[] d) {
    return Vectors.dot(gradient, d);
  }

  /** Returns d'(W + shift I)d. */
  public double curvature(double[] d) {
    hessianTimes(d, product);
    return Vectors.dot(d, product);
  }

  /** Returns how much the model without its Hessian falls from 0 to d. */
  public double linearReduction(double[] d) {
    return penalty * (constraints.violation() - constraints.violation(d)) - slope(d);
  }

  /** Returns how much the model falls from 0 to d. */
  public double reduction(double[] d) {
    return linearReduction(d) - curvature(d) / 2;
  }

  /** Returns whether {@code W + trialShift I} is positive definite. */
  public boolean isPositiveDefinite(double trialShift) {
    Arrays.fill(system.diagonal, 0, n, 0);
    Arrays.fill(system.diagonal, n, n + m, Double.POSITIVE_INFINITY);
    version++;
    return system.factor(trialShift, 0).positive() == n;
  }

  /** Writes the gradient of the Lagrangian at d and y, without the terms of the box. */
  void lagrangianGradient(double[] d, double[] y, double[] result) {
    constraints.form.transposeTimes(constraints.point, y, result);
    hessianTimes(d, product);
    for (int j = 0; j < n; j++) {
      result[j] += gradient[j] + product[j];
    }
  }

  /** Returns the size of the largest term in {@link #lagrangianGradient}. */
  double dualSize(double[] d, double[] y) {
    double size = Vectors.maxNorm(gradient) + (hessianSize + shift) * Vectors.maxNorm(d);
    for (int i = 0; i < m; i++) {
      size = Math.max(size, Math.abs(y[i]) * constraints.rowSize[i]);
    }
    return size;
  }

  /** Returns a curvature of the size that matters here, as the unit of regularizations. */
  double typicalCurvature() {
    double slope = Vectors.maxNorm(gradient);
    return Math.max(hessianSize + shift, (slope > 0 ? slope : 1) / radius);
  }

  double radius() {
    return radius;
  }

  /** Returns a number that changes whenever the system's values or factors do. */
  long version() {
    return version;
  }

  /** Returns whether a solve has refactored, and found negative curvature that was hidden. */
  boolean provedIndefinite() {
    return kind == Kind.QUADRATIC && system.hasInertiaChanged() && system.inertia().positive() < n;
  }

  /** Factors the system with the diagonals that it holds. */
  Inertia factor(double totalShift) {
    version++;
    return system.factor(totalShift, 0);
  }

  private void hessianTimes(double[] d, double[] result) {
    if (kind == Kind.QUADRATIC) {
      system.hessianTimes(d, result);
      Vectors.add(result, shift, d, result);
    }
  }
}
