package dev.tiller.internal.method.newton;

import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * One attempt at one block's root. It evaluates nothing itself, so that many can share the model's
 * evaluations: {@link #aim}, then {@link #place} until it {@link #settles}, and again.
 */
final class Search {
  /** How steps are kept from going astray. */
  enum Kind {
    /**
     * Newton's step, shortened until the next one promises to be shorter (Deuflhard's natural
     * monotonicity test, which no scaling of the rows affects), or the residual falls well.
     */
    DAMPED,
    /** Newton's step, with each entry limited by itself. It can cross a singular Jacobian. */
    BOLD
  }

  /** The relative residual of a solved block: near enough for one last step to reach round-off. */
  static final double TOLERANCE = 1e-11;

  /** A block that gets no further counts as solved with this residual, which may be noise. */
  private static final double NOISE = 1e-7;

  /** In a step's norm a variable has at least this share of its size, or zeros would rule it. */
  private static final double LEAST_WEIGHT = 1e-2;

  /** The damping for a singular Jacobian, whose rows sum to 1. */
  private static final double SINGULAR = 1e-6;

  /** A bold step moves no variable by more than this many times its size. */
  private static final double BOLDEST = 10;

  /** A bold step that changes the residual by less than this share has met a bound, or a flat. */
  private static final double UNCHANGED = 1e-3;

  /** A step of less than this share of Newton's is a sign of a singular Jacobian ahead. */
  private static final double SHORT = 0.02;

  /** A first trial is at most this many times as long as the last step, which saves trials. */
  private static final double GROWTH = 16;

  /** So many trials shorten a step a billion times. */
  private static final int MOST_TRIALS = 17;

  /** How often a wide block's step is solved again to keep it within the bounds. */
  private static final int MOST_RESTRAINTS = 3;

  final Block block;

  private final Kind kind;
  private final double tolerance;
  private final int patience;
  private int stepsLeft;
  private int shortSteps;
  private double error = Double.POSITIVE_INFINITY;

  // Of the step in hand.
  private double[] from;
  private double[] step = {};
  private double[] weights = {};
  private double[] shortfall = {};
  private double length = 1;
  private int trials;
  private boolean retreating;

  /**
   * Begins where the block is.
   *
   * @param steps the most that it may take
   * @param patience how many short steps in a row it may take
   */
  Search(Block block, Kind kind, double tolerance, int steps, int patience) {
    this.block = block;
    this.kind = kind;
    this.tolerance = tolerance;
    this.patience = patience;
    stepsLeft = steps;
    from = block.position();
  }

  boolean isSolved() {
    return error <= NOISE;
  }

  /** Returns the max-norm of the last direction. */
  double norm() {
    return Vectors.maxNorm(step);
  }

  /** Returns the share of it that was taken. */
  double length() {
    return length;
  }

  /** Chooses a direction at a differentiated point, or returns false if the search is over. */
  boolean aim(boolean allowed) {
    double before = error;
    error = block.error();
    boolean idle = isSolved() && error > before / 2;
    boolean open = allowed && error > tolerance && !idle && length > 0 && shortSteps <= patience;
    if (open && stepsLeft-- > 0 && findStep()) {
      return true;
    }
    block.release();
    return false;
  }

  private boolean findStep() {
    trials = 0;
    retreating = error == Double.POSITIVE_INFINITY || !block.linearize();
    if (retreating) { // the last step ended where a derivative is infinite
      length /= 2;
      shortSteps++;
      return step.length > 0;
    }
    from = block.position();
    shortfall = block.shortfall();
    weights = new double[from.length];
    Arrays.setAll(weights, k -> Math.max(block.units[k], LEAST_WEIGHT * block.size(k)));
    length = Math.min(1, GROWTH * length);
    boolean found = solve();
    for (int k = 0; k < MOST_RESTRAINTS && found && block.isWide() && block.restrain(step); k++) {
      found = solve();
    }
    return found;
  }

  private boolean solve() {
    return solve(0) || solve(SINGULAR);
  }

  private boolean solve(double lambda) {
    if (Vectors.firstNotFinite(shortfall) >= 0 || !block.factor(lambda)) {
      return false;
    }
    step = block.correction(shortfall);
    return Double.isFinite(norm()) && norm() > 0;
  }

  /** Moves the block to its trial point. */
  void place() {
    double[] to = new double[from.length];
    for (int k = 0; k < to.length; k++) {
      double most = BOLDEST * Math.max(Math.abs(from[k]), block.size(k));
      double move = kind == Kind.BOLD ? Math.max(-most, Math.min(most, step[k])) : step[k];
      to[k] = length == 0 ? from[k] : block.confine(k, from[k], from[k] + length * move);
    }
    block.moveTo(to);
  }

  /** Reads the rows at the trial point, and returns false to ask for another. */
  boolean settles() {
    double[] left = block.shortfall();
    if (length == 0 || (Vectors.firstNotFinite(left) < 0 && (retreating || accepts(left)))) {
      shortSteps = retreating ? shortSteps : length < SHORT ? shortSteps + 1 : 0;
      return true;
    }
    boolean isStuck = kind == Kind.BOLD && Vectors.firstNotFinite(left) < 0;
    if (++trials > MOST_TRIALS || retreating || isSolved() || isStuck) {
      length = 0; // back to where the step began
    } else {
      length /= trials < 4 ? 2 : 4;
    }
    return false;
  }

  private boolean accepts(double[] left) {
    double ratio = Math.sqrt(Vectors.dot(left, left) / Vectors.dot(shortfall, shortfall));
    return switch (kind) {
      case DAMPED ->
          ratio < 1 - length / 2
              || measure(block.correction(left)) <= (1 - length / 4) * measure(step);
      case BOLD -> Math.abs(ratio - 1) > UNCHANGED;
    };
  }

  private double measure(double[] move) {
    double sum = 0;
    for (int k = 0; k < move.length; k++) {
      double relative = move[k] / weights[k];
      sum += relative * relative;
    }
    return Math.sqrt(sum);
  }
}
