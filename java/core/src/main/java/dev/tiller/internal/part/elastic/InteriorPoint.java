package dev.tiller.internal.part.elastic;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.part.barrier.ElasticElimination;
import dev.tiller.internal.part.barrier.ElasticSides;
import dev.tiller.internal.part.barrier.Pairs;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.part.kkt.ShiftLadder;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Mehrotra's predictor-corrector method on a subproblem, a step at a time. It needs no start, and
 * its cost hardly depends on how many constraints change places.
 */
final class InteriorPoint {
  /** The usual fraction to the boundary of Mehrotra's method. */
  private static final double TO_BOUNDARY = 0.995;

  /** A corrected step shorter than this gives way to a plain centring step. */
  private static final double SHORT_STEP = 0.1;

  /** A step this short moves nothing, so the iteration ends. */
  private static final double JAMMED = 1e-12;

  /** The share of the mean product that a cautious step aims at. */
  private static final double CAUTIOUS_CENTRING = 0.3;

  /** The share of the penalized violation that counts beside the objective in the gap's scale. */
  private static final double VIOLATION_SHARE = 1e-4;

  private final Subproblem problem;
  private final Sides box;
  private final ElasticSides rows;
  private final ElasticElimination elimination;
  private final Pairs.Step boxStep;
  private final Pairs.Step rowStep;
  private final double[] boxOffsets;
  private final double[] rowOffsets;
  private final ShiftLadder ladder = new ShiftLadder(ShiftLadder.Pace.FINE);
  private final int n;
  private final double[] d;
  private final double[] y;
  private final double[] image;

  /** The gradient of the Lagrangian, without the terms of the box. */
  private final double[] gradient;

  private final double[] dualResidual;
  private final double[] rightSide;
  private final double[] step;
  private final double[] stepImage;
  private double primalLength;
  private double dualLength;
  private double stepShift;

  private int shiftedSteps;

  InteriorPoint(Subproblem problem) {
    this.problem = problem;
    n = problem.n;
    // Every box is finite, so variable j has the pairs 2j and 2j + 1.
    box = new Sides(new Box(new double[n], DoubleStream.generate(() -> 1).limit(n).toArray()));
    rows = new ElasticSides(problem.constraints.form.rows);
    elimination = new ElasticElimination(rows, n);
    boxStep = new Pairs.Step(box);
    rowStep = new Pairs.Step(rows);
    boxOffsets = new double[box.count];
    rowOffsets = new double[rows.count];
    gradient = new double[n];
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
    Box limits = problem.box;
    double length = Math.min(problem.radius(), Math.max(1, problem.constraints.violation()));
    for (int j = 0; j < n; j++) {
      double margin = Math.min(length, limits.upper[j] - limits.lower[j]) / 2;
      d[j] = Math.max(limits.lower[j] + margin, Math.min(0, limits.upper[j] - margin));
    }
    problem.constraints.times(d, image);
    Arrays.fill(y, 0);
    problem.lagrangianGradient(d, y, dualResidual);
    double mu = length * Vectors.maxNorm(dualResidual);
    for (int i = 0; i < y.length; i++) {
      mu = Math.max(mu, problem.penalty * problem.constraints.rows.violation(i, image[i]));
    }
    centre(mu > 0 ? mu : length);
    shiftedSteps = 0;
    measure();
  }

  /** Gives every pair the product mu. The rows' multipliers range up to the penalty, not to 1. */
  private void centre(double mu) {
    box.setBounds(problem.box);
    box.measure(d);
    box.centre(mu);
    rows.setBounds(problem.constraints.rows);
    rows.reset(image, mu / problem.penalty);
    rows.centre(mu);
    rows.meritWeights(image, mu / problem.penalty, y);
    for (int i = 0; i < y.length; i++) {
      y[i] *= problem.penalty;
    }
  }

  private void measure() {
    problem.constraints.times(d, image);
    problem.lagrangianGradient(d, y, gradient);
    Vectors.copy(gradient, dualResidual);
    box.addMultipliers(dualResidual);
  }

  private double dualityGap() {
    return Vectors.dot(box.gap, box.z) + Vectors.dot(rows.gap, rows.z);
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
    Vectors.add(d, primalLength, step, d);
    for (int i = 0; i < y.length; i++) {
      y[i] += dualLength * step[n + i];
    }
    box.move(boxStep, primalLength, dualLength);
    rows.move(rowStep, primalLength, dualLength);
    measure();
    return true;
  }

