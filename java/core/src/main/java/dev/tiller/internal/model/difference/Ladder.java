package dev.tiller.internal.model.difference;

import static dev.tiller.internal.model.difference.Stencil.COARSEST;
import static dev.tiller.internal.model.difference.Stencil.FINEST;
import static dev.tiller.internal.model.difference.Stencil.RATIO;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.model.difference.Stencil.Parabola;

/** One group's differences at every length of step, each taken when an entry first needs it. */
final class Ladder {
  /** Near the fifth root of the unit round-off, which suits an extrapolation of fourth order. */
  private static final int FIRST = 3;

  /** With this error, relative to the slopes found nearby, no other step is needed. */
  private static final double ENOUGH = 1e-10;

  /**
   * Nearby is within this share of the scale, which may overstate how far the function is smooth.
   */
  private static final double NEAR = 0.03;

  /**
   * Above this error the step may be far too coarse, and a finer one need not do better at once.
   */
  private static final double ROUGH = 1e-3;

  /** Errors are estimates, so only what exceeds them by this factor counts as real. */
  private static final double CLEARLY = 10;

  /** The noise of the next finer step, which is larger, can cancel part of a disagreement. */
  private static final double NOISE_MARGIN = 3;

  /** A slope, a bound on its error, and whether even the longest step was too short. */
  record Estimate(double slope, double error, boolean cramped) {}

  private final Stencil stencil;
  private final Group group;
  private final boolean wide;
  private final Parabola[][] levels = new Parabola[COARSEST - FINEST + 1][];

  /** Bases the steps on the variables' own scales, or if {@code wide} on their reach. */
  Ladder(Stencil stencil, Group group, boolean wide) {
    this.stencil = stencil;
    this.group = group;
    this.wide = wide;
  }

  Parabola at(int level, int entry) {
    if (levels[level - FINEST] == null) {
      levels[level - FINEST] = stencil.differences(group, j -> stencil.step(j, level, wide));
    }
    return levels[level - FINEST][entry];
  }

  /** Returns the difference over the longest step that fits. */
  Parabola longest(int entry) {
    return at(top(entry), entry);
  }

  /** Returns whether an entry is flat at the step that is taken already, or will be next. */
  boolean startsFlat(int entry) {
    return at(levels[-FINEST] != null ? 0 : Math.min(FIRST, top(entry)), entry).isFlat();
  }

  /**
   * Extrapolates as Richardson does, and moves to finer and to coarser steps for as long as the
   * error falls. So a wrong scale, a large constant term and noise each find a step that suits.
   */
  Estimate extrapolate(int entry, double noise) {
    int top = top(entry);
    int first = noise > 0 ? top - 1 : Math.min(FIRST, top - 1);
    double blur = Math.max(NOISE_MARGIN * noise, stencil.unit(group.rows()[entry]));
    double scale = stencil.scale(group.column(entry), wide);
    int best = first;
    double error = Double.POSITIVE_INFINITY;
    for (int way = -1; way <= 1; way += 2) {
      for (int k = first + Math.max(0, way); k > FINEST && k < top; k += way) {
        Parabola held = at(best, entry);
        double curvature = Math.abs(held.curvature());
        double slope = Math.abs(held.slope());
        if (error <= ENOUGH * (slope + curvature * NEAR * scale) && Double.isFinite(error)) {
          return new Estimate(slope(best, entry), error, false);
        }
        if (k < first && isLost(at(k, entry), blur, error)) {
          break;
        }
        double trial = disagreement(k, entry) + blur * at(k, entry).gain();
        // Steps that are far too long can agree on a wrong slope, which shorter ones refute.
        boolean conflict =
            Math.abs(slope(k, entry) - slope(best, entry)) > CLEARLY * (trial + error);
        if (conflict ? way < 0 : trial < error) {
          best = k;
          error = trial;
        } else if (way > 0 || error <= ROUGH * (slope + curvature * Math.abs(held.step()))) {
          break;
        }
      }
    }
    return new Estimate(slope(best, entry), error, best == top - 1);
  }

  /** Returns whether a step shows no bend above the blur, and so much blur that it cannot win. */
  private static boolean isLost(Parabola step, double blur, double errorToBeat) {
    return blur * step.gain() >= errorToBeat && Math.abs(step.bend()) <= CLEARLY * blur;
  }

  /** Returns whether an error is small beside the slopes that the longest step spans. */
  boolean resolves(int entry, Estimate found) {
    Parabola longest = longest(entry);
    double spanned = Math.abs(longest.curvature() * longest.step());
    return CLEARLY * found.error() < Math.abs(found.slope()) + spanned;
  }

  private double disagreement(int level, int entry) {
    Parabola finer = at(level - 1, entry);
    // A bend that does not shrink with the step is a spike, which both steps may leap alike.
    boolean spike = 2 * Math.abs(finer.bend()) > Math.abs(at(level, entry).bend());
    return Math.abs(slope(level, entry) - slope(level - 1, entry))
        + (spike ? Math.abs(finer.bend() / at(level, entry).step()) : 0);
  }

  private double slope(int level, int entry) {
    double fine = at(level, entry).slope();
    return fine + (fine - at(level + 1, entry).slope()) / (RATIO * RATIO - 1);
  }

  private int top(int entry) {
    return stencil.top(group.column(entry), wide);
  }
}
