package dev.tiller.solve;

import java.util.List;

/**
 * Something about a model that may keep it from being solved, with the constraints and variables
 * concerned. Immutable. Implemented by the library only; methods and kinds may be added.
 */
public interface Finding {
  /** What was found. */
  enum Kind {
    /** A function, or one of its derivatives, is not finite at the point. */
    UNDEFINED,
    /** Some equations outnumber the variables in them, so they repeat or contradict each other. */
    OVERDETERMINED,
    /** Some variables outnumber their equations. That is as it should be if they are optimized. */
    UNDERDETERMINED,
    /**
     * The gradients of some equations, or of inequalities at their limits, are linearly dependent
     * at the point. Their multipliers are then not unique, or do not exist.
     */
    DEPENDENT,
    /** Variables that are not fixed appear in no constraint, nor in the objective. */
    UNUSED,
    /** Variables, or constraints' terms, have a typical size above 1e6 or below 1e-6. */
    EXTREME_SCALE,
    /** A check could not be completed, so the absence of its findings means nothing. */
    UNCHECKED,
    /**
     * Constraints and variables' bounds that could not be satisfied together, while a point was
     * found for the rest whenever any one was left out.
     */
    IRREDUCIBLE_CONFLICT,
    /** The same, but some of them may not be needed for the conflict. */
    CONFLICT
  }

  /** Returns what was found. */
  Kind kind();

  /** Returns the indices of the constraints concerned, counted from 0. */
  List<Integer> constraints();

  /**
   * Returns the indices of the variables concerned; in a conflict, those whose bounds take part.
   */
  List<Integer> variables();

  /** Returns one line for a person, which names the first few of each. Its wording may change. */
  String message();
}
