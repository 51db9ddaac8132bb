package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a first-order point is optimal, and whether an optimal one is worth improving.
 * The verdict rests on errors that are the same in any units. Beyond it the run goes on for as long
 * as that pays: towards the tolerance in the user's own units, and down an objective that is
 * vanishing fast. Objectives here are in the user's units.
 */
final class StoppingTest {
  /** What {@link #doubt} returns for a point that is beyond doubt. */
  static final int NO_DOUBT = -1;

  /** How many acceptable points may pass without halving the error before the run ends. */
  private static final int PATIENCE = 6;

  /**
   * A far start overstates the objective's size. So that counts as at most this many times the
   * curvature along the last step, which holds a step at the tolerance to a thousandth of x.
   */
  private static final double CURVATURES = 1e4;

  /** Once a second survey has confirmed it, the objective's size counts as at least this share. */
  private static final double CONFIRMED = 1e-3;

  /** Newton's gain understates what is left at a singular minimum, so it gets only this share. */
  private static final double GAIN_SHARE = 0.3;

  /** A step of this share of a variable is a move, whatever it gains. */
  private static final double MOVE = 1e-2;

  /** How often a move may put off the end: it may lead somewhere, or along a flat valley. */
  private static final int MOST_MOVES = 3;

  // Along a face of equally good points, round-off alone gives Newton's step any length. Then the
  // slope and the gain are both below these shares.
  private static final double NOISY_SLOPE = 1e-11;
  private static final double NOISY_GAIN = 1e-14;

  /** Units found from a start are rough, so under them a fast run aims this much lower. */
  private static final double SHARPER = 1e-3;

  // What is left of the objective is cheap to gain if the last step cut it to this share: in the
  // user's units, and in rough ones.
  private static final double FAST = 0.01;
  private static final double STEADY = 0.7;

  /** An objective whose terms cancel is worth resolving to this share of what is left. */
  private static final double OWN_DIGITS = 1e-5;

  /** A sum of squares at this share of its size is zero: its terms are known no better. */
  private static final double ZERO = 1e-20;

  /** A residual that is worth this share of the objective is no round-off. */
  private static final double VISIBLE = 1e-2;

  /** Within this share of a variable's value, a gap to its bound can hide among the terms. */
  private static final double TOUCHING = 1e-9;

  private final Tolerances tolerances;
  private final double[] lastX;
  private Yardstick yardstick;
  private Examiner examiner = Examiner.NONE;
  private boolean confirmed;
  private boolean wentNegative;
  private boolean keepsVariables = true;
  private boolean inStatedUnits = true;

  // Of the last step: the objective before it, its fall, and the curvature per squared reach.
  private double lastObjective = Double.NaN;
  private double fall = Double.POSITIVE_INFINITY;
  private double curvature = Double.POSITIVE_INFINITY;
  private Errors before = Errors.UNKNOWN;

  // Of Newton's step from the last point that was doubted.
  private double gain;
  private double step;

  private double leastAcceptable = Double.POSITIVE_INFINITY;
  private int idleIterations;
  private int moves;

  StoppingTest(Tolerances tolerances, Yardstick yardstick) {
    this.tolerances = tolerances;
    this.yardstick = yardstick;
    lastX = yardstick.form.vector(yardstick.form.n);
  }

  /** Goes on with another scale. */
  void enter(Yardstick newYardstick, Examiner newExaminer) {
    yardstick = newYardstick;
    examiner = newExaminer;
    confirmed = false;
    lastObjective = Double.NaN;
    fall = Double.POSITIVE_INFINITY;
    curvature = Double.POSITIVE_INFINITY;
    keepsVariables = Vectors.areOnes(yardstick.form.floors.x());
    inStatedUnits = keepsVariables && yardstick.hasOrdinaryUnits();
  }

  /** Takes note that the sizes still hold at the current point. */
  void confirmSizes() {
    confirmed = true;
  }

  /** Returns the share of the tolerance that is worth aiming at. */
  double sharpness() {
    return inStatedUnits ? 1 : SHARPER;
  }

