package dev.tiller.internal.residual;

import dev.tiller.internal.method.squares.ProblemResiduals;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.model.derivative.Inputs;
import dev.tiller.internal.model.derivative.Plan;
import dev.tiller.internal.model.expression.Excerpt;
import dev.tiller.internal.model.expression.ExternalFunction;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.model.Model;
import dev.tiller.problem.Problem;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Residuals that are expressions. They are the constraints of a private model, for its derivatives.
 */
public final class ExpressionSource implements ResidualSource {
  private record SetUp(Plan plan, ProblemResiduals.Layout layout) {}

  private final int size;
  private final Function<ModelData, int[]> builder;
  private @Nullable SetUp setUp;
  private int variableCount;
  private volatile double inaccuracy;

  /**
   * States residuals by a function that builds their nodes in a model with the owner's variables.
   */
  ExpressionSource(int size, Function<ModelData, int[]> builder) {
    this.size = size;
    this.builder = builder;
  }

  /** Returns the residuals at some nodes of a model. */
  public static ExpressionSource of(ModelData owner, int[] nodes) {
    return new ExpressionSource(
        nodes.length,
        copy -> {
          int[] parameters = copyParameters(owner, copy);
          return new Excerpt(owner.graph(), nodes).copyInto(copy, p -> parameters[p]);
        });
  }

  /** Gives a copy the parameters of its owner, and returns their nodes. */
  static int[] copyParameters(ModelData owner, ModelData copy) {
    int[] nodes = new int[owner.parameterCount()];
    for (int p = 0; p < nodes.length; p++) {
      nodes[p] = copy.addParameter(owner.parameterName(p), 0);
    }
    return nodes;
  }

  private synchronized SetUp setUp(int variables) {
    if (setUp == null || variableCount != variables) {
      var model = new Model();
      ModelData copy = ModelAccess.data(model);
      for (int j = 0; j < variables; j++) {
        copy.addVariable();
      }
      for (int node : builder.apply(copy)) {
        copy.addConstraint(node, 0, 0);
      }
      Plan plan = ModelAccess.plan(model);
      setUp = new SetUp(plan, new ProblemResiduals.Layout(new DifferentiatedModel(plan, 1)));
      variableCount = variables;
      double most = 0;
      for (ExternalFunction called : copy.graph().functions()) {
        if (called.isDifferenced()) {
          most = Math.max(most, Math.max(CallbackSource.CAREFUL_ERROR, called.slopeNoise()));
        }
      }
      inaccuracy = most;
    }
    return setUp;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public ProblemResiduals open(
      Problem model, double[] start, double[] parameters, BooleanSupplier cancelled) {
    return open(start.length, parameters);
  }

  /** Returns a function with its own workspace, for so many variables and these parameters. */
  public ProblemResiduals open(int variables, double[] parameters) {
    SetUp shared = setUp(variables);
    Inputs own = shared.plan.inputs();
    var inputs =
        new Inputs(
            own.variableBounds(),
            own.constraintBounds(),
            own.start(),
            Arrays.copyOf(parameters, own.parameters().length),
            own.nominalVariables(),
            own.nominalConstraints(),
            0);
    return new ProblemResiduals(new DifferentiatedModel(shared.plan, inputs, 1), shared.layout) {
      @Override
      public double inaccuracy() {
        return inaccuracy;
      }
    };
  }
}
