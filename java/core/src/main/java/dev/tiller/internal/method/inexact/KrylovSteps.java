package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Vector;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.krylov.Gmres;
import dev.tiller.internal.part.krylov.KrylovSolver;
import dev.tiller.internal.part.krylov.Minres;
import dev.tiller.internal.part.krylov.Outcome;
import dev.tiller.internal.part.krylov.StoppingTest;
import dev.tiller.internal.part.krylov.SymQmr;
import dev.tiller.internal.part.krylov.VectorOperator;
import dev.tiller.internal.run.Run;
import dev.tiller.solve.Count;
import dev.tiller.solve.InexactOptions;
import java.util.List;

/** Runs the chosen Krylov method on the scaled system, and measures its iterates. */
final class KrylovSteps {
  /** The memory that GMRES may fill when the restart is left open. */
  private static final double BASIS_BYTES = 400e6;

  // Shorter cycles stagnate; in longer ones orthogonalization outweighs the products.
  private static final int SHORTEST_RESTART = 10;
  private static final int LONGEST_RESTART = 300;

  final ScaledSystem system;

  private final Run run;
  private final KrylovSolver solver;
  private final int limit;
  private final Vector image;
  private final Vector lastSolution;
  private final Vector lastResidual;
  private VectorOperator preconditioner = VectorOperator.IDENTITY;

  KrylovSteps(ScaledSystem system, Run run) {
    this.system = system;
    this.run = run;
    Backend backend = run.backend;
    int order = system.order;
    solver =
        switch (run.options.get(InexactOptions.KRYLOV_METHOD)) {
          case GMRES ->
              new Gmres(
                  backend, order, restart(run.options.get(InexactOptions.KRYLOV_RESTART), order));
          case SYMQMR -> new SymQmr(backend, order);
          case MINRES -> new Minres(backend, order);
        };
    limit = run.options.get(InexactOptions.KRYLOV_LIMIT);
    lastSolution = backend.vector(order);
    lastResidual = backend.vector(order);
    image = backend.vector(order - system.primalSize);
  }

  private static int restart(int asked, int order) {
    int fitting = (int) (BASIS_BYTES / (2.0 * Double.BYTES * order));
    return asked > 0 ? asked : Math.max(SHORTEST_RESTART, Math.min(LONGEST_RESTART, fitting));
  }

  /** Sets the shift for the solves that follow. */
  void shiftBy(double shift) {
    preconditioner = system.shiftBy(shift);
  }

  /** Solves for the system's right side. */
  Outcome solve(StoppingTest test) {
    VectorOperator polled =
        (x, result) -> {
          run.limits.poll();
          system.apply(x, result);
        };
    lastSolution.clear();
    lastResidual.set(system.rightSide);
    Outcome outcome;
    try {
      outcome = solver.solve(polled, preconditioner, system.rightSide, limit, test);
    } finally {
      run.meter.add(Count.KRYLOV_ITERATIONS, solver.steps());
    }
    switch (outcome) {
      case INDEFINITE_PRECONDITIONER ->
          throw new IllegalArgumentException(
              "MINRES needs a positive definite preconditioner, and this one is not; set option"
                  + " krylov_method to gmres or symqmr");
      case STEP_LIMIT ->
          run.note("a Krylov solve reached krylov_limit; a better preconditioner would help");
      case STAGNATION -> run.note("a Krylov solve stagnated");
      case BREAKDOWN -> run.note("a Krylov solve broke down");
      case STOPPED, SOLVED, NOT_FINITE -> {}
    }
    return outcome;
  }

  /** Solves until the residual is a fraction of the right side. */
  Outcome solveTo(double fraction) {
    double target = fraction * system.rightSide.norm();
    return solve((solution, residual) -> residual.norm() <= target);
  }

  /** Returns the last solve's solution. */
  Vector solution() {
    return solver.solution();
  }

  /** Returns the norm of the current iterate's residual. */
  double residualNorm() {
    return solver.residual().norm();
  }

  /** Measures the current iterate, with no product. */
  StepMeasures measure() {
    return measure(solver.solution(), solver.residual(), true);
  }

  /**
   * Measures the change in the iterate since the last call in this solve, with no product. Call it
   * at every step. Only the curvature and the two lengths mean anything.
   */
  StepMeasures measureChange() {
    lastSolution.add(-1, solver.solution());
    lastResidual.add(-1, solver.residual());
    StepMeasures change = measure(lastSolution, lastResidual, false);
    lastSolution.set(solver.solution());
    lastResidual.set(solver.residual());
    return change;
  }

  /**
   * The system's own rows give {@code A d} and {@code W d + A'delta} from the residual and the
   * right side, which cancels in a difference of two iterates.
   */
  private StepMeasures measure(Vector solution, Vector residual, boolean whole) {
    Vector d = system.primal(solution);
    Vector delta = system.dual(solution);
    Vector rho = system.primal(residual);
    image.set(delta);
    image.scale(system.regularization());
    image.add(-1, system.dual(residual));
    double linearResidual = 0;
    double[] byStep = new double[4];
    if (whole) {
      linearResidual = image.norm();
      image.add(1, system.dual(system.rightSide));
      d.dots(List.of(d, rho, system.primal(system.rightSide), system.gradient), byStep);
    } else {
      d.dots(List.of(d, rho), byStep);
    }
    double[] byImage = new double[2];
    image.dots(List.of(image, delta), byImage);
    double curvature = byStep[2] - byStep[1] - byImage[1];
    return new StepMeasures(
        whole ? rho.norm() : 0, linearResidual, byStep[3], curvature, byStep[0], byImage[0]);
  }

  /** Writes the last solve's step; false if it is not finite. */
  boolean recover(double mu, Direction step) {
    return system.recover(solver.solution(), mu, step);
  }
}
