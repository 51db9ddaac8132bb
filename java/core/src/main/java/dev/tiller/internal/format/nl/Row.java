package dev.tiller.internal.format.nl;

/** A constraint or the objective, as a nonlinear expression plus linear terms plus a constant. */
final class Row {
  /** The node of the nonlinear part, or {@link ExpressionReader#ABSENT}. */
  final int nonlinear;

  /** Every variable on which the row depends, those of the nonlinear part first. */
  final int[] variables;

  final int nonlinearVariables;

  /** The linear coefficient of each of {@link #variables}, which may be zero. */
  final double[] coefficients;

  /** The constant of a linear row. A nonlinear one keeps it in its expression. */
  final double constant;

  Row(int nonlinear, int[] variables, int nonlinearCount, double[] coefficients, double constant) {
    this.nonlinear = nonlinear;
    this.variables = variables;
    this.nonlinearVariables = nonlinearCount;
    this.coefficients = coefficients;
    this.constant = constant;
  }

  boolean isLinear() {
    return nonlinear == ExpressionReader.ABSENT;
  }
}
