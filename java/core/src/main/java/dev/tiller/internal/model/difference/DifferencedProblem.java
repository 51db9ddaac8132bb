package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.model.difference.Differences.Care;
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
    /** One difference, unless noise or round-off spoils it. */
    QUICK,
    /** Extrapolation over several steps, which also gives the error. */
    CAREFUL,
    /** The same, for the final check: a run that is cancelled gets NaN instead of an exception. */
    FINAL
  }

  private final Problem problem;
  private final BooleanSupplier cancelled;
  private final SparsePattern pattern;
  private final Part objective;
  private final Part constraints;
  private double[] givenSizes;
  private Sizes sizes;
  private Group @Nullable [] groups;
  private Effort effort = Effort.QUICK;

  /** Wraps a problem. A derivative may take many evaluations, so each polls {@code cancelled}. */
  public DifferencedProblem(Problem problem, SparsePattern pattern, BooleanSupplier cancelled) {
    super(problem);
    this.problem = problem;
    this.pattern = pattern;
    this.cancelled = cancelled;
    Bounds bounds = problem.variableBounds();
    objective = new Part((x, f) -> f[0] = problem.objective(x), 1, bounds.size());
    constraints = new Part(problem::constraints, problem.constraintBounds().size(), pattern.size());
    givenSizes = new double[bounds.size()];
    sizes = Sizes.of(problem, bounds, givenSizes);
  }

  /**
   * Bases the steps on a typical size for each variable. Where that is 0, as all are at first, the
   * nominal size serves, or else the start or the bounds.
   */
  public void useSizes(double[] variableSizes) {
    givenSizes = variableSizes.clone();
    sizes = Sizes.of(problem, sizes.bounds(), givenSizes);
    objective.differences.forgetSteps();
    constraints.differences.forgetSteps();
  }

  /** Sets the effort of the derivatives that follow. */
  public void spend(Effort newEffort) {
    effort = newEffort;
  }

  /**
   * Returns a bound on the error of each entry of the Lagrangian's gradient, by the last estimates.
   * Only careful ones count noise and truncation.
   */
  public double[] uncertainty(double[] multipliers) {
    double[] errors = objective.errors.clone();
    for (int k = 0; k < pattern.size(); k++) {
      double y = multipliers[pattern.row(k)];
      errors[pattern.column(k)] += y == 0 ? 0 : Math.abs(y) * constraints.errors[k];
    }
    return errors;
  }

  @Override
  public DerivativeOrder derivativeOrder() {
    return DerivativeOrder.FIRST;
  }

  @Override
  public double objective(double[] x) {
    double[] value = new double[1];
    objective.evaluate(x, value);
    return value[0];
  }

  @Override
  public void constraints(double[] x, double[] values) {
    constraints.evaluate(x, values);
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    objective.differentiate(x, Group.dense(1, x.length), gradient);
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    if (groups == null) {
      groups = ColumnGroups.of(pattern, constraints.size, x.length);
    }
    if (groups.length > 0) {
      constraints.differentiate(x, groups, values);
    }
  }

  /** Each solve begins by reading the bounds, and the differences start afresh within them. */
  @Override
  public Bounds variableBounds() {
    Bounds bounds = problem.variableBounds();
    if (bounds.size() != givenSizes.length || constraintBounds().size() != constraints.size) {
      throw new InvalidProblemException("the problem has changed its size; it needs a new solver");
    }
    sizes = Sizes.of(problem, bounds, givenSizes);
    objective.forget();
    constraints.forget();
    return bounds;
  }

  @Override
  public SparsePattern jacobianPattern() {
    return pattern;
  }

  /** The objective or the constraints. Their last values spare the differences an evaluation. */
  private final class Part {
    private final BiConsumer<double[], double[]> function;
    private final int size;
    private final double[] errors;
    private Differences differences;
    private double @Nullable [] lastPoint;
    private double[] lastValues = {};

    Part(BiConsumer<double[], double[]> function, int size, int entries) {
      this.function = function;
      this.size = size;
      errors = new double[entries];
      differences = new Differences(size, entries);
    }

    void forget() {
      differences = new Differences(size, errors.length);
      lastPoint = null;
    }

    void evaluate(double[] x, double[] values) {
      function.accept(x, values);
      lastPoint = x.clone();
      lastValues = values.clone();
    }

    void differentiate(double[] x, Group[] columns, double[] values) {
      Arrays.fill(values, 0);
      try {
        Care care = effort == Effort.QUICK ? Care.QUICK : Care.BOUNDED;
        differences.estimate(
            new Stencil(this::probe, size, sizes, x), columns, care, values, errors);
      } catch (CancellationException e) {
        if (effort != Effort.FINAL || !cancelled.getAsBoolean()) {
          throw e;
        }
        Arrays.fill(values, Double.NaN);
      }
    }

    private void probe(double[] x, double[] values) {
      if (cancelled.getAsBoolean()) {
        throw new CancellationException();
      } else if (Arrays.equals(x, lastPoint)) {
        System.arraycopy(lastValues, 0, values, 0, size);
      } else {
        function.accept(x, values);
      }
    }
  }
}
