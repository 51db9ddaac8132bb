package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.newton.NewtonMethod;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Seeded starts around the user's, within the bounds, for a run that tries again. */
final class Starts {
  /** How far successive starts lie, in sizes: flat and poor starts need much, good ones little. */
  private static final double[] RADII = {1, 0.1, 10};

  /** Every other pair spans the bounds, unless they are so many sizes apart, and stand for none. */
  private static final double WIDEST = 1e4;

  /** A start keeps this share of its range from either end. */
  private static final double MARGIN = 0.1;

  /** How many starts a certificate is held against. */
  private static final int SAMPLES = 26;

  /** A row has a part in a certificate from this share of the weighted violation. */
  private static final double PART = 1e-3;

  // A start speaks against a certificate if it leaves less than this share of its weighted
  // violation: in general, and where a curved equality has a part.
  private static final double CLEAR_UNDERCUT = 0.5;
  private static final double UNDERCUT = 0.95;

  /** Rows that are violated by so many times their terms have no slope left to show a way out. */
  private static final double VANISHED = 50;

  /** Starts whose numbers differ by this are of one kind: two sides, two spans and three radii. */
  private static final int PERIOD = 4 * RADII.length;

  /** So many evaluations cost a small part of an attempt. */
  private static final int DRAWS = 64;

  private final StandardForm form;
  private final Point given;
  private final Scale scale;

  Starts(StandardForm form, Point given, Scale scale) {
    this.form = form;
    this.given = given;
    this.scale = scale;
  }

  /**
   * Returns start number k. The first is the user's own. The second moves each variable that starts
   * at 0 up by its size, since signs at random would put a voltage or a radius on the wrong branch.
   */
  Point get(int k) {
    var random = new SplittableRandom(k / 2); // starts come in pairs, on opposite sides
    double[] x = given.x().clone();
    form.bounds.pushInside(x, 0);
    for (int j = 0; j < x.length && k > 0; j++) {
      double size = Math.max(Math.abs(x[j]), scale.units().x()[j]);
      double width = form.bounds.upper[j] - form.bounds.lower[j];
      double span = k / 2 % 2 == 1 && width < WIDEST * size ? width : size;
      double radius = k == 1 ? size : RADII[(k / 2 + 2) % RADII.length] * span;
      double lower = Math.max(form.bounds.lower[j], x[j] - radius);
      double upper = Math.min(form.bounds.upper[j], x[j] + radius);
      double share = random.nextDouble(MARGIN, 1 - MARGIN);
      if (k > 1) {
        x[j] = lower + (k % 2 == 0 ? share : 1 - share) * (upper - lower);
      } else if (given.x()[j] == 0) {
        x[j] = upper > x[j] ? x[j] + (1 - MARGIN * share) * (upper - x[j]) : (lower + upper) / 2;
      }
    }
    return Point.of(x, new double[form.m]);
  }

  /** Returns the start of attempt k: if it is random, the least violated of many of its kind. */
  Point chosen(int k) {
    Point best = get(k);
    double least = violation(best.x());
    for (int draw = 1; draw < DRAWS && k > 1; draw++) {
      Point other = get(k + draw * PERIOD);
      double violation = violation(other.x());
      if (violation < least || Double.isNaN(least)) {
        best = other;
        least = violation;
      }
    }
    return best;
  }

  /** Returns a start in which every variable has moved: up if it starts at 0, or else at random. */
  Point unlikeGiven() {
    double[] up = get(1).x();
    double[] x = get(2).x();
    Arrays.setAll(x, j -> given.x()[j] == 0 ? up[j] : x[j]);
    return Point.of(x, new double[form.m]);
  }

  /** Looks for signs that a certificate holds only nearby. A convex conflict shows none. */
  Doubt doubt(Point certificate, double relativeViolation) {
    Iterate point = form.newIterate();
    double[] y = certificate.y();
    double held = weightedViolation(certificate.x(), y, point);
    boolean curved = false;
    boolean stranded = false;
    for (int i = 0; i < form.m; i++) {
      boolean linear = form.stage.isLinear(i);
      double least = PART * held / Math.abs(y[i]);
      curved |=
          form.rows.isEquality(i) && !linear && scale.sizes().typical().constraints()[i] > least;
      // A convex inequality is flat where it is least, however real the conflict.
      stranded |=
          (linear || form.rows.isEquality(i))
              && form.rows.violation(i, point.constraints[i]) > least;
    }
    double lower = (curved ? UNDERCUT : CLEAR_UNDERCUT) * held;
    // Equations that leave nothing to choose stop at any fold, though a root may lie beyond it.
    if ((curved && NewtonMethod.freedom(form) <= 0)
        || (stranded && relativeViolation > VANISHED)
        || IntStream.range(0, SAMPLES)
            .anyMatch(k -> weightedViolation(get(k).x(), y, point) < lower)) {
      return Doubt.STRONG;
    }
    return curved ? Doubt.SLIGHT : Doubt.NONE;
  }

  /** Returns the sum of a point's violations, in the units that the run began with. */
  double violation(double[] x) {
    Iterate point = form.newIterate();
    Vectors.copy(x, point.x);
    double sum = form.evaluate(point) ? 0 : Double.NaN;
    for (int i = 0; i < form.m; i++) {
      sum += form.rows.violation(i, point.constraints[i]) / scale.units().constraints()[i];
    }
    return sum;
  }

  private double weightedViolation(double[] x, double[] y, Iterate work) {
    Vectors.copy(x, work.x);
    double sum = form.evaluate(work) ? 0 : Double.NaN;
    for (int i = 0; i < form.m; i++) {
      double limit = y[i] < 0 ? form.rows.lower[i] : form.rows.upper[i];
      sum += Double.isFinite(limit) ? y[i] * (work.constraints[i] - limit) : 0;
    }
    return sum;
  }
}