  /** Measures a point with some multipliers, and learns the objective's size from the last step. */
  Errors measure(Iterate point, double[] y, double @Nullable [] gradient) {
    double unit = yardstick.form.floors.objective();
    double objective = point.objective / unit;
    double moved = yardstick.form.passes().max(lastX.length, (from, to) -> move(point, from, to));
    if (moved * moved > 0 && !Double.isNaN(lastObjective)) {
      fall = lastObjective - objective;
      curvature = Math.abs(fall) / (moved * moved);
    }
    lastObjective = objective;
    double typical = typicalObjective();
    double local = Math.max(Math.abs(objective), CURVATURES * curvature);
    double least = Math.max((confirmed ? CONFIRMED : ZERO) * typical, inStatedUnits ? 1 : 0);
    double size = Math.min(typical, Math.max(least, local));
    yardstick.linearize(point, y, gradient);
    Errors errors = new Measurement(yardstick, point, y, size * unit, null).errors();
    wentNegative |=
        tolerances.isFeasible(errors)
            && errors.objective().isBelowZero(objective)
            && errors.objective().isResolved();
    return errors;
  }

  /** Moves part of the last point to a new one, and returns the longest move for its reach. */
  private double move(Iterate point, int from, int to) {
    double moved = 0;
    for (int j = from; j < to; j++) {
      double move = Math.abs(point.x[j] - lastX[j]);
      double reach = yardstick.reach(j, point.x[j]);
      moved = move > moved * reach ? move / reach : moved;
      lastX[j] = point.x[j];
    }
    return moved;
  }

  private double typicalObjective() {
    return yardstick.sizes.typical().objective() / yardstick.form.floors.objective();
  }

  /**
   * Asks Newton's step whether the objective that is still to be gained at a first-order point is
   * negligible. Returns the variable that would move furthest if it is not.
   */
  int doubt(Iterate point, Errors errors, double tolerance) {
    gain = 0;
    step = 0;
    int pole = pole(point, tolerance);
    if (pole != NO_DOUBT) {
      return pole;
    }
    Prospect prospect = examiner.prospect(point);
    if (prospect == null) {
      return NO_DOUBT;
    }
    Errors.Objective objective = errors.objective();
    boolean statedHolds = inStatedUnits && errors.stated().overall() <= tolerance;
    boolean suspect = tolerances.looksFarFromOptimal(errors) && yardstick.hasOrdinaryUnits();
    // An objective that can be negative is not vanishing, so sizes that dwarf it can excuse
    // nothing.
    boolean dwarfed =
        !statedHolds && (point.objective < 0 || wentNegative) && objective.isDwarfed();
    int unbalanced = dwarfed ? unbalanced(point, objective) : NO_DOUBT;
    if (unbalanced != NO_DOUBT) {
      return unbalanced;
    }
    if (prospect.isSaddle()) { // the driver leaves it if it can
      boolean level = errors.optimality() * objective.size() <= tolerance * objective.magnitude();
      return (level && !suspect) || statedHolds ? NO_DOUBT : 0;
    }
    gain = Math.abs(prospect.gain()) / yardstick.form.floors.objective();
    int longest = 0;
    for (int j = 0; j < lastX.length; j++) {
      double size = Math.max(Math.abs(point.x[j]), MOVE * yardstick.reach(j, 0));
      longest = Math.abs(prospect.step()[j]) > step * size ? j : longest;
      step = Math.max(step, Math.abs(prospect.step()[j]) / size);
    }
    if (keepsVariables && tolerances.looksFarFromOptimal(errors) && objective.isDwarfed()) {
      // The run trusts the user's units, so a size far above them must not hide a move in those.
      for (int j = 0; j < lastX.length; j++) {
        if (Math.abs(prospect.step()[j]) > tolerance * Math.max(1, Math.abs(point.x[j]))) {
          return j;
        }
      }
    }
    if (suspect && step > tolerance) {
      return longest; // in ordinary units only round-off excuses that, and then the step is tiny
    }
    boolean negligible =
        gain <= Math.max(GAIN_SHARE * tolerance * objective.magnitude(), objective.open());
    if (dwarfed) {
      return negligible ? NO_DOUBT : longest;
    }
    boolean vanishing =
        takesMuchOf(objective)
            && gain <= Yardstick.VANISHED * tolerance * objective.size()
            && (step <= MOVE || statedHolds);
    boolean zero = confirmed && objective.magnitude() <= ZERO * typicalObjective();
    return negligible || vanishing || zero || step <= tolerance ? NO_DOUBT : longest;
  }

