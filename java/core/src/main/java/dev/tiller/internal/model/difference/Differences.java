package dev.tiller.internal.model.difference;

import dev.tiller.internal.model.difference.ColumnGroups.Group;
import dev.tiller.internal.model.difference.Ladder.Estimate;
import dev.tiller.internal.model.difference.Stencil.Parabola;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the derivatives of one vector function, and decides what each entry is worth: one
 * difference where that is plainly good, and otherwise a search for the step. From point to point
 * it remembers the noise, and the zeros that have proved true.
 */
final class Differences {
  /** What is asked of an estimate. */
  enum Care {
    /** Good enough to step by, with a check to follow. */
    QUICK,
    /** About eight digits in each entry, as no check follows. */
    PRECISE,
    /** The best that differences can give, with a bound on the error. */
    BOUNDED
  }

  /** A change of fewer units in the last place has under two digits. */
  private static final double BLURRED = 100;

  /** A change of this many units in the last place has eight digits. */
  private static final double SHARP = 1e8;

  /** Away from a stationary point a smooth function bends by 1e-5 of its rise over a usual step. */
  private static final double SUSPECT_BEND = 1e-3;

  /** Noise alone makes a bend of up to twice its size. */
  private static final double VISIBLE = 3;

  /** A function that passes so many searches for noise is searched again only to bound errors. */
  private static final int FALSE_ALARMS = 2;

  /** A variable this far below its scale may have been given too large a one. */
  private static final double FAR_BELOW = 1.0 / 64;

  /**
   * Between two steps that suit, the slope differs by 1e-6 of the change that the bend gives it.
   */
  private static final double TRUNCATED = 1e-4;

  private final BitSet trueZeros = new BitSet();

  /** For each entry, the level of its single difference. */
  private final byte[] levels;

  /** For each entry, the share of its scale below which its variable calls that level in doubt. */
  private final float[] recheckBelow;

  private double[] noise;
  private double @Nullable [] measuredAt;
  private int falseAlarms;

  /** Prepares for a function of {@code size} values, whose derivatives have some entries. */
  Differences(int size, int entries) {
    noise = new double[size];
    levels = new byte[entries];
    recheckBelow = new float[entries];
    forgetSteps();
  }

  /** Drops what was learnt about the steps, for the scales have changed. */
  void forgetSteps() {
    Arrays.fill(levels, (byte) 0);
    Arrays.fill(recheckBelow, (float) FAR_BELOW);
  }

  /**
   * Writes the groups' entries, and their errors. That of a single difference is its round-off
   * alone.
   */
  void estimate(Stencil stencil, Group[] groups, Care care, double[] values, double[] errors) {
    var ladders = new Ladder[groups.length];
    Arrays.setAll(ladders, g -> new Ladder(stencil, groups[g], false));
    double[] rises = new double[noise.length];
    double[] bends = new double[noise.length];
    for (int g = 0; g < groups.length && care != Care.BOUNDED; g++) {
      for (int e = 0; e < groups[g].rows().length; e++) {
        int i = groups[g].rows()[e];
        if (noise[i] == 0 && stencil.canMove(groups[g].column(e))) {
          Parabola single = ladders[g].at(levels[groups[g].entries()[e]], e);
          rises[i] = Math.max(rises[i], single.rise());
          bends[i] = Math.max(bends[i], Math.abs(single.bend()));
        }
      }
    }
    boolean suspect =
        IntStream.range(0, noise.length)
            .anyMatch(i -> bends[i] > SUSPECT_BEND * rises[i] + BLURRED * stencil.unit(i));
    if (care == Care.BOUNDED || isNoisy() || (suspect && falseAlarms < FALSE_ALARMS)) {
      measureNoise(stencil);
    }
    for (int g = 0; g < groups.length; g++) {
      Group group = groups[g];
      var wide = new Ladder(stencil, group, true);
      for (int e = 0; e < group.rows().length; e++) {
        int i = group.rows()[e];
        var entry = new Entry(stencil, ladders[g], wide, group, e);
        Estimate found = stencil.canMove(group.column(e)) ? null : new Estimate(0, 0, false);
        if (found == null && care != Care.BOUNDED && noise[i] == 0) {
          found = entry.single(care, rises[i] + bends[i]);
        }
        found = found != null ? found : entry.search();
        values[group.entries()[e]] = found.slope();
        errors[group.entries()[e]] = found.error();
      }
      ladders[g] = new Ladder(stencil, group, false); // frees the levels
    }
  }

  /** The derivative of row i by variable j, which is entry e of its group. */
  private final class Entry {
    private final Stencil stencil;
    private final Ladder own;
    private final Ladder wide;
    private final int e;
    private final int i;
    private final int j;
    private final int place;

