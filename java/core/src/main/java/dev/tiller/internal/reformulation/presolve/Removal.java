package dev.tiller.internal.reformulation.presolve;

/** A row that has gone, with what the way back needs to give it its multiplier. */
sealed interface Removal {
  int row();

  /** Which of two limits a removal has made tighter, or met. */
  record Sides(boolean lower, boolean upper) {
    static Sides tightened(Interval before, Interval by) {
      return by.isPoint() && !before.isPoint()
          ? new Sides(true, true)
          : new Sides(by.lower() > before.lower(), by.upper() < before.upper());
    }

    /** Returns whether one of them bears a force, which is positive at a lower limit. */
    boolean bear(double force) {
      return force > 0 ? lower : force < 0 && upper;
    }
  }

  /** The other rows and the bounds imply it, so its multiplier is zero. */
  record Redundant(int row) implements Removal {}

  /**
   * It has become bounds on a root.
   *
   * @param curved whether it is a nonlinear inequality
   */
  record Bound(int row, int root, Interval range, Sides sides, boolean curved) implements Removal {}

  /** It has made one root the child of another, whose bounds the child's may have tightened. */
  record Substitution(int row, int child, Sides sides) implements Removal {}

  /** Only a corner of the bounds reaches its upper limit (side 1) or its lower (side -1). */
  record Forcing(int row, LinearRow terms, int side) implements Removal {}

  /** It is a multiple of another row, whose limits it may have tightened. */
  record Duplicate(int row, int twin, double ratio, Sides sides) implements Removal {}
}
