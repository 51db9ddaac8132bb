package dev.tiller.bench.inverse;

import dev.tiller.problem.Bounds;
import dev.tiller.problem.JacobianOperator;
import dev.tiller.problem.LinearOperator;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.problem.Preconditioner;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Recovers a log-conductivity m on the unit cube from measurements d of a state u: problem (4.6) of
 * Curtis's thesis,
 *
 * <pre>
 * minimize  |Q u - d|^2 / 2 + nu |grad m|^2 / 2   subject to  B(m) u = q.
 * </pre>
 *
 * <p>The variables are m in each cell, then u in each cell at each time. The thesis gives only nu
 * and the sizes, so its Tables 4.5 and 4.6 are not comparable. Here the differences are
 * cell-centred, with harmonic means on faces and u = m = 0 on the walls, and time steps are
 * backward Euler. Norms are plain sums. The source is a Gaussian bump at the centre, the data are u
 * in every second cell along each axis with 1% of seeded noise, the start is zero, and the Hessian
 * is Gauss-Newton's (4.9). An instance serves one solve at a time.
 */
public final class InverseProblem implements MatrixFreeProblem {
  static final double REGULARIZATION = 0.1;

  private static final double DURATION = 0.05;
  private static final double NOISE = 0.01;
  private static final int DATA_CYCLES = 15;

  final Grid grid;
  final int cells;
  final int steps;

  /** One over the time step, or 0 for a steady state. */
  final double rate;

  /** The right side q, which holds the initial state's share too. */
  final double[] source;

  /** The variables that are measured. */
  final int[] measured;

  final double[] data;

  private final Stencil regularizer;
  private final Diffusion trial;
  private final Diffusion linearized;
  private final double[] field;

  private InverseProblem(int side, int steps, double rate, double strength) {
    if (side < 2 || steps < 1 || (steps + 1.0) * side * side * side > 1 << 29) {
      throw new IllegalArgumentException(
          "a grid needs at least 2 cells a side and 1 time step, and at most 2^29 variables, not "
              + (side + " cells and " + steps + " steps"));
    }
    grid = new Grid(side);
    cells = grid.cells.length;
    this.steps = steps;
    this.rate = rate;
    field = grid.field();
    trial = new Diffusion(grid, steps, rate);
    linearized = new Diffusion(grid, steps, rate);
    source = new double[steps * cells];
    double[] unit = grid.field();
    for (int cell = 0; cell < cells; cell++) {
      source[cell] = strength * grid.bump(cell, 0.3, 0.5, 0.5, 0.5);
      unit[grid.cells[cell]] = 1;
    }
    regularizer = new Stencil(grid).discretize(unit, REGULARIZATION, 0);
    measured = IntStream.range(cells, cells + source.length).filter(this::isMeasured).toArray();
    data = synthesize();
  }

  /** Returns the steady problem {@code -div(e^m grad u) = q}, with {@code 2 side^3} variables. */
  public static InverseProblem elliptic(int side) {
    return new InverseProblem(side, 1, 0, 4000);
  }

  /**
   * Returns the problem {@code du/dt - div(e^m grad u) = 0} with u given at time 0, which has
   * {@code (steps + 1) side^3} variables.
   */
  public static InverseProblem parabolic(int side, int steps) {
    double rate = steps / DURATION;
    return new InverseProblem(side, steps, rate, 100 * rate);
  }

  private boolean isMeasured(int variable) {
    int cell = variable % cells;
    return ((grid.coordinate(cell, 0) | grid.coordinate(cell, 1) | grid.coordinate(cell, 2)) & 1)
        == 0;
  }

  /** Returns the log-conductivity from which the data were made. */
  public double trueModel(int cell) {
    return grid.bump(cell, 0.2, 0.35, 0.35, 0.5) - grid.bump(cell, 0.2, 0.65, 0.65, 0.5);
  }

  private double[] synthesize() {
    double[] x = new double[cells + source.length];
    Arrays.setAll(x, k -> k < cells ? trueModel(k) : source[k - cells]);
    trial.moveTo(x);
    trial.solveState(new Multigrid(trial.stencil), DATA_CYCLES, false, x, cells);
    var random = new Random(1);
    double[] values = new double[measured.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = x[measured[k]] * (1 + NOISE * random.nextGaussian());
    }
    return values;
  }

  @Override
  public Bounds variableBounds() {
    return Bounds.free(cells + source.length);
  }

  @Override
  public Bounds constraintBounds() {
    return Bounds.uniform(source.length, 0, 0);
  }

  @Override
  public double objective(double[] x) {
    double sum = 0;
    grid.pad(x, 0, field);
    for (int p : grid.cells) {
      sum += field[p] * regularizer.times(field, p);
    }
    for (int k = 0; k < data.length; k++) {
      double misfit = x[measured[k]] - data[k];
      sum += misfit * misfit;
    }
    return sum / 2;
  }

  @Override
  public void gradient(double[] x, double[] gradient) {
    objectiveHessianTimes(1, x, gradient);
    for (int k = 0; k < data.length; k++) {
      gradient[measured[k]] -= data[k];
    }
  }

  @Override
  public void constraints(double[] x, double[] values) {
    trial.moveTo(x);
    trial.stateTimes(false, x, cells, values, 0);
    for (int i = 0; i < source.length; i++) {
      values[i] -= source[i];
    }
  }

  @Override
  public JacobianOperator jacobian(double[] x) {
    linearized.moveTo(x);
    return new JacobianOperator(
        (vector, result) -> {
          linearized.stateTimes(false, vector, cells, result, 0);
          linearized.addModelTimes(1, vector, result, 0);
        },
        (vector, result) -> {
          Arrays.fill(result, 0, cells, 0);
          linearized.addModelTransposeTimes(1, vector, 0, result);
          linearized.stateTimes(true, vector, 0, result, cells);
        });
  }

  /** Returns the Gauss-Newton Hessian of (4.9), which leaves out the constraints' curvature. */
  @Override
  public LinearOperator hessian(double[] x, double objectiveWeight, double[] weights) {
    return (vector, result) -> objectiveHessianTimes(objectiveWeight, vector, result);
  }

  private void objectiveHessianTimes(double weight, double[] vector, double[] result) {
    grid.pad(vector, 0, field);
    for (int cell = 0; cell < cells; cell++) {
      result[cell] = weight * regularizer.times(field, grid.cells[cell]);
    }
    Arrays.fill(result, cells, result.length, 0);
    for (int variable : measured) {
      result[variable] = weight * vector[variable];
    }
  }

  @Override
  public Optional<Preconditioner> preconditioner() {
    return Optional.of(
        new ReducedSpacePreconditioner(linearized, new Multigrid(regularizer), cells));
  }
}
