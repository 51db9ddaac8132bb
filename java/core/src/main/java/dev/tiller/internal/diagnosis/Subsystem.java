package dev.tiller.internal.diagnosis;

import dev.tiller.internal.support.forwarding.ForwardingStatement;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.BitSet;

/** Some of a problem's constraints and bounds, with no objective. */
final class Subsystem extends ForwardingStatement implements Problem {
  private final Problem problem;
  private final double[] start;
  private final Bounds rows;
  private final Bounds variables;

  /**
   * Frees all else, and fixes the variables that no kept row has.
   *
   * @param kept the rows by their indices, and after them the variables whose bounds stay
   */
  Subsystem(Problem problem, BitSet kept, double[] start) {
    super(problem);
    this.problem = problem;
    this.start = start;
    Bounds limits = problem.constraintBounds();
    Bounds bounds = problem.variableBounds();
    int m = limits.size();
    BitSet used = variablesOf(problem, kept);
    double[] lower = Vectors.filled(m + bounds.size(), Double.NEGATIVE_INFINITY);
    double[] upper = Vectors.filled(lower.length, Double.POSITIVE_INFINITY);
    for (int k = 0; k < lower.length; k++) {
      if (k >= m && !used.get(k - m)) {
        lower[k] = start[k - m];
        upper[k] = lower[k];
      } else if (kept.get(k)) {
        lower[k] = k < m ? limits.lower(k) : bounds.lower(k - m);
        upper[k] = k < m ? limits.upper(k) : bounds.upper(k - m);
      }
    }
    rows = Bounds.of(Arrays.copyOf(lower, m), Arrays.copyOf(upper, m));
    variables =
        Bounds.of(
            Arrays.copyOfRange(lower, m, lower.length), Arrays.copyOfRange(upper, m, upper.length));
  }

  /** Returns the variables that the kept rows have. */
  static BitSet variablesOf(Problem problem, BitSet kept) {
    SparsePattern pattern = problem.jacobianPattern();
    var used = new BitSet();
    for (int k = 0; k < pattern.size(); k++) {
      if (kept.get(pattern.row(k))) {
        used.set(pattern.column(k));
      }
    }
    return used;
  }

  @Override
  public Bounds variableBounds() {
    return variables;
  }

  @Override
  public Bounds constraintBounds() {
    return rows;
  }

  @Override
  public void start(double[] x) {
    Vectors.copy(start, x);
  }

  @Override
  public double objective(double[] x) {
    return 0;
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    Arrays.fill(gradient, 0);
  }

  @Override
  public DerivativeOrder derivativeOrder() {
    return problem.derivativeOrder();
  }

  @Override
  public SparsePattern jacobianPattern() {
    return problem.jacobianPattern();
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    problem.jacobian(x, values);
  }

  @Override
  public SparsePattern hessianPattern() {
    return problem.hessianPattern();
  }

  @Override
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    problem.hessian(x, 0, weights, values);
  }
}
