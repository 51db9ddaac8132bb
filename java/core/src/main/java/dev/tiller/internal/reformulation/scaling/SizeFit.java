package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.support.work.Vectors;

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
  static final double OUTLIER = 4;

  /** Sizes matter only to within a factor, so a solve ends when none moves by this many bits. */
  private static final double SETTLED = 0.1;

  /** What a solve has not reached by then keeps the user's units, more or less. */
  private static final int MOST_STEPS = 100;

  /** A least size that is missed counts this many times over, where other wishes fade. */
  private static final double UNMET = 10;

  private final double[] logs;

  private final Couplings couplings;

  // Each other wish k asks that logs[to[k]] = gap[k].
  private final int[] to;
  private final float[] gap;
  private final float[] strength;
  private final float[] weight;
  private final boolean[] atLeast;
  private int count;

  // The work space of the conjugate gradients.
  private final double[] diagonal;
  private final double[] residual;
  private final double[] direction;
  private final double[] image;

  /** Starts with the wishes between unknowns, and makes room for some others. */
  SizeFit(int unknowns, Couplings couplings, int mostWishes) {
    this.couplings = couplings;
    logs = new double[unknowns];
    to = new int[mostWishes];
    gap = new float[mostWishes];
    strength = new float[mostWishes];
    weight = new float[mostWishes];
    atLeast = new boolean[mostWishes];
    diagonal = new double[unknowns];
    residual = new double[unknowns];
    direction = new double[unknowns];
    image = new double[unknowns];
  }

  /** Returns the logarithm of a normal number, right to a tenth of a bit. */
  static float logarithm(double size) {
    return Double.doubleToRawLongBits(size) * 0x1p-52f - 1023;
  }

  /** Wishes that an unknown have the size of a value. */
  void suggest(int unknown, double value, double wishWeight) {
    double size = Math.abs(value);
    if (size >= Double.MIN_NORMAL && size < Double.POSITIVE_INFINITY) { // the rest say nothing
      to[count] = unknown;
      gap[count] = logarithm(size);
      strength[count] = (float) wishWeight;
      weight[count++] = (float) wishWeight;
    }
  }

  /** Wishes that an unknown be at least the size of a value, and, less firmly, no more. */
  void require(int unknown, double value, double wishWeight) {
    int before = count;
    suggest(unknown, value, wishWeight);
    atLeast[before] = count > before;
  }

  /**
   * Multiplies every size by a factor, as a start for the next solve, and discounts the values that
   * are then far too low for the unknowns from {@code first} on.
   */
  void lift(double factor, int first) {
    for (int p = 0; p < logs.length; p++) {
      logs[p] += Math.log(factor) / Math.log(2);
    }
    for (int k = 0; k < count; k++) {
      double miss = (logs[to[k]] - gap[k]) / OUTLIER;
      if (to[k] >= first && miss > 1 && strength[k] < FIRM) {
        weight[k] = (float) (strength[k] / (miss * miss * miss * miss));
      }
    }
  }

  /** Returns the sizes of the first unknowns, once solved for. */
  double[] sizes(int unknowns) {
    double[] sizes = new double[unknowns];
    for (int p = 0; p < unknowns; p++) {
      double log = logs[p] > 300 ? 300 : logs[p] < -300 ? -300 : logs[p];
      sizes[p] = Double.longBitsToDouble((long) ((log + 1023) * 0x1p52));
    }
    return sizes;
  }

  /** Weighs each wish by how far it misses, and returns whether that changed much. */
  boolean reweigh() {
    boolean changed = couplings.reweigh(logs);
    for (int k = 0; k < count; k++) {
      double miss = (logs[to[k]] - gap[k]) / OUTLIER;
      double share = Math.abs(miss) <= 1 ? 1 : miss < 0 && atLeast[k] ? UNMET : 1 / (miss * miss);
      changed |= share * strength[k] < weight[k] / 4 || share * strength[k] > 4 * weight[k];
      weight[k] = (float) (share * strength[k]);
    }
    return changed;
  }

  void minimize() {
    assemble();
    double last = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
      double square = Vectors.dot(residual, image);
      if (!(square > 1e-20)) {
        return;
      }
      turn(square / last);
      last = square;
      couplings.multiply(direction, image);
      double length = square / Vectors.dot(image, direction);
      advance(length);
      if (isSettled(length)) {
        return;
      }
    }
  }

  /** Writes the diagonal, the residual, and their quotient as the image. */
  private void assemble() {
    for (int p = 0; p < diagonal.length; p++) {
      diagonal[p] = PRIOR;
      residual[p] = -PRIOR * logs[p];
      direction[p] = 0;
      image[p] = 0;
    }
    couplings.assemble(logs, diagonal, residual);
    for (int k = 0; k < count; k++) {
      residual[to[k]] += weight[k] * (gap[k] - logs[to[k]]);
      diagonal[to[k]] += weight[k];
    }

    advance(0);
  }

  /** Turns the direction towards the image, and makes that the diagonal times the direction. */
  private void turn(double kept) {
    for (int p = 0; p < direction.length; p++) {
      double turned = image[p] + kept * direction[p];
      direction[p] = turned;
      image[p] = diagonal[p] * turned;
    }
  }

  /** Takes a step, and makes the image the new residual over the diagonal. */
  private void advance(double length) {
    for (int p = 0; p < direction.length; p++) {
      double rest = residual[p] - length * image[p];
      logs[p] += length * direction[p];
      residual[p] = rest;
      image[p] = rest / diagonal[p];
    }
  }

  private boolean isSettled(double length) {
    for (double entry : direction) {
      if (length * Math.abs(entry) > SETTLED) {
        return false;
      }
    }
    return true;
  }
}
