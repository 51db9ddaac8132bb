package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Corrects fitted sizes by probing. A derivative that is nearly zero, as at a start of zeros, makes
 * its variable look huge, or says nothing. So each size is changed until the change in the
 * derivatives over it is in proportion to the functions.
 */
final class Calibration {
  /** How far, in sizes, a probe lies: near enough to keep an exponential finite. */
  private static final double PROBE = 1e-2;

  /** A size is corrected if it makes the higher-order terms this many times their function. */
  private static final double DISPROPORTION = 16;

  /** Enough corrections to cross the range of the numbers. */
  private static final int MOST_PROBES = 12;

  // A variable with less than this share of every function starts near zero, and is not small by
  // nature. It grows towards that share, by at most this factor.
  private static final double NEGLIGIBLE = 1e-3;
  private static final double MOST_GROWTH = 100;

  // The disproportions that are assumed where a probe overflows, and where it underflows.
  private static final double OVERFLOW = 1e6;
  private static final double UNDERFLOW = 1e-12;

  // A slope dies out if it keeps less than these shares: at a probe, and from there to twice as
  // far. The second tells an exponential from a power beside its pole.
  private static final double FADED = 1e-6;
  private static final double FADING = 1e-3;

  /**
   * The derivatives at a site, and their change over the sizes. One that all but vanishes within a
   * probe, like that of a root next to zero, is taken at the probe.
   */
  record Slopes(Iterate typical, Iterate change) {}

  /** A median is known well enough from so many terms. */
  private static final int MEDIAN_SAMPLE = 10_000;

  private static final boolean[] NONE_STILL = {};

  private final Site site;
  private final Iterate near;
  private final Iterate change;
  private final int n;
  private final int m;

  /** What each row's terms, and then the objective's, are in proportion to. */
  private final double[] reference;

  private Calibration(Site site) {
    this.site = site;
    n = site.form.n;
    m = site.form.m;
    near = site.form.newIterate();
    change = site.form.newIterate();
    reference = site.largestTerms(site.point);
    for (int i = 0; i < m; i++) {
      reference[i] = Math.max(reference[i], site.rowValues[i]);
    }
    reference[m] = Math.max(reference[m], site.objectiveValue());
  }

  /** Corrects a site's sizes, and returns the derivatives that go with them. */
  static Slopes of(Site site) {
    var calibration = new Calibration(site);
    calibration.settle(calibration.sizeTheUnseen());
    int[] fading = calibration.dyingOut();
    for (int k = 0; k < MOST_PROBES && calibration.shrink(fading); k++) {
      calibration = new Calibration(site);
      calibration.settle(new boolean[site.form.n]);
    }
    Iterate near = calibration.near;
    Iterate change = calibration.change;
    avoidPoles(site.point.gradient, near.gradient, change.gradient);
    avoidPoles(site.point.jacobian, near.jacobian, change.jacobian);
    return new Slopes(near, change);
  }

  /** Overwrites the probe's derivatives by the point's, except where those are at a pole. */
  private static void avoidPoles(double[] here, double[] there, double[] change) {
    for (int k = 0; k < here.length; k++) {
      if (change[k] != 0
          && Math.abs(there[k]) < PROBE * Math.abs(here[k])
          && there[k] / here[k] > 0) {
        change[k] = 0;
      } else {
        there[k] = here[k];
      }
    }
  }

  /** Sizes the variables that have no influence at the point, and returns which those are. */
  private boolean[] sizeTheUnseen() {
    double[] shares = shares(site.point);
    boolean[] unseen = new boolean[n];
    boolean any = false;
    for (int j = 0; j < n; j++) {
      unseen[j] = shares[j] == 0 && site.values[j] == 0;
      any |= unseen[j];
      if (shares[j] > 0 && shares[j] < NEGLIGIBLE) {
        site.resize(j, site.variables[j] * Math.min(MOST_GROWTH, NEGLIGIBLE / shares[j]));
      }
    }
    if (any && probe(unseen)) { // a factor of a product shows itself when the other has moved
      double[] ratios = shares(change);
      for (int j = 0; j < n; j++) {
        if (unseen[j] && ratios[j] > 0) {
          site.resize(j, site.variables[j] / ratios[j]);
        }
      }
    }
    return unseen;
  }

  private void settle(boolean[] unseen) {
    double[] last = Vectors.filled(n, 1);
    boolean changed = true;
    for (int k = 0; k < MOST_PROBES && changed; k++) {
      boolean finite = probe(NONE_STILL);
      if (finite && m > 0 && k == 0) { // where the rows set the sizes, the objective follows them
        raiseToMedianObjectiveTerm();
      }
      double[] ratios = finite ? shares(change) : Vectors.filled(n, OVERFLOW);
      changed = false;
      for (int j = 0; j < n && k + 1 < MOST_PROBES; j++) {
        changed |= correct(j, ratios[j], unseen[j], last);
      }
    }
  }

