package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/** Measures a problem at a point and near it, and finds its {@link Sizes}. */
public final class Survey {
  // How much each kind of number says about a size, beside a derivative's 1. A bound is often a
  // stand-in for none, and a function's value at the start may be far from that at a solution.
  private static final double VALUE_WEIGHT = 10;
  private static final double BOUND_WEIGHT = 0.2;
  private static final double ROW_WEIGHT = 0.1;

  /** Reweighing settles in this many fits. */
  private static final int MOST_ROUNDS = 4;

  /** Sizes are too small all round if a violation is this many times what they could repair. */
  private static final double SHORTFALL = 1e3;

  /** In balanced units, a variable that shows no value is fitted no smaller than this. */
  private static final double LEAST_BALANCED = 1e-3;

  /** The change in a derivative over a size overstates its term: by two, for a square. */
  private static final double HIGHER_ORDER = 0.3;

  /** The share of its terms at this point to which a row is resolved where they all vanish. */
  private static final double VANISHED = 1e-2;

  /** A term below this share of its row is round-off. */
  private static final double ROUND_OFF = 1e-15;

  /** So is a linear row's limit below this: data files hold such zeros, as the results of sums. */
  private static final double COMPUTED_ZERO = 1e-11;

  private final Site site;
  private final StandardForm form;
  private final RowPattern pattern;
  private final int n;
  private final int m;

  private Survey(Site site) {
    this.site = site;
    form = site.form;
    pattern = site.pattern;
    n = form.n;
    m = form.m;
  }

  /**
   * Returns the sizes that a differentiated point shows.
   *
   * @param values what each variable's size seems to be, such as its value; 0 says nothing
   * @param nominal the sizes that the user has prescribed, and zeros elsewhere, or absent
   */
  public static Sizes of(StandardForm form, Iterate point, double[] values, Point nominal) {
    var site = new Site(form, point, values, nominal);
    var survey = new Survey(site);
    double[] hints = site.rowValues.clone();
    survey.fit(hints);
    if (survey.dropComputedZeros(hints)) {
      survey.fit(hints);
    }
    return survey.sizes(Calibration.of(site));
  }

  /** Drops the hints that are tiny as numbers, and also tiny for their rows; false if none is. */
  private boolean dropComputedZeros(double[] hints) {
    double tiny = COMPUTED_ZERO * Math.min(Vectors.maxNorm(hints), SHORTFALL);
    boolean any = false;
    for (double hint : hints) {
      any |= hint > 0 && hint < tiny;
    }
    if (!any) {
      return false;
    }
    double[] shares = site.largestTerms(site.point);
    Arrays.setAll(shares, i -> i < m && shares[i] > 0 ? hints[i] / shares[i] : 0);
    double tinyShare = COMPUTED_ZERO * SHORTFALL * Vectors.maxNorm(shares);
    int[] zeros = Vectors.indices(m, i -> hints[i] > 0 && hints[i] < tiny && shares[i] < tinyShare);
    for (int i : zeros) {
      hints[i] = 0;
    }
    return zeros.length > 0;
  }

  private void fit(double[] hints) {
    SizeFit fit = wishes(hints);
    fit.minimize();
    double shortfall = shortfall(fit.sizes(n));
    if (shortfall > SHORTFALL) {
      fit.lift(shortfall, n);
      fit.minimize();
    }
    for (int round = 1; round < MOST_ROUNDS && fit.reweigh(); round++) {
      fit.minimize();
    }
    adopt(fit.sizes(n));
  }

  private void adopt(double[] fitted) {
    boolean small = false;
    for (int j = 0; j < n && !small; j++) {
      small = site.values[j] == 0 && fitted[j] < LEAST_BALANCED;
    }
    // Small couplings make a fit drift down a long chain. Units chosen with care say more.
    double least = small && Units.areBalanced(form, site.point) ? LEAST_BALANCED : 0;
    for (int j = 0; j < n; j++) {
      site.resize(j, site.values[j] == 0 && fitted[j] < least ? least : fitted[j]);
    }
  }

