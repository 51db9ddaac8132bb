package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import dev.tiller.problem.Sense;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/** Joins a model's live data to the derivatives of its functions. */
public final class DifferentiatedModel implements Problem {
  private final ModelData data;
  private final Functions functions;
  private final Sense sense;
  private final long structureVersion;
  private final Evaluator evaluator;
  private long parameterVersion = -1;

  /** Sets up the derivatives, to be evaluated on up to {@code threads} threads. */
  public DifferentiatedModel(ModelData data, int threads) {
    this.data = data;
    functions = Functions.of(data);
    sense = data.sense();
    structureVersion = data.structureVersion();
    evaluator = new Evaluator(functions, threads);
  }

  /** Returns whether the model still has the same variables, constraints and objective. */
  public boolean isCurrent() {
    return structureVersion == data.structureVersion();
  }

  @Override
  public Bounds variableBounds() {
    return data.variables().bounds(functions.variableCount());
  }

  @Override
  public Bounds constraintBounds() {
    return data.constraints().bounds(functions.constraintCount());
  }

  @Override
  public void start(double[] x) {
    for (int j = 0; j < functions.variableCount(); j++) {
      x[j] = data.start(j);
    }
  }

  @Override
  public Sense sense() {
    return sense;
  }

  @Override
  public String variableName(int index) {
    return data.variables().name(index);
  }

  @Override
  public String constraintName(int index) {
    return data.constraints().name(index);
  }

  @Override
  public double objective(double[] x) {
    return updated(x).objective(x);
  }

  @Override
  public void constraints(double[] x, double[] values) {
    updated(x).constraints(x, values);
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    updated(x).gradient(x, gradient);
  }

  @Override
  public SparsePattern jacobianPattern() {
    return evaluator.jacobianPattern();
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    updated(x).jacobian(x, values);
  }

  @Override
  public SparsePattern hessianPattern() {
    return evaluator.hessianPattern();
  }

  @Override
  public void hessian(double[] x, double objectiveWeight, double[] weights, double[] values) {
    updated(x).hessian(x, objectiveWeight, weights, values);
  }

  /**
   * Writes the derivatives by the parameter with a given index: of the gradient of {@code
   * objectiveWeight f(x) + sum of weights[i] c[i](x)}, and of c(x). It differentiates again with
   * the parameter as one more variable, and picks out its entries.
   */
  public void parameterDerivatives(
      int parameter,
      double[] x,
      double objectiveWeight,
      double[] weights,
      double[] ofGradient,
      double[] ofConstraints) {
    int column = functions.variableCount() + parameter;
    var extended = new Evaluator(functions.withActiveParameter(parameter), 1);
    extended.setParameters(data.parameterValues());

    SparsePattern pattern = extended.jacobianPattern();
    double[] entries = new double[pattern.size()];
    extended.jacobian(x, entries);
    Arrays.fill(ofConstraints, 0);
    for (int k = 0; k < entries.length; k++) {
      if (pattern.column(k) == column) {
        ofConstraints[pattern.row(k)] = entries[k];
      }
    }

    pattern = extended.hessianPattern();
    entries = new double[pattern.size()];
    extended.hessian(x, objectiveWeight, weights, entries);
    Arrays.fill(ofGradient, 0);
    for (int k = 0; k < entries.length; k++) {
      if (pattern.row(k) == column && pattern.column(k) != column) {
        ofGradient[pattern.column(k)] = entries[k];
      }
    }
  }

  private Evaluator updated(double[] x) {
    ModelData.requirePoint(x, functions.variableCount());
    if (parameterVersion != data.parameterVersion()) {
      parameterVersion = data.parameterVersion();
      evaluator.setParameters(data.parameterValues());
    }
    return evaluator;
  }
}
