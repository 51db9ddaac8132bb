package dev.tiller.internal.model.expression;

import dev.tiller.problem.InvalidProblemException;
import java.util.function.Supplier;

/** The sizes that a problem may state for its variables, constraints and objective. */
public final class NominalSizes {
  // Within this range, the product of three sizes neither overflows nor underflows.
  public static final double LEAST = 1e-100;
  public static final double GREATEST = 1e100;

  private NominalSizes() {}

  /** Returns whether a number is a size, or the 0 that stands for none. */
  public static boolean admits(double size) {
    return size == 0 || (size >= LEAST && size <= GREATEST);
  }

  /** Refuses any other number, in the name of what it was stated for. */
  public static void require(double size, Supplier<String> owner) {
    if (!admits(size)) {
      throw new InvalidProblemException(
          "%s has the nominal size %s; it must be from 1e-100 to 1e100, or 0 for none"
              .formatted(owner.get(), size));
    }
  }
}
