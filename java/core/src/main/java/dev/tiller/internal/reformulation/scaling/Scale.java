package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The sizes by which points are judged, and the units in which the methods work. Each is equal only
 * to itself.
 */
public final class Scale {
  private final Sizes sizes;
  private @Nullable Point units;

  /** Takes the natural units of some sizes. They are made on first use, which often never comes. */
  public Scale(Sizes sizes) {
    this.sizes = sizes;
  }

  /** Pairs sizes with units. */
  public Scale(Sizes sizes, Point units) {
    this.sizes = sizes;
    this.units = units;
  }

  /** Returns the sizes. */
  public Sizes sizes() {
    return sizes;
  }

  /** Returns the units. */
  public Point units() {
    if (units == null) {
      units = Units.natural(sizes);
    }
    return units;
  }

  /** Returns whether the variables stay in the user's own units. */
  public boolean keepsVariables() {
    return Vectors.areOnes(units().x());
  }
}