    Entry(Stencil stencil, Ladder own, Ladder wide, Group group, int e) {
      this.stencil = stencil;
      this.own = own;
      this.wide = wide;
      this.e = e;
      i = group.rows()[e];
      j = group.column(e);
      place = group.entries()[e];
    }

    /** Returns one difference if that will do, given the largest change in its row. */
    @Nullable Estimate single(Care care, double change) {
      shortenIfTruncated();
      Parabola usual = own.at(levels[place], e);
      boolean good =
          usual.isFlat()
              ? trueZeros.get(place)
              : care == Care.QUICK ? !(change < BLURRED * stencil.unit(i)) : isSharp(usual, false);
      if (!good && stencil.canWiden(j)) {
        // A variable that is passing through zero has no scale of its own.
        Parabola wider = wide.at(0, e);
        good = isSharp(wider, true) && usual.agreesWith(wider, stencil.unit(i));
        usual = wider;
      }
      return good ? new Estimate(usual.slope(), stencil.unit(i) * usual.gain(), false) : null;
    }

    /**
     * At a stationary point the slopes that matter are those that the bend gives within a scale.
     */
    private boolean isSharp(Parabola single, boolean widened) {
      double steps = stencil.scale(j, widened) / Math.abs(single.step());
      double bend = Math.abs(single.bend());
      double unit = stencil.unit(i);
      return single.rise() + (bend > BLURRED * unit ? bend * steps : 0) >= SHARP * unit;
    }

    private void shortenIfTruncated() {
      double share = Math.abs(stencil.x[j]) / stencil.scale(j, false);
      while (share < recheckBelow[place] && levels[place] > Stencil.FINEST) {
        Parabola usual = own.at(levels[place], e);
        if (Math.abs(usual.bend()) <= SUSPECT_BEND * usual.rise() + BLURRED * stencil.unit(i)) {
          return;
        }
        Parabola finer = own.at(levels[place] - 2, e);
        double allowed =
            TRUNCATED * Math.abs(usual.bend() / usual.step())
                + BLURRED * stencil.unit(i) * finer.gain();
        if (Math.abs(usual.slope() - finer.slope()) <= allowed || !(finer.rise() > 0)) {
          boolean spansZero = Math.abs(stencil.x[j]) < Math.abs(usual.step());
          recheckBelow[place] = spansZero ? 0 : (float) (FAR_BELOW * share);
          return;
        }
        levels[place] = (byte) (levels[place] - 2);
      }
    }

    /**
     * Looks for the best step. A zero counts only if the longest step or a bisection bears it out.
     */
    Estimate search() {
      if (!Double.isFinite(stencil.centre[i])) {
        return new Estimate(Double.NaN, Double.POSITIVE_INFINITY, false);
      }
      if (own.startsFlat(e)) {
        Parabola longest = own.longest(e);
        if (longest.isFlat() && stencil.canWiden(j) && Double.isFinite(wide.longest(e).slope())) {
          longest = wide.longest(e);
        }
        if (longest.isFlat()) {
          trueZeros.set(place);
          return new Estimate(0, Math.max(noise[i], stencil.unit(i)) * longest.gain(), false);
        }
        if (noise[i] == 0) {
          double step = Double.isNaN(longest.step()) ? stencil.scale(j, false) : longest.step();
          noise[i] = Noise.stair(stencil, i, j, step);
          trueZeros.set(place, noise[i] == 0);
        }
      }
      Estimate found = own.extrapolate(e, noise[i]);
      // Under noise a far longer step is a gamble, and a visible bend says that it would lose.
      if (found.cramped()
          && stencil.canWiden(j)
          && (noise[i] == 0 || Math.abs(own.longest(e).bend()) < VISIBLE * noise[i])) {
        Estimate wider = wide.extrapolate(e, noise[i]);
        boolean agree = Math.abs(wider.slope() - found.slope()) <= wider.error() + found.error();
        return agree && wider.error() < found.error() && wide.resolves(e, wider) ? wider : found;
      }
      return found;
    }
  }

  /** Measures, unless the last measurement covers this point. */
  private void measureNoise(Stencil stencil) {
    double[] last = measuredAt;
    double[] x = stencil.x;
    if (last == null
        || IntStream.range(0, x.length)
            .anyMatch(j -> Math.abs(x[j] - last[j]) > Noise.SPAN * stencil.scale(j, false))) {
      noise = Noise.around(stencil);
      measuredAt = x;
      falseAlarms += isNoisy() ? 0 : 1;
    }
  }

  private boolean isNoisy() {
    return Arrays.stream(noise).anyMatch(size -> size > 0);
  }
}
