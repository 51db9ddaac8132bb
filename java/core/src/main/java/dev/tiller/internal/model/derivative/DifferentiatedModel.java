package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.ConstantTerms;
import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.model.expression.UndefinedTerm;
import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.Ranges;
import dev.tiller.internal.support.store.Slice;
import dev.tiller.internal.support.store.StoredByRows;
import dev.tiller.problem.Sense;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A shared {@link Plan} with one thread's workspace and inputs. It follows the model's live inputs
 * until it is given a snapshot.
 */
public final class DifferentiatedModel implements StoredByRows {
  /** The constant terms of so many nodes take a few megabytes, and are kept for the next solve. */
  private static final int MOST_KEPT_NODES = 1 << 18;

  private final Plan plan;
  private final ModelData data;
  private final Evaluator evaluator;
  private Inputs inputs;
  private double @Nullable [] movedConstants;
  private Ranges movedBounds = new Ranges(new double[0], new double[0]);
  private @Nullable Inputs movedFor;
  private @Nullable ConstantTerms keptTerms;
  private boolean live;
  private long inputsVersion;

  /** Follows the model's inputs, and evaluates on up to {@code threads} threads. */
  public DifferentiatedModel(Plan plan, int threads) {
    this(plan, plan.inputs(), threads);
    live = true;
    inputsVersion = data.inputsVersion();
  }

  /** Holds fixed inputs, and evaluates on up to {@code threads} threads. */
  public DifferentiatedModel(Plan plan, Inputs inputs, int threads) {
    this.plan = plan;
    this.inputs = inputs;
    data = plan.data;
    evaluator = new Evaluator(plan, threads);
    evaluator.setParameters(inputs.parameters());
  }

  /** Holds other fixed inputs from now on, for another solve in the same workspace. */
  public void load(Inputs snapshot) {
    live = false;
    inputs = snapshot;
    evaluator.setParameters(snapshot.parameters());
  }

  /**
   * Moves each constraint's constant term into its bounds from now on, so that it cancels there and
   * does not round the other terms away. Adding the returned constants, which nobody may change, to
   * the constraints' values gives those of the model. There are none if nothing was moved.
   * Derivatives and multipliers stay as they are.
   */
  public double[] cancelConstants() {
    Rows rows = plan.rows;
    double[] constants = Arrays.copyOfRange(rows.constants, rows.firstConstraint(), rows.count);
    double largest = 0;
    for (double constant : constants) {
      largest = Math.max(largest, Math.abs(constant));
    }
    if (!Double.isFinite(largest)) {
      return new double[0]; // the solve is to report that constraint's value
    }
    if (plan.functions.parameterCount() > 0 || largest > 0) {
      movedConstants = constants;
      evaluator.omitConstants();
      return constants;
    }
    return new double[0];
  }

  /** Returns the expressions, with the present values of the parameters. */
  public Formulas formulas() {
    Functions functions = plan.functions;
    double[] parameters = inputs().parameters();
    double[] moved = movedConstants;
    return new Formulas(
        functions.graph(),
        functions.objective(),
        functions.constraints()::node,
        parameters,
        moved == null ? new double[0] : moved,
        plan.shared);
  }

  /** Describes an operation that was undefined in the last evaluation, or returns "". */
  public String explainLastPoint() {
    return isCurrent() ? UndefinedTerm.explain(data, evaluator.point(), inputs.parameters()) : "";
  }

  /** Returns the plan. */
  public Plan plan() {
    return plan;
  }

  /** Returns whether the model still has the same variables, constraints and objective. */
  public boolean isCurrent() {
    return plan.isCurrent();
  }

  @Override
  public Ranges variableRanges() {
    return inputs().variableBounds();
  }

  @Override
  public Ranges constraintRanges() {
    Ranges stated = inputs().constraintBounds();
    double[] moved = movedConstants;
    if (moved == null) {
      return stated;
    }
    Inputs known = movedFor;
    if (known == null
        || !Arrays.equals(known.parameters(), inputs.parameters())
        || !known.constraintBounds().equals(stated)) {
      movedBounds = move(stated, moved);
      movedFor = inputs;
    }
    return movedBounds;
  }