  /**
   * Beside a pole on a bound, as of log(x - 1), the slope is so steep that what is left to gain
   * passes for round-off. Returns a variable that touches such a bound.
   */
  private int pole(Iterate point, double tolerance) {
    StandardForm form = yardstick.form;
    Iterate onBounds = null;
    int variable = NO_DOUBT;
    for (int j = 0; j < form.n; j++) {
      double bound = point.gradient[j] > 0 ? form.bounds.lower[j] : form.bounds.upper[j];
      double slack = Math.abs(point.x[j] - bound);
      if (slack < TOUCHING * Math.abs(point.x[j])
          && slack * Math.abs(point.gradient[j]) > tolerance * Math.abs(point.objective)) {
        if (onBounds == null) {
          onBounds = form.newIterate();
          Vectors.copy(point.x, onBounds.x);
        }
        onBounds.x[j] = bound;
        variable = j;
      }
    }
    boolean falls =
        onBounds != null
            && !form.evaluate(onBounds)
            && onBounds.objective == Double.NEGATIVE_INFINITY;
    return falls ? variable : NO_DOUBT;
  }

  /**
   * Returns a variable whose own value, times its residual, is a visible share of the objective.
   */
  private int unbalanced(Iterate point, Errors.Objective objective) {
    StandardForm form = yardstick.form;
    double visible = VISIBLE * objective.magnitude() * form.floors.objective();
    for (int j = 0; j < form.n; j++) {
      double x = point.x[j];
      double z = yardstick.z[j];
      double slack = z > 0 ? x - form.bounds.lower[j] : form.bounds.upper[j] - x;
      if (Math.abs(z) * Math.min(slack, Math.abs(x)) > visible) {
        return j;
      }
    }
    return NO_DOUBT;
  }

  private boolean takesMuchOf(Errors.Objective objective) {
    return gain >= objective.magnitude() / 10;
  }

  /** Returns whether a point that is beyond doubt is as good as it is worth making it. */
  boolean isPolished(Errors errors) {
    Errors.Objective objective = errors.objective();
    double remaining = Math.max(gain, inStatedUnits ? 0 : objective.open());
    double resolution =
        Math.max(objective.magnitude(), ZERO / Yardstick.VANISHED * objective.size());
    double earlier = Math.max(Math.abs(fall), before.objective().open());
    boolean plunging =
        remaining > Errors.GAP_ALLOWANCE * tolerances.target() * resolution
            && remaining < (inStatedUnits ? FAST : STEADY) * earlier;
    boolean sharpening =
        errors.overall() > sharpness() * tolerances.target()
            && errors.overall() < before.overall() / 2;
    boolean noise =
        errors.optimality() <= NOISY_SLOPE && gain <= NOISY_GAIN * objective.magnitude();
    boolean moving = step >= MOVE && !noise && !takesMuchOf(objective) && moves++ < MOST_MOVES;
    // An objective that is tiny beside its terms, yet clearly not zero, has digits of its own.
    double value = Math.abs(lastObjective);
    boolean blurred =
        objective.open() > Math.max(OWN_DIGITS * value, NOISY_GAIN * objective.size())
            && objective.open() < MOVE * value
            && value < objective.magnitude();
    return !plunging
        && !sharpening
        && !moving
        && !blurred
        && errors.stated().overall() <= tolerances.target();
  }

  /** Returns whether acceptable points have stopped getting better, in error and in objective. */
  boolean isIdle(Errors errors, boolean passed) {
    before = errors;
    if (!tolerances.isAcceptable(errors) && !passed) {
      return false;
    }
    if (errors.strictest() < leastAcceptable / 2) {
      leastAcceptable = errors.strictest();
      idleIterations = 0;
    }
    boolean level = fall <= tolerances.target() * errors.objective().magnitude();
    boolean looksWrong = passed && errors.stated().overall() > tolerances.optimality();
    // A wild start makes every later objective look like zero, until it stops falling.
    if (looksWrong && fall > errors.objective().magnitude()) {
      idleIterations = 0;
    }
    return (passed || level) && ++idleIterations > (looksWrong ? 2 : 1) * PATIENCE;
  }
}
