package dev.tiller.internal.part.kkt;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.hessian.ExactHessian;
import dev.tiller.internal.part.hessian.HessianModel;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The matrix of a Newton step, analysed on first use and then factored for any diagonals:
 *
 * <pre>
 *   [ H + P + shift I    J'                     ]
 *   [ J                  -(D + regularization I) ]
 * </pre>
 *
 * <p>H is exact or a quasi-Newton approximation. The border that one of those needs stays hidden.
 */
public final class KktSystem {
  /** The backward error that a refined solve aims at. */
  private static final double ACCURACY = 1e-10;

  /** A solve that misses this calls for more careful pivoting. */
  private static final double POOR_ACCURACY = 1e-8;

  /** A solution with a larger backward error is no Newton step. */
  private static final double USELESS = 1e-4;

  /** Careful pivoting slows every later factorization, and does nothing for a singular matrix. */
  private static final int MOST_VAIN_RETRIES = 2;

  /** Diagonals are capped here, so that their products stay finite. */
  private static final double LARGEST_DIAGONAL = 1e100;

  private static final Inertia UNKNOWN = new Inertia(0, 0, 0);

  /** P, then D: the method's own diagonals, none negative. */
  public final double[] diagonal;

  private final SparseForm form;
  private final Backend backend;
  private final HessianModel hessian;

  /** H, then J, then the whole diagonal. */
  private final double[] values;

  /** A right side and a solution with room for the border; empty if there is none. */
  private final double[] longRightSide;

  private final double[] longSolution;
  private @Nullable Factorization factorization;
  private int vainRetries;
  private boolean complete;
  private Inertia inertia = UNKNOWN;
  private boolean inertiaChanged;

  /** Prepares the system of a form, with the Hessian that the form asks for. */
  public KktSystem(SparseForm form, Backend backend) {
    this(form, HessianModel.of(form), backend);
  }

  /** Prepares the system of a form, with a given Hessian. */
  public KktSystem(SparseForm form, HessianModel hessian, Backend backend) {
    this.form = form;
    this.backend = backend;
    this.hessian = hessian;
    diagonal = form.vector(form.n + form.m);
    values = form.vector(hessian.entries() + form.jacobian.size() + diagonal.length);
    longRightSide = form.vector(hessian.borderPairs() == 0 ? 0 : order());
    longSolution = form.vector(longRightSide.length);
  }

  private int order() {
    return diagonal.length + 2 * hessian.borderPairs();
  }

  /** Returns the pattern that the backend is given. */
  public KktPattern pattern() {
    return hessian instanceof ExactHessian
        ? form.workspace()
            .remember(KktPattern.class, List.of(form.jacobian, form.hessianPattern()), this::list)
        : list();
  }

  private KktPattern list() {
    int[] rows = new int[values.length];
    int[] columns = new int[values.length];
    hessian.list(rows, columns);
    RowPattern jacobian = form.jacobian;
    int at = hessian.entries();
    for (int i = 0; i < form.m; i++) {
      Arrays.fill(rows, at + jacobian.start[i], at + jacobian.start[i + 1], form.n + i);
    }
    System.arraycopy(jacobian.column, 0, columns, at, jacobian.size());
    at += jacobian.size();
    for (int k = 0; k < diagonal.length; k++) {
      rows[at + k] = k;
      columns[at + k] = k;
    }
    return new KktPattern(order(), form.n, SparsePattern.of(rows, columns));
  }

  private Factorization factorization() {
    if (factorization == null) {
      factorization = backend.analyse(pattern(), values);
    }
    return factorization;
  }

  /**
   * Takes J from a point, and H as the Hessian of {@code objectiveWeight f + y'c} there. A
   * quasi-Newton H learns from the step since the last call, and knows only the weight 1.
   *
   * @return false if some entries are not finite or not known. Those are zero in H, and the rest
   *     are kept. For an exact H, the form's fault then names one.
   */
  public boolean update(Iterate point, double objectiveWeight, double[] y) {
    System.arraycopy(point.jacobian, 0, values, hessian.entries(), point.jacobian.length);
    complete = hessian.update(point, objectiveWeight, y, values);
    return complete;
  }

  /** Returns whether the last update gave every entry of H. If not, its inertia proves nothing. */
  public boolean isHessianComplete() {
    return complete;
  }

  /** Takes the values of J, with a zero H: the system of a least-squares problem. */
  public void updateWithoutHessian(double[] jacobian) {
    System.arraycopy(jacobian, 0, values, hessian.entries(), jacobian.length);
    hessian.clear(values);
    complete = false;
  }

  /** Factors the matrix. */
  public Inertia factor(double shift, double regularization) {
    setDiagonal(shift, regularization);
    inertia = factorValues();
    return inertia;
  }

  /** Factors the matrix, or returns null, with no factors, once it is seen to need more shift. */
  @Nullable Inertia factorUnlessNonconvex(double shift, double regularization) {
    if (hessian.borderPairs() > 0) {
      return factor(shift, regularization); // the border has positive entries on its diagonal
    }
    setDiagonal(shift, regularization);
    Inertia found = factorization().factorUnlessNonconvex(values).orElse(null);
    inertia = found == null ? UNKNOWN : found;
    return found;
  }

  private void setDiagonal(double shift, double regularization) {
    int at = values.length - diagonal.length;
    for (int k = 0; k < diagonal.length; k++) {
      double entry = diagonal[k] < LARGEST_DIAGONAL ? diagonal[k] : LARGEST_DIAGONAL;
      values[at + k] = k < form.n ? entry + shift : -(entry + regularization);
    }
    inertiaChanged = false;
  }

  private Inertia factorValues() {
    Inertia whole = factorization().factor(values);
    int border = hessian.borderPairs();
    return border == 0
        ? whole
        : new Inertia(whole.positive() - border, whole.negative() - border, whole.zero());
  }

  /** Returns the inertia of the present factors. */
  public Inertia inertia() {
    return inertia;
  }

  /**
   * Returns whether a solve since the last {@link #factor} has refactored and found another
   * inertia. Whatever was concluded from the first one must then be decided again.
   */
  public boolean hasInertiaChanged() {
    return inertiaChanged;
  }

  /** Returns whether an inertia is that of a step which minimizes its model. */
  public boolean isRight(Inertia found) {
    return found.positive() == form.n && found.negative() == form.m;
  }

  /** Returns whether an inertia shows that the constraints are dependent. */
  public boolean lacksRank(Inertia found) {
    return found.negative() < form.m;
  }

  /** Solves with refinement, refactoring if the pivots were poor; false if it stays inaccurate. */
  public boolean solve(double[] rightSide, double[] solution) {
    double error = solveTo(rightSide, solution, ACCURACY);
    if (!(error <= POOR_ACCURACY) && Vectors.firstNotFinite(rightSide) >= 0) {
      return false;
    }
    while (!(error <= POOR_ACCURACY)
        && vainRetries < MOST_VAIN_RETRIES
        && factorization().increaseQuality()) {
      double before = error;
      Inertia careful = factorValues();
      inertiaChanged |= !careful.equals(inertia);
      inertia = careful;
      error = solveTo(rightSide, solution, ACCURACY);
      vainRetries += error <= before / 10 ? 0 : 1; // vain unless it gains a digit
    }
    return error <= USELESS && Vectors.firstNotFinite(solution) < 0;
  }

  /** Solves without refinement, for a step that only guides a choice; false if it is not finite. */
  public boolean solveRoughly(double[] rightSide, double[] solution) {
    solveTo(rightSide, solution, Double.POSITIVE_INFINITY);
    return Vectors.firstNotFinite(solution) < 0;
  }

  private double solveTo(double[] rightSide, double[] solution, double tolerance) {
    if (longRightSide.length == 0) {
      return factorization().solve(rightSide, solution, tolerance);
    }
    System.arraycopy(rightSide, 0, longRightSide, 0, diagonal.length);
    double error = factorization().solve(longRightSide, longSolution, tolerance);
    Vectors.copy(longSolution, solution);
    return error;
  }

  /** Writes H x, without the diagonals. */
  public void hessianTimes(double[] x, double[] result) {
    hessian.times(values, x, result);
  }

  /** Returns the largest entry of H. */
  public double hessianSize() {
    return hessian.size(values);
  }
}
