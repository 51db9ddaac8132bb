package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.support.work.Vectors;
import java.util.BitSet;

/**
 * Fits the logarithms of the sizes of variables and functions, after Curtis and Reid: each
 * derivative times its variable's size should be its function's size, and each size should be what
 * the values and limits suggest. A change of units shifts the solution by just that change. The
 * normal equations are a graph's Laplacian, so conjugate gradients solve them.
 *
 * <p>The unknowns are the variables, then the rows, then the objective. Logarithms are to base 2.
 */
final class SizeFit {
  /** The weight of the wish that a size be 1, which decides only where nothing else does. */
  private static final double PRIOR = 1e-4;

  /** The weight of a size that the user has prescribed. */
  static final double FIRM = 1e6;

  /** A wish that misses by more than this many bits counts ever less in the next round. */
  private static final double OUTLIER = 4;

  /** Sizes matter only to within a factor, so a solve ends when none moves by this many bits. */
  private static final double SETTLED = 0.1;

  /** What a solve has not reached by then keeps the user's units, more or less. */
  private static final int MOST_STEPS = 100;

  /** A least size that is missed counts this many times over, where other wishes fade. */
  private static final double UNMET = 10;

  private final double[] logs;

  // Each wish k asks that logs[to[k]] - logs[from[k]] = gap[k]. The last unknown is the constant 0.
  private final int[] from;
  private final int[] to;
  private final float[] gap;
  private final float[] strength;
  private final float[] weight;
  private final BitSet atLeast = new BitSet();
  private int count;

  SizeFit(int unknowns, int mostWishes) {
    logs = new double[unknowns + 1];
    from = new int[mostWishes];
    to = new int[mostWishes];
    gap = new float[mostWishes];
    strength = new float[mostWishes];
    weight = new float[mostWishes];
  }

  /** Wishes that a function's size be a derivative times a variable's size. */
  void relate(int variable, int function, double derivative, double wishWeight) {
    double size = Math.abs(derivative);
    if (size >= Double.MIN_NORMAL && size < Double.POSITIVE_INFINITY) { // the rest say nothing
      from[count] = variable;
      to[count] = function;
      gap[count] = Double.doubleToRawLongBits(size) * 0x1p-52f - 1023; // right to a tenth of a bit
      strength[count] = (float) wishWeight;
      weight[count++] = (float) wishWeight;
    }
  }

  /** Wishes that an unknown have the size of a value. */
  void suggest(int unknown, double value, double wishWeight) {
    relate(logs.length - 1, unknown, value, wishWeight);
  }

  /** Wishes that an unknown be at least the size of a value, and, less firmly, no more. */
  void require(int unknown, double value, double wishWeight) {
    int before = count;
    suggest(unknown, value, wishWeight);
    atLeast.set(before, count);
  }

  /**
   * Multiplies every size by a factor, as a start for the next solve, and discounts the values that
   * are then far too low for the unknowns from {@code first} on.
   */
  void lift(double factor, int first) {
    for (int p = 0; p < logs.length - 1; p++) {
      logs[p] += Math.log(factor) / Math.log(2);
    }
    for (int k = 0; k < count; k++) {
      double miss = (logs[to[k]] - gap[k]) / OUTLIER;
      if (from[k] == logs.length - 1 && to[k] >= first && miss > 1 && strength[k] < FIRM) {
        weight[k] = (float) (strength[k] / (miss * miss * miss * miss));
      }
    }
  }

  /** Returns the size of an unknown, once solved for. */
  double size(int unknown) {
    double log = Math.max(-300, Math.min(300, logs[unknown]));
    return Double.longBitsToDouble((long) ((log + 1023) * 0x1p52));
  }

  /** Weighs each wish by how far it misses, and returns whether that changed much. */
  boolean reweigh() {
    boolean changed = false;
    for (int k = 0; k < count; k++) {
      double miss = (logs[to[k]] - logs[from[k]] - gap[k]) / OUTLIER;
      double share =
          Math.abs(miss) <= 1 ? 1 : miss < 0 && atLeast.get(k) ? UNMET : 1 / (miss * miss);
      changed |= share * strength[k] < weight[k] / 4 || share * strength[k] > 4 * weight[k];
      weight[k] = (float) (share * strength[k]);
    }
    return changed;
  }

  void minimize() {
    int size = logs.length - 1;
    double[] diagonal = Vectors.filled(logs.length, PRIOR);
    double[] residual = new double[logs.length];
    for (int k = 0; k < count; k++) {
      double force = weight[k] * (gap[k] + logs[from[k]] - logs[to[k]]);
      residual[to[k]] += force;
      residual[from[k]] -= force;
      diagonal[to[k]] += weight[k];
      diagonal[from[k]] += weight[k];
    }
    Vectors.add(residual, -PRIOR, logs, residual);
    double[] direction = new double[logs.length];
    double[] image = new double[logs.length];
    double last = Double.POSITIVE_INFINITY;
    double moved = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS && moved > SETTLED; step++) {
      double square = 0;
      for (int p = 0; p < size; p++) {
        square += residual[p] * residual[p] / diagonal[p];
      }
      if (!(square > 1e-20)) {
        return;
      }
      for (int p = 0; p < size; p++) {
        direction[p] = residual[p] / diagonal[p] + square / last * direction[p];
        image[p] = PRIOR * direction[p];
      }
      last = square;
      for (int k = 0; k < count; k++) {
        double force = weight[k] * (direction[to[k]] - direction[from[k]]);
        image[to[k]] += force;
        image[from[k]] -= force;
      }
      double length = square / Vectors.dot(direction, image);
      Vectors.add(logs, length, direction, logs);
      Vectors.add(residual, -length, image, residual);
      moved = length * Vectors.maxNorm(direction);
    }
  }
}