  private boolean findStep() {
    double mu = dualityGap() / (box.count + rows.count);
    if (stepShift == 0) {
      if (!solve(0, false)) {
        return false;
      }
      double after =
          box.productsAfter(boxStep, primalLength, dualLength)
              + rows.productsAfter(rowStep, primalLength, dualLength);
      double share = Math.min(1, after / dualityGap());
      if (solve(share * share * share * mu, true) && length() >= SHORT_STEP) {
        return true;
      }
    }
    return solve(CAUTIOUS_CENTRING * mu, false);
  }

  private boolean factor(boolean convexify) {
    Arrays.fill(problem.system.diagonal, 0);
    box.addCurvature(problem.system.diagonal);
    elimination.linearize(image, problem.system.diagonal);
    if (!(dualityGap() > 0) || Vectors.firstNotFinite(problem.system.diagonal) >= 0) {
      return false;
    }
    double shift = problem.shift;
    while (problem.factor(shift).positive() < n && problem.kind == Subproblem.Kind.QUADRATIC) {
      shift = ladder.above(shift);
      if (shift > ShiftLadder.GREATEST) {
        return false;
      }
    }
    stepShift = shift - problem.shift;
    if (stepShift > 0) {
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
    if (corrected) {
      boxStep.correctorOffsets(boxOffsets);
      rowStep.correctorOffsets(rowOffsets);
    }
    for (int j = 0; j < n; j++) {
      rightSide[j] = -gradient[j];
    }
    box.subtractGradient(mu, corrected ? boxOffsets : null, rightSide);
    elimination.rightSide(mu, corrected ? rowOffsets : null, 1, rightSide);
    boolean solved =
        mu == 0
            ? problem.system.solveRoughly(rightSide, step)
            : problem.system.solve(rightSide, step);
    if (!solved) {
      return false;
    }
    problem.constraints.times(step, stepImage);
    elimination.recover(mu, corrected ? rowOffsets : null, step, stepImage, rowStep);
    box.dualStep(mu, corrected ? boxOffsets : null, step, boxStep.dz);
    for (int k = 0; k < box.count; k++) {
      boxStep.dGap[k] = box.sign[k] * step[box.index[k]];
    }
    primalLength =
        Math.min(
            box.primalLimit(step, TO_BOUNDARY), Pairs.limit(rows.gap, rowStep.dGap, TO_BOUNDARY));
    dualLength =
        Math.min(box.dualLimit(boxStep.dz, TO_BOUNDARY), rows.dualLimit(rowStep.dz, TO_BOUNDARY));
    if (problem.kind == Subproblem.Kind.QUADRATIC) {
      primalLength = length();
      dualLength = primalLength;
    }
    return length() > JAMMED;
  }

  private double length() {
    return Math.min(primalLength, dualLength);
  }

  /** Returns an estimate of the model's distance from its minimum, relative to what is at stake. */
  double error() {
    double stake = Math.abs(problem.slope(d)) + Math.abs(problem.curvature(d));
    double penalized = problem.penalty * problem.constraints.violation();
    stake += stake == 0 ? penalized : VIOLATION_SHARE * penalized;
    stake += Math.ulp(1.0) * Math.min(1, problem.radius());
    double residual = Vectors.maxNorm(dualResidual) / (problem.dualSize(d, y) + Math.ulp(1.0));
    return Math.max(dualityGap() / stake, residual);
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
    for (int j = 0; j < n; j++) {
      boolean lower = box.gap[2 * j] < box.gap[2 * j + 1];
      Activity held = lower ? Activity.LOWER : Activity.UPPER;
      solution.variables[j] =
          box.isClosing(boxStep, lower ? 2 * j : 2 * j + 1) ? held : Activity.INSIDE;
    }
    for (int k = 0; k < rows.row.length; k++) {
      if (!rows.isSecond(k) || rows.gap[2 * k] < rows.gap[2 * k - 2]) { // a range's nearer side
        solution.rows[rows.row[k]] = activityOf(k);
      }
    }
  }

  private Activity activityOf(int side) {
    boolean violated = rows.gap[2 * side + 1] > rows.gap[2 * side];
    boolean upper = rows.sign[side] > 0;
    boolean equality = rows.floor[side] < 0;
    if (rows.isClosing(rowStep, violated ? 2 * side + 1 : 2 * side)) {
      return upper && !equality ? Activity.UPPER : Activity.LOWER;
    }
    if (violated) {
      return upper ? Activity.ABOVE : Activity.BELOW;
    }
    return equality ? Activity.BELOW : Activity.INSIDE;
  }
}
