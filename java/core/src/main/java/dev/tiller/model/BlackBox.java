package dev.tiller.model;

import dev.tiller.internal.model.difference.CallbackFunction;
import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/**
 * A smooth function given as code, for use inside expressions. Derivatives that are not supplied
 * are estimated by finite differences, with steps that follow each argument's size and the noise in
 * the value. A verdict takes these estimates as exact. Immutable.
 *
 * <p>The callbacks must depend on their arguments alone, and return NaN where the function is not
 * defined. They may be called in a branch that is not taken, and differences may step beyond a
 * bound: slightly, as a rule, but by about max(1, |argument|) where short steps show only noise or
 * no change. They run on the solving thread, and an exception that they throw reaches the caller
 * intact.
 */
public final class BlackBox {
  private final CallbackFunction function;

  private BlackBox(CallbackFunction function) {
    this.function = function;
  }

  /** Returns a function with a name for messages, and no derivatives. */
  public static BlackBox of(String name, ToDoubleFunction<double[]> value) {
    return new BlackBox(
        new CallbackFunction(
            Objects.requireNonNull(name, "name"),
            Objects.requireNonNull(value, "value"),
            null,
            null));
  }

  /**
   * Returns this function with a callback that writes the gradient into its second array, of zeros.
   */
  public BlackBox withGradient(BiConsumer<double[], double[]> gradient) {
    Objects.requireNonNull(gradient, "gradient");
    return new BlackBox(
        new CallbackFunction(function.name(), function.values(), gradient, function.hessians()));
  }

  /**
   * Returns this function with a callback that writes the Hessian into a square matrix of zeros.
   * Only the entries {@code [i][j]} with {@code j <= i} are read.
   */
  public BlackBox withHessian(BiConsumer<double[], double[][]> hessian) {
    Objects.requireNonNull(hessian, "hessian");
    return new BlackBox(
        new CallbackFunction(function.name(), function.values(), function.gradients(), hessian));
  }

  /**
   * Returns the expression that calls the function with the arguments' values, in this order.
   *
   * @throws InvalidProblemException if there are no arguments, or they belong to two models
   */
  public Expression apply(Expression... arguments) {
    if (arguments.length == 0) {
      throw new InvalidProblemException("the function " + this + " is given no arguments");
    }
    Model model = Expressions.modelOf(arguments);
    if (model == null) {
      return new Constant(
          function.value(Arrays.stream(arguments).mapToDouble(Expression::valueAt).toArray()));
    }
    return new Expression(
        model, model.data().graph().call(function, Expressions.nodes(model, arguments)));
  }

  /** Returns the name. */
  @Override
  public String toString() {
    return function.name();
  }
}
