package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.squares.Cholesky;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.internal.verdict.Prospect;
import dev.tiller.solve.SecondOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds what Newton's step from a first-order point would gain, with active bounds held. */
final class NewtonTest {
  /** What the factorization at the point has shown. */
  enum Curvature {
    CONVEX,
    /** A step exists, but the second-order test is still open. */
    DOUBTFUL,
    NEGATIVE
  }

  // The shifts that are tried, as shares of each variable's own curvature, so that they mean the
  // same in any units.
  private static final double LEAST_SHIFT = 1e-14;
  private static final double LARGEST_SHIFT = 1e3;
  private static final double SHIFT_GROWTH = 1e4;

  /** A variable has left its start once it has moved by this share of it. */
  private static final double MOVED = 1e-2;

  /** A variable is not felt if its whole way changes the objective by less than this share. */
  private static final double UNFELT = 1e-12;

  // Up to this order, a backend takes longer to set up than a dense factorization does. It is left
  // the matrices that have a pivot below this share of its diagonal entry.
  private static final int TINY = 8;
  private static final double CLEAR_PIVOT = 1e-6;

  private final SparseForm form;
  private final KktSystem kkt;
  private final Iterate point;
  private @Nullable Cholesky dense;

  NewtonTest(SparseForm form, KktSystem kkt, Iterate point) {
    this.form = form;
    this.kkt = kkt;
    this.point = point;
  }

  /** Factors the system at the point, with the least shift that makes it convex. */
  Curvature factor() {
    var test = new SecondOrderTest(form, kkt, 1, point.y);
    boolean complete = test.prepare(point) == SecondOrder.PASSED;
    if (factorDensely() || kkt.isRight(kkt.factor(0, 0))) {
      return complete ? Curvature.CONVEX : Curvature.DOUBTFUL;
    }
    double[] barrier = kkt.diagonal.clone();
    double[] own = ownCurvatures();
    for (double share = LEAST_SHIFT; share <= LARGEST_SHIFT; share *= SHIFT_GROWTH) {
      for (int j = 0; j < form.n; j++) {
        kkt.diagonal[j] = barrier[j] + share * own[j];
      }
      if (test.isConvex(0)) {
        return complete && share <= SecondOrderTest.FLAT ? Curvature.CONVEX : Curvature.DOUBTFUL;
      }
    }
    Vectors.copy(barrier, kkt.diagonal);
    return Curvature.NEGATIVE;
  }

  /** Returns whether the system is tiny, has no rows, and is clearly positive definite. */
  private boolean factorDensely() {
    if (form.m > 0 || form.n > TINY) {
      return false;
    }
    var factors = new Cholesky(form.n);
    double[] unit = new double[form.n];
    double[] column = new double[form.n];
    for (int j = 0, row = 0; j < form.n; row += ++j) {
      unit[j] = 1;
      kkt.hessianTimes(unit, column);
      unit[j] = 0;
      column[j] += kkt.diagonal[j];
      System.arraycopy(column, 0, factors.entries, row, j + 1);
    }
    dense = factors.factor(CLEAR_PIVOT) ? factors : null;
    return dense != null;
  }

  /**
   * Returns whether some variable has left its start, and the objective no longer feels it. One
   * that has the curvature that it started with has not saturated anything.
   */
  static boolean isOnPlateau(SparseForm form, Iterate point, double[] start) {
    if (Arrays.equals(point.x, start)) {
      return false;
    }
    double[] own = diagonal(form, point.x, point.y);
    double[] first = null;
    double least = UNFELT * Math.abs(point.objective);
    for (int j = 0; j < form.n; j++) {
      double moved = Math.abs(point.x[j] - start[j]);
      if (moved > MOVED * Math.abs(start[j])
          && (Math.abs(point.gradient[j]) + own[j] * moved) * moved < least) {
        first = first != null ? first : diagonal(form, start, point.y);
        if (!(Math.abs(own[j] - first[j]) < first[j] / 2)) {
          return true;
        }
      }
    }
    return false;
  }

  private double[] ownCurvatures() {
    double[] own = diagonal(form, point.x, point.y);
    Arrays.setAll(
        own,
        j -> own[j] > 0 ? own[j] : form.objectiveFloor() / Math.max(1, point.x[j] * point.x[j]));
    return own;
  }

  /** Returns the sizes of the Hessian's finite diagonal entries. */
  private static double[] diagonal(SparseForm form, double[] x, double[] y) {
    RowPattern pattern = form.hessianPattern();
    double[] values = form.vector(pattern.size());
    form.hessian(x, 1, y, values);
    double[] own = form.vector(form.n);
    for (int j = 0; j < form.n; j++) {
      for (int p = pattern.start[j]; p < pattern.start[j + 1]; p++) {
        own[j] += pattern.column[p] == j && Double.isFinite(values[p]) ? Math.abs(values[p]) : 0;
      }
    }
    return own;
  }

  /** Returns what the step promises by the present factors, or null if they give none. */
  @Nullable Prospect prospect(double[] sizes) {
    double[] force = form.vector(form.n + form.m);
    double[] step = form.vector(force.length);
    form.transposeTimes(point, point.y, force);
    for (int j = 0; j < form.n; j++) {
      double z = force[j] + point.gradient[j];
      double slack = z > 0 ? point.x[j] - form.bounds.lower[j] : form.bounds.upper[j] - point.x[j];
      force[j] = slack < Prospect.HOLDING * Math.max(Math.abs(point.x[j]), sizes[j]) ? 0 : -z;
    }
    if (dense != null) {
      Vectors.copy(force, step);
      dense.solve(step);
    }
    boolean solved =
        dense != null ? Vectors.firstNotFinite(step) < 0 : kkt.solveRoughly(force, step);
    return solved ? new Prospect(Vectors.dot(force, step) / 2, step) : null;
  }
}
