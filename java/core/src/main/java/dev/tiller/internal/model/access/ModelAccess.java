package dev.tiller.internal.model.access;

import dev.tiller.internal.model.derivative.ModelStore;
import dev.tiller.internal.model.derivative.Plan;
import dev.tiller.internal.model.expression.Interpreter;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;

/** Opens a {@link Model} to the rest of the library. */
public final class ModelAccess {
  private ModelAccess() {}

  /** Returns a model's live store. A reader fills that of a new model. */
  public static ModelData data(Model model) {
    return store(model).data();
  }

  /** Returns the plan of a model's present functions, which all its solvers share. */
  public static Plan plan(Model model) {
    return store(model).plan();
  }

  /** Returns false if no nonlinear operation of a model has a large operand, such as a long sum. */
  public static boolean hasIntermediates(Model model) {
    return store(model).hasIntermediates();
  }

  /** Returns the one piece of set-up of a kind that a model's solvers share, made on first use. */
  public static <T> T shared(Model model, Class<T> kind, Supplier<T> maker) {
    return store(model).shared(kind, maker);
  }

  /**
   * Returns a model whose bounds, starts and parameter values can be changed through {@link #data}
   * without changing the original's. It shares the functions, the handles and all set-up, so
   * whatever is {@linkplain #shared shared} must serve different inputs on different threads.
   */
  public static Model twin(Model model) {
    return (Model) store(model).twin(model);
  }

  /** Returns the model that one is a twin of, or else that model itself. */
  public static Model original(Model model) {
    return (Model) store(model).owner(model);
  }

  /** Makes the next solver set up again, so that a benchmark can time it. */
  public static void forgetPlan(Model model) {
    store(model).forgetPlan();
  }

  /** Returns the node of one of a model's expressions, or -1 for a constant of no model. */
  public static int node(Model model, Expression expression) {
    return store(model).node(expression);
  }

  /** Returns the position of a parameter among those of its model. */
  public static int index(Model model, Parameter parameter) {
    return data(model).graph().index(store(model).node(parameter));
  }

  /** Returns an evaluator of the model's expressions that keeps the parameters' present values. */
  public static ToDoubleBiFunction<Expression, double[]> frozenEvaluator(Model model) {
    ModelData data = store(model).original().data();
    double[] frozen = data(model).parameterValues();
    return (expression, x) -> {
      int node = store(model).node(expression);
      return node < 0
          ? expression.valueAt(x)
          : Interpreter.evaluate(
              data.graph(), node, x, p -> p < frozen.length ? frozen[p] : data.parameterValue(p));
    };
  }

  private static ModelStore store(Model model) {
    return model.unwrap(ModelStore.class);
  }
}
