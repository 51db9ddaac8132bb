package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SecondOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Tests a first-order point for negative curvature along its active constraints, by the inertia of
 * the barrier system there, and finds a lower point along such a direction.
 */
final class SecondOrderTest {
  /** Curvature above minus this, relative to the Hessian or to 1 unscaled, counts as none. */
  static final double FLAT = 1e-6;

  /** The same for the violation, whose weights are known less accurately. */
  private static final double FLAT_VIOLATION = 1e-3;

  private static final double VIOLATED = 1e-6;

  /** Lets dependent rows pass, in proportion to the square of the size of each. */
  private static final double REGULARIZATION = 1e-12;

  /** A bound this near with no multiplier is weakly active, and gets no curvature of its own. */
  private static final double LEAST_GAP = 1e-12;

  private static final int INVERSE_ITERATIONS = 30;
  private static final int BISECTIONS = 4;

  /** The first trial moves some variable by this share of the largest, however many there are. */
  private static final double FIRST_MOVE = 0.1;

  /** A move must promise this relative gain to be worth more iterations. */
  private static final double LEAST_GAIN = 1e-7;

  /** A point away from a saddle, how far it lies, and how much lower its Lagrangian is. */
  record Descent(Iterate point, double length, double gain) {}

  private final SparseForm form;
  private final KktSystem kkt;
  private final double objectiveWeight;
  private final double[] y;
  private final double[] force;
  private double[] direction = {};
  private double shift;

  /**
   * Prepares a test of the Lagrangian {@code objectiveWeight f + y'c}. With a weight of zero that
   * is the weighted violation, and violated constraints do not restrict the direction.
   */
  SecondOrderTest(SparseForm form, KktSystem kkt, double objectiveWeight, double[] y) {
    this.objectiveWeight = objectiveWeight;
    this.y = y;
    this.form = form;
    this.kkt = kkt;
    force = form.vector(form.n + form.m);
  }