  private Ranges move(Ranges stated, double[] moved) {
    Functions functions = plan.functions;
    ConstantTerms terms = constantTerms();
    double[] lower = new double[stated.size()];
    double[] upper = new double[stated.size()];
    double[] atZero = null;
    for (int i = 0; i < lower.length; i++) {
      lower[i] = stated.lower[i] - moved[i];
      upper[i] = stated.upper[i] - moved[i];
      int node = functions.constraints().node(i);
      boolean meetsLower = terms != null && terms.meet(node, stated.lower[i]);
      boolean meetsUpper = terms != null && terms.meet(node, stated.upper[i]);
      if (meetsLower || meetsUpper) {
        if (atZero == null) {
          atZero = new double[lower.length];
          evaluator.constraints(new double[functions.variableCount()], atZero);
        }
        // Left as it is, the round-off would be taken for a trace quantity that must be supplied.
        // Terms that cancel exactly leave none, and then the smallest limit is meant.
        if (atZero[i] + moved[i] != 0 && Double.isFinite(atZero[i])) {
          lower[i] = meetsLower ? atZero[i] : Math.min(lower[i], atZero[i]);
          upper[i] = meetsUpper ? atZero[i] : Math.max(upper[i], atZero[i]);
        }
      }
    }
    return new Ranges(lower, upper);
  }

  private @Nullable ConstantTerms constantTerms() {
    Graph graph = plan.functions.graph();
    if (graph.uses(Operator.CALL)) { // no black box is called at a point that may be out of bounds
      return null;
    }
    if (keptTerms != null) {
      keptTerms.update(inputs.parameters());
      return keptTerms;
    }
    int nodeCount = 0;
    for (int i = 0; i < plan.functions.constraintCount(); i++) {
      nodeCount = Math.max(nodeCount, plan.functions.constraints().node(i) + 1);
    }
    var terms = new ConstantTerms(graph, nodeCount, inputs.parameters());
    keptTerms = nodeCount <= MOST_KEPT_NODES ? terms : null;
    return terms;
  }

  @Override
  public void start(double[] x) {
    copy(inputs().start(), x);
  }

  @Override
  public Sense sense() {
    return plan.sense;
  }

  @Override
  public void nominalVariables(double[] sizes) {
    copy(inputs().nominalVariables(), sizes);
  }

  @Override
  public void nominalConstraints(double[] sizes) {
    copy(inputs().nominalConstraints(), sizes);
  }

  @Override
  public double nominalObjective() {
    return inputs().nominalObjective();
  }

  @Override
  public boolean isLinear(int constraint) {
    return plan.rows.linear[constraint];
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
  public CompressedRows jacobianRows() {
    return plan.jacobianRows;
  }

  @Override
  public void jacobian(double[] x, double[] values) {
    updated(x).jacobian(x, values);
  }

  @Override
  public @Nullable Slice lendJacobian(double[] x) {
    return updated(x).lendJacobian(x);
  }

  @Override
  public boolean evaluateLinear(double[] x, double[] constraints, double[] jacobian) {
    if (!plan.rows.linearUsesIntermediates) {
      updated(x).linearRows(x, constraints, jacobian);
    }
    return !plan.rows.linearUsesIntermediates;
  }

  @Override
  public CompressedRows hessianRows() {
    return plan.hessian().pattern();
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
    int column = x.length + parameter;
    var wider = new Plan(data, new Cuts(plan.functions.withActiveParameter(parameter)));
    var extended = new DifferentiatedModel(wider, inputs(), 1);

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
    ModelData.requirePoint(x, inputs().start().length);
    return evaluator;
  }

  private Inputs inputs() {
    if (live && inputsVersion != data.inputsVersion()) {
      inputsVersion = data.inputsVersion();
      inputs = plan.inputs();
      evaluator.setParameters(inputs.parameters());
    }
    return inputs;
  }

  private static void copy(double[] from, double[] to) {
    System.arraycopy(from, 0, to, 0, from.length);
  }

  @Override
  public String toString() {
    return "Problem with %s variables and %s constraints"
        .formatted(variableRanges().size(), inputs().constraintBounds().size());
  }
}
