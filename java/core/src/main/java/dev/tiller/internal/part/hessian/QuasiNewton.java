package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * An approximation B that learns from the points at which it is asked for: a step s and the change
 * r in the Lagrangian's gradient along it, both gradients taken with the new multipliers, give the
 * secant equation B s = r. Equation numbers are those of Nocedal and Wright, Numerical
 * Optimization, second edition.
 *
 * <p>B covers only the curved variables, those by which some derivative has been seen to change.
 * The others get a diagonal that fades, so that linear parts are soon treated exactly.
 */
abstract class QuasiNewton implements HessianModel {
  /** Powell's damping keeps s'r at least this share of s'Bs. His 0.2 unlearns too slowly. */
  private static final double LEAST_SHARE = 0.01;

  /** Along a step of negative curvature, B is cut to this share. */
  private static final double CONCAVE_SHARE = 0.2;

  /** The diagonal of the other variables shrinks so at each step; kept, it would damp them all. */
  private static final double FADING = 0.1;

  /** A step below this share of every variable changes the gradient by round-off alone. */
  private static final double LEAST_STEP = 1e-14;

  final int n;
  final boolean[] curved;

  /** The diagonal of the variables that are not curved. */
  double flat = 1;

  private final SparseForm form;
  private final Iterate last;
  private final double[] step;
  private final double[] change;
  private final double[] image;
  private boolean started;
  private boolean sized;

  QuasiNewton(SparseForm form) {
    this.form = form;
    n = form.n;
    curved = new boolean[n];
    last = form.newIterate();
    step = new double[n];
    change = new double[n];
    image = new double[n];
  }

  /** Takes a variable into B. */
  abstract void admit(int variable);

  /** Writes B s for an s that is zero outside the curved variables. */
  abstract void multiply(double[] s, double[] result);

  /** Multiplies B by a factor, before the first pair of positive curvature. */
  abstract void resize(double factor);

  /** Makes B s = r, where s'r > 0; {@code image} is the present B s. */
  abstract void learn(double[] s, double[] r, double[] image);

  /** Forgets every pair. */
  abstract void reset();

  /** Writes the entries. */
  abstract void write(double[] values);

  /** B stands for the Lagrangian with a weight of 1, and says nothing of other weights. */
  @Override
  public final boolean update(Iterate point, double objectiveWeight, double[] y, double[] values) {
    if (objectiveWeight != 1) {
      clear(values);
      return false;
    }
    if (started) {
      Vectors.add(point.x, -1, last.x, step);
      if (Vectors.relativeSize(step, point.x) > LEAST_STEP) {
        measureChange(point, y);
        learnDamped();
        flat *= FADING;
      }
    }
    started = true;
    last.set(point);
    write(values);
    if (!Double.isFinite(Vectors.maxNorm(values, 0, entries()))) {
      reset();
      sized = false;
      write(values);
    }
    return true;
  }

  /** (18.13), with the Jacobians subtracted first so that linear terms cancel exactly. */
  private void measureChange(Iterate point, double[] y) {
    Vectors.add(point.jacobian, -1, last.jacobian, last.jacobian);
    form.transposeTimes(last, y, change);
    for (int p = 0; p < last.jacobian.length; p++) {
      if (last.jacobian[p] != 0) {
        markCurved(form.jacobian.column[p]);
      }
    }
    for (int j = 0; j < n; j++) {
      if (point.gradient[j] != last.gradient[j]) {
        change[j] += point.gradient[j] - last.gradient[j];
        markCurved(j);
      }
      step[j] = curved[j] ? step[j] : 0;
    }
  }

  private void markCurved(int variable) {
    if (!curved[variable]) {
      curved[variable] = true;
      admit(variable);
    }
  }

  /**
   * Procedure 18.2. A pair of negative curvature is not mixed in, as it is there: the mixture is
   * nearly orthogonal to the step, and would give B a huge eigenvalue.
   */
  private void learnDamped() {
    multiply(step, image);
    double model = Vectors.dot(step, image);
    double actual = Vectors.dot(step, change);
    if (!(model > 0) || !Double.isFinite(model + actual)) {
      return;
    }
    if (actual <= 0) {
      Arrays.setAll(change, j -> CONCAVE_SHARE * image[j]);
    } else if (!sized) {
      sized = true;
      resize(actual / model); // the identity's scale was arbitrary
      multiply(step, image);
    } else if (actual < LEAST_SHARE * model) {
      double theta = (1 - LEAST_SHARE) * model / (model - actual); // (18.15)
      Arrays.setAll(change, j -> theta * change[j] + (1 - theta) * image[j]);
    }
    learn(step, change, image);
  }
}
