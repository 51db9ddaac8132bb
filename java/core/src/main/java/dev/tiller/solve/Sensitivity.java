package dev.tiller.solve;

import dev.tiller.model.Constraint;
import dev.tiller.model.Variable;

/**
 * The derivatives of a solution by one parameter, valid while the same bounds and constraints stay
 * active. Immutable; arrays are returned as copies. Implemented by the library only; methods may be
 * added.
 *
 * <p>Each is in the quantity's units over the parameter's, and rests on the exact Hessian whatever
 * the option {@code hessian} says. A variable at a bound and the multiplier of a slack constraint
 * have derivative 0. At a limit that is reached with a zero multiplier the derivatives are
 * one-sided. If the active constraints are dependent, those of the multipliers are one choice of
 * many.
 */
public interface Sensitivity {
  /** Returns the derivative of each entry of {@link Result#x()}. */
  double[] x();

  /** Returns the derivative of each entry of {@link Result#multipliers()}. */
  double[] multipliers();

  /**
   * Returns the derivative of a variable's optimal value.
   *
   * @throws IllegalArgumentException if it was not part of the model that was solved
   */
  double value(Variable variable);

  /**
   * Returns the derivative of a constraint's multiplier.
   *
   * @throws IllegalArgumentException if it was not part of the model that was solved
   */
  double multiplier(Constraint constraint);
}
