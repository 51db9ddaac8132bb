package dev.tiller.internal.model.imported;

import dev.tiller.internal.model.difference.CallbackFunction;
import dev.tiller.internal.model.expression.ExternalFunction;
import dev.tiller.problem.InvalidProblemException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A library's function of its numeric arguments, with the strings fixed. Where it reports an error
 * it is NaN. Second derivatives that it says it cannot give are estimated by differences.
 */
public record ImportedFunction(LibraryFunction function, Signature signature)
    implements ExternalFunction {
  // The bits of a function's type.
  private static final int TAKES_STRINGS = 1;
  private static final int NOT_A_PLAIN_NUMBER = 2 | 4 | 8 | 16 | 32;

  /** A message that opens with this says that only the second derivatives are missing. */
  private static final String NO_HESSIAN = "\"";

  /** Refuses a call that the function does not accept. */
  public ImportedFunction {
    int count = signature.places().length;
    int arity = function.arity();
    String fault = null;
    if ((function.type() & NOT_A_PLAIN_NUMBER) != 0) {
      fault = "is random, or returns something other than one number";
    } else if (arity >= 0 ? count != arity : count < -(arity + 1)) {
      String wanted = arity >= 0 ? "" + arity : "at least " + -(arity + 1);
      fault = "takes " + wanted + " arguments, but is given " + count;
    } else if (count > signature.realCount() && (function.type() & TAKES_STRINGS) == 0) {
      fault = "takes no strings";
    }
    if (fault != null) {
      throw new InvalidProblemException("the imported function " + function.name() + " " + fault);
    }
  }

  @Override
  public String name() {
    return function.name();
  }

  @Override
  public double value(double[] arguments) {
    double[] results = new double[1];
    return call(arguments, 0, results) == null ? results[0] : Double.NaN;
  }

  @Override
  public void gradient(double[] arguments, double[] gradient) {
    double[] results = new double[signature.resultCount(1)];
    boolean defined = call(arguments, 1, results) == null;
    Arrays.setAll(
        gradient, k -> signature.isConstant(k) ? 0 : defined ? results[1 + k] : Double.NaN);
  }

  @Override
  public void hessian(double[] arguments, double[][] hessian) {
    double[] results = new double[signature.resultCount(2)];
    String error = call(arguments, 2, results);
    if (error != null && error.startsWith(NO_HESSIAN)) {
      new CallbackFunction(name(), this::value, this::gradient, null).hessian(arguments, hessian);
      return;
    }
    for (int i = 0, next = 1 + arguments.length; i < arguments.length; i++) {
      for (int j = 0; j <= i; j++, next++) {
        hessian[i][j] = error == null ? results[next] : Double.NaN;
      }
    }
  }

  @Override
  public String complaint(double[] arguments) {
    String error = call(arguments, 1, new double[signature.resultCount(1)]);
    return error == null ? "" : error.replaceFirst("^['\"]", "").strip();
  }

  /** A library need not expect NaN, so it is spared it. */
  private @Nullable String call(double[] arguments, int order, double[] results) {
    for (double argument : arguments) {
      if (Double.isNaN(argument)) {
        return "an argument is NaN";
      }
    }
    return function.call(signature, arguments, order, results);
  }
}
