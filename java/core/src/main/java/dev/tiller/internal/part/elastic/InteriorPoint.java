package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * Mehrotra's predictor-corrector method on a subproblem, a step at a time. It needs no start, and
 * its cost hardly depends on how many constraints change places.
 */
final class InteriorPoint {
  private static final double TO_BOUNDARY = 0.995;

  /** A corrected step shorter than this gives way to a plain centring step. */
  private static final double SHORT_STEP = 0.1;

  private static final double JAMMED = 1e-12;

  /** The share of the mean product that a cautious step aims at. */
  private static final double CAUTIOUS_CENTRING = 0.3;

  /** The share of the penalized violation that counts beside the objective in the gap's scale. */
  private static final double VIOLATION_SHARE = 1e-4;

  private final Subproblem problem;
  private final Complementarity pairs;
  private final ShiftLadder ladder = new ShiftLadder();
  private final int n;
  private final double[] d;
  private final double[] y;
  private final double[] image;
  private final double[] dualResidual;
  private final double[] rightSide;
  private final double[] step;
  private final double[] stepImage;
  private double primalLength;
  private double dualLength;
  private double passingShift;
  private double sliding;
  private int shiftedSteps;

  InteriorPoint(Subproblem problem) {
    this.problem = problem;
    pairs = new Complementarity(problem);
    n = problem.n;
    d = new double[n];
    y = new double[problem.m];
    image = new double[problem.m];
    dualResidual = new double[n];
    rightSide = new double[n + problem.m];
    step = new double[n + problem.m];
    stepImage = new double[problem.m];
  }

  /** Starts near d = 0, with products so large that no multiplier is near the end of its range. */
  void start() {
    Box box = problem.box;
    double length = Math.min(problem.radius(), Math.max(1, problem.constraints.violation()));
    for (int j = 0; j < n; j++) {
      double margin = Math.min(length, box.upper[j] - box.lower[j]) / 2;
      d[j] = Math.max(box.lower[j] + margin, Math.min(0, box.upper[j] - margin));
    }
    problem.constraints.times(d, image);
    Arrays.fill(y, 0);
    problem.lagrangianGradient(d, y, dualResidual);
    double mu = length * Vectors.maxNorm(dualResidual);
    for (int i = 0; i < y.length; i++) {
      mu = Math.max(mu, problem.penalty * problem.constraints.rows.violation(i, image[i]));
    }
    pairs.centre(d, image, mu > 0 ? mu : length, y);
    sliding = 0;
    shiftedSteps = 0;
    measure();
  }

  private void measure() {
    problem.constraints.times(d, image);
    problem.lagrangianGradient(d, y, dualResidual);
    pairs.addBoxMultipliers(dualResidual);
  }

  /**
   * Takes one step.
   *
   * @param convexify whether a shift that negative curvature calls for becomes the subproblem's, or
   *     serves this step alone on the way to a local solution
   * @return false if no step can be computed
   */
  boolean step(boolean convexify) {
    boolean solved;
    do {
      if (!factor(convexify)) {
        return false;
      }
      solved = findStep();
    } while (problem.provedIndefinite());
    if (!solved) {
      return false;
    }
    sliding = 0;
    for (int j = 0; j < n && !convexify; j++) {
      sliding += passingShift * (primalLength * step[j]) * (primalLength * step[j]);
    }
    Vectors.add(d, primalLength, step, d);
    for (int i = 0; i < y.length; i++) {
      y[i] += dualLength * step[n + i];
    }
    Vectors.add(pairs.primal, primalLength, pairs.primalStep, pairs.primal);
    Vectors.add(pairs.dual, dualLength, pairs.dualStep, pairs.dual);
    measure();
    return true;
  }

  private boolean findStep() {
    double mu = pairs.gap() / pairs.size;
    if (passingShift == 0) {
      if (!solve(0, false)) {
        return false;
      }
      double share = Math.min(1, gapAfterStep() / pairs.gap());
      if (solve(share * share * share * mu, true) && length() >= SHORT_STEP) {
        return true;
      }
    }
    // Products that fall while the point still slides down a slope would pin it to the first limit.
    return solve(Math.max(CAUTIOUS_CENTRING * mu, Math.min(2 * mu, sliding / pairs.size)), false);
  }

  private boolean factor(boolean convexify) {
    pairs.diagonals(problem.system.diagonal);
    if (!(pairs.gap() > 0) || Vectors.firstNotFinite(problem.system.diagonal) >= 0) {
      return false;
    }
    double shift = problem.shift;
    while (problem.factor(shift).positive() < n && problem.kind == Subproblem.Kind.QUADRATIC) {
      shift = ladder.above(shift);
      if (shift > ShiftLadder.GREATEST) {
        return false;
      }
    }
    passingShift = shift - problem.shift;
    if (passingShift > 0) {
      ladder.served(shift);
      shiftedSteps++;
      if (convexify) {
        problem.shift = shift;
        measure();
      }
    }
    return true;
  }

  /** Finds the step towards products of mu, and its lengths. */
  private boolean solve(double mu, boolean corrected) {
    for (int k = 0; k < pairs.size; k++) {
      double secondOrder = corrected ? pairs.primalStep[k] * pairs.dualStep[k] : 0;
      pairs.target[k] = mu - pairs.primal[k] * pairs.dual[k] - secondOrder;
    }
    pairs.rightSide(dualResidual, image, problem.system.diagonal, rightSide);
    boolean solved =
        mu == 0
            ? problem.system.solveRoughly(rightSide, step)
            : problem.system.solve(rightSide, step);
    if (!solved) {
      return false;
    }
    problem.constraints.times(step, stepImage);
    pairs.expand(step, stepImage);
    primalLength = longest(pairs.primal, pairs.primalStep);
    dualLength = longest(pairs.dual, pairs.dualStep);
    if (problem.kind == Subproblem.Kind.QUADRATIC) {
      primalLength = length();
      dualLength = primalLength;
    }
    return length() > JAMMED;
  }

  private double length() {
    return Math.min(primalLength, dualLength);
  }

  private static double longest(double[] values, double[] steps) {
    double length = 1 / TO_BOUNDARY;
    for (int k = 0; k < values.length; k++) {
      if (!(values[k] + length * steps[k] >= 0)) {
        length = Math.min(length, -values[k] / steps[k]);
      }
    }
    return TO_BOUNDARY * length;
  }

  private double gapAfterStep() {
    double gap = 0;
    for (int k = 0; k < pairs.size; k++) {
      gap +=
          (pairs.primal[k] + primalLength * pairs.primalStep[k])
              * (pairs.dual[k] + dualLength * pairs.dualStep[k]);
    }
    return gap;
  }

  /** Returns an estimate of the model's distance from its minimum, relative to what is at stake. */
  double error() {
    double stake = Math.abs(problem.slope(d)) + Math.abs(problem.curvature(d));
    double penalized = problem.penalty * problem.constraints.violation();
    stake += stake == 0 ? penalized : VIOLATION_SHARE * penalized;
    stake += Math.ulp(1.0) * Math.min(1, problem.radius());
    double residual = Vectors.maxNorm(dualResidual) / (problem.dualSize(d, y) + Math.ulp(1.0));
    return Math.max(pairs.gap() / stake, residual);
  }

  /** Returns how many steps since the start have met negative curvature. */
  int shiftedSteps() {
    return shiftedSteps;
  }

  /** Writes the current point, with the working set that it is heading for. */
  void write(Solution solution) {
    Vectors.copy(d, solution.d);
    problem.box.pushInside(solution.d, 0);
    Vectors.copy(y, solution.y);
    pairs.predict(solution);
  }
}
