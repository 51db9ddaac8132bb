package dev.tiller.internal.model.imported;

import org.jspecify.annotations.Nullable;

/** A function as its library registered it. Any thread may call it. */
public interface LibraryFunction {
  /** Returns the name. */
  String name();

  /** Returns the bits that say what it takes and returns. */
  int type();

  /** Returns the number of arguments, or -k - 1 for at least k. */
  int arity();

  /**
   * Calls the function.
   *
   * @param reals one for each argument that is not a string
   * @param order how many orders of derivatives are wanted
   * @param results receives the value, then any gradient, then any lower triangle by rows
   * @return the function's error message, if it gives one
   */
  @Nullable String call(Signature signature, double[] reals, int order, double[] results);
}