  /** Fills the KKT system for a point, and returns the outcome if its inertia proves right. */
  SecondOrder prepare(Iterate point) {
    // The finite part of a Hessian can show a way down, but not that there is none.
    SecondOrder convex =
        kkt.update(point, objectiveWeight, y) ? SecondOrder.PASSED : SecondOrder.NOT_TESTED;
    double size = kkt.hessianSize();

    form.transposeTimes(point, y, force);
    double[] rowSizes = form.vector(form.m);
    form.rowSizes(point, rowSizes);
    for (int j = 0; j < form.n; j++) {
      double z = objectiveWeight * point.gradient[j] + force[j];
      double gap = z > 0 ? point.x[j] - form.bounds.lower[j] : form.bounds.upper[j] - point.x[j];
      kkt.diagonal[j] = Math.abs(z) / Math.max(LEAST_GAP, gap);
    }
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      double gap = y[i] < 0 ? value - form.rows.lower[i] : form.rows.upper[i] - value;
      kkt.diagonal[form.n + i] =
          form.rows.isEquality(i) ? 0 : Math.max(LEAST_GAP, gap) / Math.abs(y[i]);
      kkt.diagonal[form.n + i] += REGULARIZATION * Math.max(1e-100, rowSizes[i] * rowSizes[i]);
      if (objectiveWeight == 0 && form.rows.violation(i, value) > VIOLATED) {
        kkt.diagonal[form.n + i] = Double.POSITIVE_INFINITY;
      }
    }
    shift =
        objectiveWeight == 0
            ? FLAT_VIOLATION * Math.max(1, size)
            : FLAT * Math.max(form.objectiveFloor(), Math.min(size, 1e3));
    return convex;
  }

  /** Tests a point whose multipliers satisfy the first-order conditions. */
  SecondOrder test(Iterate point) {
    SecondOrder convex = prepare(point);
    return kkt.hessianSize() == 0 || isConvex(shift) ? convex : SecondOrder.FAILED;
  }

  boolean isConvex(double withShift) {
    var inertia = kkt.factor(withShift, 0);
    return inertia.negative() <= form.m;
  }

  /**
   * After a failed test, moves along a direction of negative curvature to a point where the
   * Lagrangian is clearly lower, and evaluates there.
   *
   * @return null if no such point was found
   */
  @Nullable Descent descend(Iterate point) {
    double curvature = findDirection();
    if (!(curvature < 0)) {
      return null;
    }
    Iterate moved = form.newIterate();
    var sides = new Sides(form.bounds);
    sides.measure(point.x);
    double ahead = reach(point, sides, 1);
    double behind = reach(point, sides, -1);
    double size =
        objectiveWeight == 0
            ? form.rows.totalViolation(point.constraints)
            : Math.max(form.objectiveFloor(), Math.abs(point.objective));
    double leastGain = LEAST_GAIN * size;
    double length = ahead >= behind ? ahead : -behind;
    for (; -curvature * length * length / 2 >= leastGain; length /= 2) {
      Vectors.add(point.x, length, direction, moved.x);
      form.bounds.pushInside(moved.x, 0);
      if (form.evaluate(moved)) {
        double gain = objectiveWeight * (point.objective - moved.objective);
        for (int i = 0; i < form.m; i++) {
          gain += y[i] * (point.constraints[i] - moved.constraints[i]);
        }
        if (gain >= -curvature * length * length / 4 && form.differentiate(moved)) {
          Vectors.copy(point.y, moved.y);
          return new Descent(moved, Math.abs(length), gain);
        }
      }
    }
    return null;
  }

  /** Returns how far the bounds and the inactive inequalities let the point go, one way. */
  private double reach(Iterate point, Sides sides, double sense) {
    double largest = Vectors.maxNorm(direction, 0, form.n);
    double length = FIRST_MOVE * Math.max(1, Vectors.maxNorm(point.x)) / largest;
    double significant = 1e-3 * largest;
    for (int k = 0; k < sides.count; k++) {
      double fall = -sense * sides.sign[k] * direction[sides.index[k]];
      if (fall > significant) { // smaller components are simply projected
        length = Math.min(length, sides.gap[k] / (2 * fall));
      }
    }
    form.jacobian.times(point.jacobian, direction, force);
    for (int i = 0; i < form.m; i++) {
      double rise = sense * force[i];
      double value = point.constraints[i];
      double room = rise > 0 ? form.rows.upper[i] - value : value - form.rows.lower[i];
      if (room > -VIOLATED && !form.rows.isEquality(i) && Math.abs(rise) > significant) {
        length = Math.min(length, Math.max(0, room) / (2 * Math.abs(rise)));
      }
    }
    return length;
  }

  /** Inverse iteration with a shift just past the least eigenvalue; returns the curvature. */
  private double findDirection() {
    double enough = 10 * shift;
    while (!isConvex(enough)) {
      if (enough > 1e30) {
        return 0;
      }
      enough *= 10;
    }
    double tooLittle = enough / 10;
    for (int k = 0; k < BISECTIONS; k++) {
      double middle = Math.sqrt(tooLittle * enough);
      if (isConvex(middle)) {
        enough = middle;
      } else {
        tooLittle = middle;
      }
    }
    kkt.factor(1.01 * enough, 0);
    direction = form.vector(force.length);
    var random = new SplittableRandom(1);
    Arrays.fill(force, 0);
    for (int j = 0; j < form.n; j++) {
      force[j] = random.nextDouble(-1, 1);
    }
    double curvature = 0;
    for (int k = 0; k < INVERSE_ITERATIONS && (k < 5 || curvature > -tooLittle / 2); k++) {
      if (!kkt.solve(force, direction)) {
        return 0;
      }
      Arrays.fill(direction, form.n, direction.length, 0);
      double squares = Vectors.dot(direction, direction);
      curvature = Vectors.dot(direction, force) / squares - 1.01 * enough; // Rayleigh quotient
      double norm = Math.sqrt(squares);
      for (int j = 0; j < form.n; j++) {
        direction[j] /= norm;
      }
      Vectors.copy(direction, force);
    }
    return curvature;
  }
}
