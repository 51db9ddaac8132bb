package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.support.work.Vectors;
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

  /**
   * Returns whether there is a sign that a certificate holds only nearby: a curved equality has a
   * part in it, or its weighted violation is much lower at some start. A convex conflict has
   * neither.
   */
  boolean undercut(Point certificate) {
    Iterate point = form.newIterate();
    double[] y = certificate.y();
    double held = weightedViolation(certificate.x(), y, point);
    for (int i = 0; i < form.m; i++) {
      boolean curved = form.rows.isEquality(i) && !form.stage.isLinear(i);
      if (curved && Math.abs(y[i]) * scale.sizes().typical().constraints()[i] > PART * held) {
        return true;
      }
    }
    return IntStream.range(0, SAMPLES)
        .anyMatch(k -> weightedViolation(get(k).x(), y, point) < held / 2);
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
