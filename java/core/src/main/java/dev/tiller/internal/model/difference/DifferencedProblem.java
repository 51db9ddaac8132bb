package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.support.forwarding.ForwardingStatement;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A problem that supplies values only, with first derivatives from finite differences. */
public final class DifferencedProblem extends ForwardingStatement implements Problem {
  /** How much is spent on a derivative. */
  public enum Effort {
    /** One difference. */
    QUICK,
    /** Extrapolation over several steps, which also gives the error. */
    CAREFUL,
    /** The same, for the final check: a run that is cancelled gets NaN instead of an exception. */
    FINAL
  }

  private final Problem problem;
  private final BooleanSupplier cancelled;
  private final SparsePattern pattern;
  private final int rowCount;
  private final double[] gradientErrors;
  private final double[] jacobianErrors;
  private Bounds bounds;
  private Group @Nullable [] groups;
  private Effort effort = Effort.QUICK;

  /** Wraps a problem. A derivative may take many evaluations, so each polls {@code cancelled}. */
  public DifferencedProblem(Problem problem, SparsePattern pattern, BooleanSupplier cancelled) {
    super(problem);
    this.problem = problem;
    this.pattern = pattern;
    this.cancelled = cancelled;
    bounds = problem.variableBounds();
    rowCount = problem.constraintBounds().size();
    gradientErrors = new double[bounds.size()];
    jacobianErrors = new double[pattern.size()];
  }

  /** Sets the effort of the derivatives that follow. */
  public void spend(Effort newEffort) {
    effort = newEffort;
  }

  /**
   * Returns a bound on the error of each entry of the Lagrangian's gradient, by the last careful
   * estimates.
   */
  public double[] uncertainty(double[] multipliers) {
    double[] errors = gradientErrors.clone();
    for (int k = 0; k < jacobianErrors.length; k++) {
      double y = multipliers[pattern.row(k)];
      errors[pattern.column(k)] += y == 0 ? 0 : Math.abs(y) * jacobianErrors[k];
    }
    return errors;
  }

  @Override
  public DerivativeOrder derivativeOrder() {
    return DerivativeOrder.FIRST;
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    var columns = new Group[x.length];
    Arrays.setAll(columns, j -> Group.column(j, 1, j));
    estimate((at, f) -> f[0] = problem.objective(at), 1, x, columns, gradient, gradientErrors);
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    if (groups == null) {
      groups = ColumnGroups.of(pattern, rowCount, x.length);
    }
    estimate(problem::constraints, rowCount, x, groups, values, jacobianErrors);
  }

  private void estimate(
      BiConsumer<double[], double[]> function,
      int size,
      double[] x,
      Group[] columns,
      double[] values,
      double[] errors) {
    Arrays.fill(values, 0);
    var differences = new Differences(function, size, bounds, x);
    for (Group group : columns) {
      if (cancelled.getAsBoolean()) {
        if (effort != Effort.FINAL) {
          throw new CancellationException();
        }
        Arrays.fill(values, Double.NaN);
        return;
      }
      if (effort == Effort.QUICK) {
        differences.estimate(group, values);
      } else {
        differences.estimateCarefully(group, values, errors);
      }
    }
  }

  /** Each solve begins by reading the bounds, and the differences follow them. */
  @Override
  public Bounds variableBounds() {
    bounds = problem.variableBounds();
    if (bounds.size() != gradientErrors.length || constraintBounds().size() != rowCount) {
      throw new InvalidProblemException("the problem has changed its size; it needs a new solver");
    }
    return bounds;
  }

  @Override
  public SparsePattern jacobianPattern() {
    return pattern;
  }
}
