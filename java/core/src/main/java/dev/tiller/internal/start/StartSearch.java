package dev.tiller.internal.start;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.Chain;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a point near a start at which all functions and first derivatives are finite. A model's
 * formulas show the way if they can. Otherwise the variables of the faulty functions try ever
 * longer moves, each in proportion to its own size, and any move that leaves fewer faults is kept.
 * The same problem always gets the same point.
 */
public final class StartSearch {
  private enum Move {
    UP,
    DOWN,
    SCATTER,
    /** Towards zero, which ends an overflow. */
    SHRINK,
    SCATTER_AGAIN
  }

  /** The first move, as a share of each size: enough to leave an edge, and little more. */
  private static final double SHORTEST = 0.01;

  /** Moves grow threefold this many times, to about a million sizes. */
  private static final int LENGTHS = 18;

  private static final double GROWTH = 3;

  /** A search that fails costs about as many evaluations as a solve. */
  private static final int MOST_TRIALS = 300;

  /** Functions that fall by this factor when the variables halve are still exponentially large. */
  private static final double EXPONENTIAL = 1e3;

  private final StandardForm form;
  private final Chain chain;
  private final double[] nominal;
  private final BooleanSupplier cancelled;
  private final Iterate work;
  private final SplittableRandom random = new SplittableRandom(0);
  private int trials;

  /**
   * Prepares a search.
   *
   * @param form that of the user's problem at the end of the chain
   * @param chain drops what need not be defined, and scales nothing
   * @param nominal the user's nominal size of each variable, or 0
   */
  public StartSearch(StandardForm form, Chain chain, double[] nominal, BooleanSupplier cancelled) {
    this.form = form;
    this.chain = chain;
    this.nominal = nominal;
    this.cancelled = cancelled;
    work = form.newIterate();
  }

  /** Returns a defined point of the user's problem within its bounds, or null if none is found. */
  public double @Nullable [] find(Stage user, double[] start, @Nullable DomainProjection domains) {
    double[] x = start.clone();
    user.variables().pushInside(x, 0);
    double[] sizes = new double[x.length];
    Arrays.setAll(sizes, j -> size(x[j], nominal[j], user.variables(), j));
    double[] ownSizes = inward(user, sizes);
    Faults best = examine(inward(user, x));
    while (best != null && !best.isDefined()) {
      if (domains != null && trials < MOST_TRIALS) {
        double[] projected = domains.from(outward(best.x), user.variables(), sizes, cancelled);
        Faults there = examine(inward(user, projected));
        best = best.isBetterThan(there) ? best : there;
      }
      best = best.isDefined() ? best : improve(best, ownSizes);
    }
    return best == null ? null : outward(best.x);
  }

  /** Only a variable at zero, with no nominal size and no other bound, falls back on its unit. */
  private static double size(double value, double nominal, Box bounds, int j) {
    if (nominal > 0 || value != 0) {
      return nominal > 0 ? nominal : Math.abs(value);
    }
    return DoubleStream.of(-bounds.lower[j], bounds.upper[j])
        .filter(room -> room > 0 && Double.isFinite(room))
        .min()
        .orElse(1);
  }

  /** An overflow is first met by shrinking alone: other moves could leap to where all is flat. */
  private @Nullable Faults improve(Faults from, double[] sizes) {
    Faults shrunk = from.hasInfinity() ? improve(from, sizes, Move.SHRINK) : null;
    return shrunk != null ? shrunk : improve(from, sizes, Move.values());
  }

  private @Nullable Faults improve(Faults from, double[] sizes, Move... moves) {
    for (int k = 0; k < LENGTHS; k++) {
      double length = SHORTEST * Math.pow(GROWTH, k);
      for (Move move : moves) {
        if (trials >= MOST_TRIALS || cancelled.getAsBoolean()) {
          return null;
        }
        double[] x = moved(from, move, length, sizes);
        Faults trial = Arrays.equals(x, from.x) ? from : examine(x);
        if (trial.isBetterThan(from)) {
          return trial.isDefined() ? tame(trial, from.suspects) : trial;
        }
      }
    }
    return null;
  }

  /** The lengths vary a little between variables, since equal ones would keep x - y at zero. */
  private double[] moved(Faults from, Move move, double length, double[] sizes) {
    double[] x = from.x.clone();
    for (int j = from.suspects.nextSetBit(0); j >= 0; j = from.suspects.nextSetBit(j + 1)) {
      double step = length * sizes[j] * random.nextDouble(1, 2);
      double target =
          switch (move) {
            case UP -> x[j] + step;
            case DOWN -> x[j] - step;
            case SCATTER, SCATTER_AGAIN -> random.nextBoolean() ? x[j] + step : x[j] - step;
            case SHRINK -> x[j] / (1 + length);
          };
      x[j] = inside(j, x[j], target);
    }
    return x;
  }

  /** A bound is often a domain's edge too, so a move stops short of one, or turns back from it. */
  private double inside(int j, double from, double target) {
    double bounded = form.bounds.pushInside(j, target, 0);
    double allowed = bounded == from ? form.bounds.pushInside(j, 2 * from - target, 0) : bounded;
    boolean onBound = allowed == form.bounds.lower[j] || allowed == form.bounds.upper[j];
    return onBound ? from + (allowed - from) * random.nextDouble(0.5, 1) : allowed;
  }

  /** Shrinks on from the brink of an overflow, where Newton's method would crawl. */
  private Faults tame(Faults first, BitSet variables) {
    Faults best = first;
    while (trials < MOST_TRIALS) {
      double[] x = best.x.clone();
      variables.stream().forEach(j -> x[j] = form.bounds.pushInside(j, x[j] / 2, 0));
      Faults trial = examine(x);
      if (!trial.isDefined() || !(EXPONENTIAL * trial.magnitude < best.magnitude)) {
        break;
      }
      best = trial;
    }
    return best;
  }

  private Faults examine(double[] x) {
    trials++;
    return new Faults(form, work, x);
  }

  private double[] inward(Stage user, double[] x) {
    return chain.forward(Point.of(x, new double[user.rows().size()])).x();
  }

  private double[] outward(double[] x) {
    return chain.back(Point.of(x, new double[form.m])).x();
  }
}