  /** Corrects a size by its share at the last probe, and returns whether that changed it much. */
  private boolean correct(int j, double share, boolean unseen, double[] last) {
    double ratio = share == 0 && last[j] > 1 ? UNDERFLOW : share;
    boolean mayGrow = unseen || last[j] != 1;
    if (!(ratio > DISPROPORTION || (mayGrow && ratio > 0 && ratio < 1 / DISPROPORTION))) {
      return false;
    }
    // A square root is right for a quadratic. Having overshot, the order must be higher.
    boolean overshot = last[j] != 1 && (ratio > 1) != (last[j] > 1);
    double before = site.variables[j];
    site.resize(j, before * Math.pow(ratio, overshot ? -0.25 : -0.5));
    last[j] = ratio;
    return site.variables[j] > 1.5 * before || 1.5 * site.variables[j] < before;
  }

  /** Returns the variables at zero from which the last probe lies on a plateau of the objective. */
  private int[] dyingOut() {
    var found = new IntList(0);
    for (int j = 0; j < n; j++) {
      if (site.values[j] == 0 && fades(j, FADED) && site.nominalVariable(j) == 0) {
        found.add(j);
      }
    }
    int[] faded = found.toArray();
    if (faded.length == 0) {
      return faded;
    }
    Iterate far = site.form.newIterate();
    Vectors.copy(near.x, far.x);
    for (int j : faded) {
      far.x[j] += near.x[j] - site.point.x[j];
    }
    boolean finite = site.form.evaluate(far) && site.form.differentiate(far);
    return Arrays.stream(faded)
        .filter(j -> finite && Math.abs(far.gradient[j]) <= FADING * Math.abs(near.gradient[j]))
        .toArray();
  }

  private boolean fades(int j, double share) {
    return change.gradient[j] != 0
        && Math.abs(near.gradient[j]) < share * Math.abs(site.point.gradient[j]);
  }

  /** Shrinks those of some variables whose probe is still too far; false if none is. */
  private boolean shrink(int[] fading) {
    boolean any = false;
    for (int j : fading) {
      if (fades(j, PROBE)) {
        site.resize(j, PROBE * site.variables[j]);
        any = true;
      }
    }
    return any;
  }

  private void raiseToMedianObjectiveTerm() {
    double[] larger = new double[Math.min(n, MEDIAN_SAMPLE)];
    int count = 0;
    int smaller = 0;
    for (int j = 0; j < n; j += 1 + n / MEDIAN_SAMPLE) {
      double term = Math.abs(change.gradient[j]) * site.variables[j];
      if (term > reference[m]) {
        larger[count++] = term;
      } else if (term > 0) {
        smaller++;
      }
    }
    if (count > smaller) {
      reference[m] = select(larger, count, (count + smaller - 1) / 2 - smaller);
    }
  }

  /** Returns the entry of a rank among the first ones, which it reorders, by Hoare's method. */
  static double select(double[] values, int count, int rank) {
    for (int low = 0, high = count - 1; low < high; ) {
      double pivot = values[rank];
      int i = low;
      int j = high;
      while (i <= j) {
        if (values[i] < pivot) {
          i++;
        } else if (values[j] > pivot) {
          j--;
        } else {
          double held = values[i];
          values[i++] = values[j];
          values[j--] = held;
        }
      }
      low = j < rank ? i : low;
      high = rank < i ? j : high;
    }
    return values[rank];
  }

  /** Finds the change in the derivatives over the sizes; false if it cannot. */
  private boolean probe(boolean[] still) {
    Iterate point = site.point;
    var random = new SplittableRandom(1);
    for (int j = 0; j < n; j++) {
      double step = step(j, random);
      near.x[j] = point.x[j] + (j < still.length && still[j] ? 0 : step);
    }
    boolean finite = site.form.evaluate(near) && site.form.differentiate(near);
    difference(finite, point.gradient, near.gradient, change.gradient);
    difference(finite, point.jacobian, near.jacobian, change.jacobian);
    return finite;
  }

  /** Returns a variable's step to the probe, towards its further bound. */
  private double step(int j, SplittableRandom random) {
    double above = site.form.bounds.upper[j] - site.point.x[j];
    double below = site.point.x[j] - site.form.bounds.lower[j];
    double room = (above >= below ? above : below) / 2;
    double wanted = PROBE * site.variables[j];
    double share = 0.5 + (random.nextLong() >>> 11) * 0x1p-54; // from a half up to 1
    double length = share * (wanted < room ? wanted : room);
    return above >= below ? length : -length;
  }

  private static void difference(boolean finite, double[] here, double[] there, double[] result) {
    for (int k = 0; k < result.length; k++) {
      result[k] = finite ? (there[k] - here[k]) / PROBE : 0;
    }
  }

  /** Returns each variable's largest term under some derivatives, relative to its function. */
  private double[] shares(Iterate slopes) {
    double[] ratios = new double[n];
    for (int j = 0; j < n && reference[m] > 0; j++) {
      ratios[j] = Math.abs(slopes.gradient[j]) * site.variables[j] / reference[m];
    }
    for (int i = 0; i < m; i++) {
      if (reference[i] > 0) {
        raiseShares(slopes.jacobian, i, ratios);
      }
    }
    return ratios;
  }

  private void raiseShares(double[] jacobian, int row, double[] ratios) {
    RowPattern pattern = site.pattern;
    double size = reference[row];
    for (int p = pattern.start[row], end = pattern.start[row + 1]; p < end; p++) {
      int j = pattern.column[p];
      double term = Math.abs(jacobian[p]) * site.variables[j];
      if (term > ratios[j] * size) {
        ratios[j] = term / size;
      }
    }
  }
}
