package dev.tiller.internal.model.access;

import dev.tiller.internal.model.expression.Interpreter;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import java.lang.reflect.Field;
import java.util.function.ToDoubleBiFunction;

/**
 * Opens a {@link Model} to the rest of the library. Java has no access level between a package and
 * everyone, so this reads two private fields rather than put internal types in the public API.
 */
public final class ModelAccess {
  private static final Field DATA = open(Model.class, "data");
  private static final Field NODE = open(Expression.class, "node");

  private ModelAccess() {}

  /** Returns a model's live store. A reader fills that of a new model. */
  public static ModelData data(Model model) {
    return (ModelData) read(DATA, model);
  }

  /** Returns the position of a parameter among those of its model. */
  public static int index(Model model, Parameter parameter) {
    return data(model).graph().index((Integer) read(NODE, parameter));
  }

  /** Returns an evaluator of the model's expressions that keeps the parameters' present values. */
  public static ToDoubleBiFunction<Expression, double[]> frozenEvaluator(Model model) {
    ModelData data = data(model);
    double[] frozen = data.parameterValues();
    return (expression, x) -> {
      int node = (Integer) read(NODE, expression);
      return node < 0
          ? expression.valueAt(x)
          : Interpreter.evaluate(
              data.graph(), node, x, p -> p < frozen.length ? frozen[p] : data.parameterValue(p));
    };
  }

  private static Field open(Class<?> type, String name) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw new LinkageError(type.getName() + " has lost its field " + name, e);
    }
  }

  private static Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError("cannot read " + field, e);
    }
  }
}
