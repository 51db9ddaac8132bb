package dev.tiller.internal.part.elastic;

/** Where a variable or a linearized constraint lies against its limits. */
public enum Activity {
  /** Under its lower limit, so that its multiplier is minus the penalty. Constraints only. */
  BELOW,
  /** Held at its lower limit. A satisfied equality is always here. */
  LOWER,
  /** Between its limits, with no multiplier. */
  INSIDE,
  /** Held at its upper limit. */
  UPPER,
  /** Over its upper limit, so that its multiplier is the penalty. Constraints only. */
  ABOVE;

  /** Returns whether the entry belongs to the working set. */
  public boolean isHeld() {
    return this == LOWER || this == UPPER;
  }
}
