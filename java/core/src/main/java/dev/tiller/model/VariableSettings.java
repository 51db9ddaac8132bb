package dev.tiller.model;

import java.util.Arrays;

/**
 * The settings of a variable that is being created. By default it is free, starts at zero and has
 * no nominal size. The {@link Model} refuses values that make no sense.
 */
public final class VariableSettings {
  final double[] lowers;
  final double[] uppers;
  final double[] starts;
  final double[] nominals;
  private int index;

  VariableSettings(int count) {
    lowers = new double[count];
    uppers = new double[count];
    starts = new double[count];
    nominals = new double[count];
    Arrays.fill(lowers, Double.NEGATIVE_INFINITY);
    Arrays.fill(uppers, Double.POSITIVE_INFINITY);
  }

  /** Returns the variable's position in the array that is being created. */
  public int index() {
    return index;
  }

  /** Sets the lower bound. */
  public VariableSettings atLeast(double lower) {
    lowers[index] = lower;
    return this;
  }

  /** Sets the upper bound. */
  public VariableSettings atMost(double upper) {
    uppers[index] = upper;
    return this;
  }

  /** Sets both bounds. */
  public VariableSettings between(double lower, double upper) {
    return atLeast(lower).atMost(upper);
  }

  /** Sets both bounds and the start to one value. */
  public VariableSettings fixed(double value) {
    return between(value, value).start(value);
  }

  /** Sets the starting value, which may lie outside the bounds. */
  public VariableSettings start(double value) {
    starts[index] = value;
    return this;
  }

  /** Sets the typical size, as {@link Variable#setNominal} does. */
  public VariableSettings nominal(double size) {
    nominals[index] = size;
    return this;
  }

  VariableSettings moveTo(int position) {
    index = position;
    return this;
  }
}