  private SizeFit wishes(double[] hints) {
    var couplings = new Couplings(pattern, site.point.jacobian, site.point.gradient);
    int most =
        n
            + m
            + site.nominalRowCount()
            + 2
            + finiteCount(form.bounds.lower)
            + finiteCount(form.bounds.upper);
    var fit = new SizeFit(n + m + 1, couplings, most);
    int[] uses = new int[n];
    for (int j : pattern.column) {
      uses[j]++;
    }
    for (int i = 0; i < m; i++) {
      suggestRow(fit, i, hints[i]);
    }
    for (int j = 0; j < n; j++) {
      suggestVariable(fit, j, 1 + uses[j]);
    }
    fit.suggest(n + m, site.nominalObjective, SizeFit.FIRM);
    fit.suggest(n + m, site.objectiveValue(), ROW_WEIGHT);
    return fit;
  }

  private static int finiteCount(double[] bounds) {
    int count = 0;
    for (double bound : bounds) {
      count += Math.abs(bound) < Double.POSITIVE_INFINITY ? 1 : 0;
    }
    return count;
  }

  private void suggestRow(SizeFit fit, int i, double hint) {
    fit.suggest(n + i, site.nominalRow(i), SizeFit.FIRM);
    if (form.rows.violation(i, site.point.constraints[i]) > 0) {
      fit.require(n + i, hint, ROW_WEIGHT);
    } else {
      fit.suggest(n + i, hint, ROW_WEIGHT);
    }
  }

  private void suggestVariable(SizeFit fit, int j, int uses) {
    Box bounds = form.bounds;
    double value = site.values[j];
    boolean onBound = value == bounds.lower[j] || value == bounds.upper[j];
    if (site.nominalVariable(j) > 0) {
      fit.suggest(j, site.nominalVariable(j), SizeFit.FIRM);
    } else {
      fit.suggest(j, value, onBound ? BOUND_WEIGHT : VALUE_WEIGHT * uses);
    }
    fit.suggest(j, bounds.lower[j], BOUND_WEIGHT);
    fit.suggest(j, bounds.upper[j], BOUND_WEIGHT);
  }

  /** Returns the largest violation, over what moving its variables by their sizes could repair. */
  private double shortfall(double[] fitted) {
    double shortfall = 1;
    for (int i = 0; i < m; i++) {
      double violation = form.rows.violation(i, site.point.constraints[i]);
      double reach = 0;
      for (int p = pattern.start[i]; p < pattern.start[i + 1] && violation > 0; p++) {
        reach += Math.abs(site.point.jacobian[p]) * fitted[pattern.column[p]];
      }
      shortfall = reach > 0 ? Math.max(shortfall, violation / reach) : shortfall;
    }
    return shortfall;
  }

  private Sizes sizes(Calibration.Slopes slopes) {
    double[] first = site.largestTerms(slopes.typical());
    double[] higher = site.largestTerms(slopes.change());
    if (!(form instanceof SparseForm)) {
      form.termSizes(site.point, site.variables, first);
    }
    double objective =
        Site.firstSize(site.nominalObjective, Math.max(first[m], HIGHER_ORDER * higher[m]));
    var sizes =
        new Sizes(
            Point.ofValues(site.variables, new double[m], objective), new double[m], new double[m]);
    for (int i = 0; i < m; i++) {
      sizeRow(i, Math.max(first[i], HIGHER_ORDER * higher[i]), higher[i] > 0, slopes, sizes);
    }
    return sizes;
  }

  private void sizeRow(
      int i, double largest, boolean curved, Calibration.Slopes slopes, Sizes sizes) {
    double size = Site.firstSize(site.nominalRow(i), Site.firstSize(largest, site.rowValues[i]));
    // A small limit may be a trace quantity, and so may a small term of an equilibrium.
    boolean traces = curved && form.rows.isEquality(i) && site.nominalRow(i) == 0;
    double least = VANISHED * (traces ? leastTerm(i, size, slopes) : size);
    if (site.limits[i] > (curved ? 0 : COMPUTED_ZERO) * size && site.limits[i] < least) {
      least = site.limits[i];
    }
    sizes.typical().constraints()[i] = size;
    sizes.leastRows()[i] = least;
    sizes.leeway()[i] = curved ? least : 0;
  }

  private double leastTerm(int i, double size, Calibration.Slopes slopes) {
    double[] typical = slopes.typical().jacobian;
    double[] change = slopes.change().jacobian;
    double least = size;
    for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
      double slope = Math.abs(typical[p]);
      double higher = Math.abs(change[p]);
      double term = (slope > higher ? slope : higher) * site.variables[pattern.column[p]];
      least = term > ROUND_OFF * size && term < least ? term : least;
    }
    return least;
  }
}
