package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.reformulation.scaling.Units;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Measures points of a form against the problem's own sizes, so that the errors are the same in any
 * units. Bound multipliers are taken at their best, so a method need not supply them.
 */
final class Yardstick {
  /**
   * The user's units may make a test stricter by up to this factor, since a size found at the start
   * can be too large. They never make it looser.
   */
  static final double STRICTER = 100;

  /** The share of its size to which an objective is resolved where it vanishes. */
  static final double VANISHED = 1e-2;

  /** The same where it is merely passing by zero, and nothing suggests that it will stay there. */
  static final double DEEPEST = 1e-8;

  /** A certificate's residual is held against at most this many times the violation. */
  private static final double VIOLATIONS = 100;

  final StandardForm form;
  final Sizes sizes;

  /** The gradient of {@code objectiveWeight f + y'c} at the point last measured. */
  final double[] z;

  /** The sum of the sizes of each row's terms, likewise. */
  final double[] terms;

  /** The largest change in each row that one of the user's units of a variable causes, likewise. */
  private final double[] steepest;

  Yardstick(StandardForm form, Sizes sizes) {
    this.form = form;
    this.sizes = sizes;
    z = form.vector(form.n);
    terms = form.vector(form.m);
    steepest = form.vector(form.m);
  }

  /** Returns whether the user's units suit the variables, so that errors in them mean something. */
  boolean hasOrdinaryUnits() {
    return Units.areInRange(sizes.typical().x(), form.floors.x());
  }

  /** Returns how far a variable is taken to be able to move. */
  double reach(int j, double x) {
    return Measurement.max(Math.abs(x), sizes.typical().x()[j]);
  }

  /** Returns how far a row is taken to be able to move. */
  double rowReach(int i) {
    return Measurement.max(terms[i], sizes.typical().constraints()[i]);
  }

  /** Returns the same if the variables move by one of the user's units. */
  double statedRowReach(int i) {
    return Measurement.max(form.floors.constraints()[i], steepest[i]);
  }

  /** Returns what a row's violation is relative to. */
  double rowSize(int i) {
    return Measurement.max(terms[i], sizes.leastRows()[i]);
  }

  /** Returns the larger of an error and the same in the user's units, as far as those count. */
  static double stricter(double natural, double stated) {
    return Math.max(natural, Math.min(stated, STRICTER * natural));
  }

  /**
   * Measures a point.
   *
   * @param leastSize the objective's size where its gradient vanishes
   * @param noise what may be wrong in each entry of the Lagrangian's gradient, or null
   */
  Measurement measure(Iterate point, double[] y, double leastSize, double @Nullable [] noise) {
    linearize(point, y, null);
    return new Measurement(this, point, y, leastSize, noise);
  }

  /** Finds what a {@link Measurement} needs, given the gradient of {@code f + y'c} or null. */
  void linearize(Iterate point, double[] y, double @Nullable [] gradient) {
    if (gradient == null) {
      form.transposeTimes(point, y, z);
      Vectors.add(z, 1, point.gradient, z);
    } else {
      Vectors.copy(gradient, z);
    }
    form.measureRows(point, terms, steepest);
  }

  /** Returns whether a row of the point last measured is violated for terms far below its size. */
  boolean overstatesRow(Iterate point, double tolerance) {
    double[] reaches = null;
    for (int i = 0; i < form.m; i++) {
      double excess = form.rows.violation(i, point.constraints[i]);
      double size = sizes.typical().constraints()[i];
      if (Sizes.STALE * terms[i] < size && excess > tolerance * terms[i]) {
        if (reaches == null) {
          reaches = form.vector(form.m);
          form.termSizes(point, sizes.typical().x(), reaches);
        }
        if (Sizes.STALE * reaches[i] < size && excess > tolerance * reaches[i]) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Returns how far weights, signed as y, are from showing that no direction reduces the weighted
   * violation. Each entry of its gradient counts by how far its variable can move.
   *
   * @param least the relative violation from which a row counts as violated
   */
  double certificateError(Iterate point, double[] y, double least) {
    form.transposeTimes(point, y, z);
    form.measureRows(point, terms, steepest);
    double violation = 0;
    double size = 0;
    double statedSize = 0;
    double visibleSize = 0;
    double error = 0;
    double statedError = 0;
    boolean curved = false;
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double weight = Math.abs(y[i]);
      double unit = form.floors.constraints()[i];
      double slack = y[i] < 0 ? value - form.rows.lower[i] : form.rows.upper[i] - value;
      double finest = Math.max(Measurement.OF_TERMS * terms[i], sizes.leastRows()[i] / STRICTER);
      if (-slack > least * Math.min(rowSize(i), Math.max(unit, finest))) {
        violation -= weight * slack;
        curved |= !form.stage.isLinear(i);
        size = Math.max(size, weight * Math.max(-slack, terms[i]));
        statedSize = Math.max(statedSize, weight * statedRowReach(i));
        visibleSize =
            -slack > least * unit ? Math.max(visibleSize, weight * statedRowReach(i)) : visibleSize;
      } else if (slack > 0 && weight != 0) {
        error = Math.max(error, weight * Math.min(slack, rowReach(i)));
        statedError = Math.max(statedError, weight * Math.min(slack, statedRowReach(i)));
      }
    }
    for (int j = 0; j < form.n; j++) {
      double x = point.x[j];
      double weight = Math.abs(z[j]);
      double slack = z[j] > 0 ? x - form.bounds.lower[j] : form.bounds.upper[j] - x;
      if (slack < -least * reach(j, x)) { // penalized bounds may be violated too
        violation -= weight * slack;
        size = Math.max(size, weight * reach(j, x));
        statedSize = Math.max(statedSize, weight * form.floors.x()[j]);
      } else if (slack > 0) {
        error = Math.max(error, weight * Math.min(slack, reach(j, x)));
        statedError = Math.max(statedError, weight * Math.min(slack, form.floors.x()[j]));
      }
    }
    double natural = error / Math.min(size, VIOLATIONS * violation);
    // A reader sees only the violations that are not tiny as numbers, if there are any.
    double stated = statedError / (curved && visibleSize > 0 ? visibleSize : statedSize);
    // Local evidence is weak enough as it is, so it must also hold in the user's units.
    return orInfinite(curved ? Math.max(natural, stated) : stricter(natural, stated));
  }

  /** NaN is carried through the sums, by products with zero where need be, and ends here. */
  static double orInfinite(double error) {
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }
}
