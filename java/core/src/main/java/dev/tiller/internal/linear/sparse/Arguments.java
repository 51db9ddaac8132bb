package dev.tiller.internal.linear.sparse;

import dev.tiller.problem.SparsePattern;

/** The argument checks of the backend interface. */
public final class Arguments {
  private Arguments() {}

  public static void requireLength(String name, double[] array, int length) {
    if (array.length != length) {
      throw new IllegalArgumentException(
          "the length of " + name + " is " + array.length + ", not " + length);
    }
  }

  public static void requireSize(int actual, int expected) {
    if (actual != expected) {
      throw new IllegalArgumentException("a vector's size is " + actual + ", not " + expected);
    }
  }

  /** Checks that a pattern lies inside a matrix. */
  public static void requireInside(int rows, int columns, SparsePattern pattern) {
    if (rows < 0 || columns < 0) {
      throw new IllegalArgumentException("a matrix cannot be " + rows + " by " + columns);
    }
    for (int k = 0; k < pattern.size(); k++) {
      int row = pattern.row(k);
      int column = pattern.column(k);
      if (row < 0 || row >= rows || column < 0 || column >= columns) {
        throw new IllegalArgumentException(
            "entry "
                + k
                + " at ("
                + row
                + ", "
                + column
                + ") is outside a matrix of "
                + rows
                + " by "
                + columns);
      }
    }
  }
}
