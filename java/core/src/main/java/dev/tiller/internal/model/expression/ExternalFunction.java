package dev.tiller.internal.model.expression;

/** A function whose formula is hidden. Calls come from one thread for each solve. */
public interface ExternalFunction {
  /** Returns the name, for messages. */
  String name();

  /** Returns the value. */
  double value(double[] arguments);

  /** Writes the gradient. */
  void gradient(double[] arguments, double[] gradient);

  /** Writes the Hessian's lower triangle into a square matrix of zeros. */
  void hessian(double[] arguments, double[][] hessian);

  /** Returns what the function says of arguments at which it is not defined, or an empty string. */
  default String complaint(double[] arguments) {
    return "";
  }
}
