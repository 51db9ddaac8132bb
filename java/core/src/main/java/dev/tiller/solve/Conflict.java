package dev.tiller.solve;

/**
 * A constraint or a variable's bound that takes part in a certificate of infeasibility. Immutable.
 * Implemented by the library only; methods may be added.
 */
public interface Conflict {
  /** What is in conflict. */
  enum Kind {
    /** A constraint. */
    CONSTRAINT,
    /** A bound on a variable. */
    BOUND
  }

  /** Returns whether it is a constraint or a bound. */
  Kind kind();

  /** Returns the index of the constraint or variable, counted from 0. */
  int index();

  /** Returns the name of the constraint or variable. */
  String name();

  /**
   * Returns its multiplier in the certificate: positive for the lower side, negative for the upper.
   */
  double weight();

  /** Returns how far the returned point violates it; zero if it only blocks a repair. */
  double violation();
}
