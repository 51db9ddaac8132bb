package dev.tiller.internal.part.krylov;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.problem.SparsePattern;
import dev.tiller.solve.InexactOptions.KrylovMethod;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KrylovSolverTest {
  private static final VectorOperator NONE = VectorOperator.IDENTITY;

  @AutoClose
  private final Backend backend =
      new JavaBackendProvider().open(new BackendSettings(1, () -> false));

  @ParameterizedTest
  @EnumSource
  void solvesIndefiniteSystemsAndShowsTheTrueResidualAtEveryStep(KrylovMethod method) {
    var random = new Random(1);
    for (int trial = 0; trial < 30; trial++) {
      int order = 1 + random.nextInt(30);
      VectorOperator matrix = randomMatrix(random, order, true);
      VectorOperator preconditioner = diagonal(random.doubles(order, 0.5, 2).toArray());
      Vector rightSide = vector(random.doubles(order, -1, 1).toArray());
      KrylovSolver solver = solver(method, order);
      int[] seen = {0};
      StoppingTest test =
          (solution, residual) -> {
            seen[0]++;
            Vector gap = residualOf(matrix, solution, rightSide);
            gap.add(-1, residual);
            assertThat(gap.norm()).isLessThan(1e-10);
            return residual.norm() < 1e-9;
          };

      assertThat(solver.solve(matrix, preconditioner, rightSide, 500, test))
          .isEqualTo(Outcome.STOPPED);
      assertThat(residualOf(matrix, solver.solution(), rightSide).norm()).isLessThan(1e-9);
      assertThat(seen[0]).isGreaterThanOrEqualTo(solver.steps());
    }
  }

  @ParameterizedTest
  @EnumSource
  void takesOneProductAStepAndOneToConfirm(KrylovMethod method) {
    VectorOperator matrix = diagonal(1, -2, 3, 1, -2, 3);
    int[] products = {0};
    VectorOperator counted =
        (x, result) -> {
          products[0]++;
          matrix.apply(x, result);
        };
    KrylovSolver solver = solver(method, 6);
    solver.solve(counted, NONE, vector(1, 2, 3, 4, 5, 6), 100, below(1e-10));

    assertThat(solver.steps()).as("one step for each distinct eigenvalue").isEqualTo(3);
    assertThat(products[0]).isEqualTo(4);
  }

  @Test
  void restartedGmresTakesAnUnsymmetricMatrixAndAChangingPreconditioner() {
    var random = new Random(2);
    VectorOperator matrix = randomMatrix(random, 40, false);
    Vector rightSide = vector(random.doubles(40).toArray());
    VectorOperator changing =
        (x, result) -> diagonal(random.doubles(40, 0.8, 1.2).toArray()).apply(x, result);
    var solver = new Gmres(backend, 40, 4);

    assertThat(solver.solve(matrix, changing, rightSide, 500, below(1e-10)))
        .isEqualTo(Outcome.STOPPED);
    assertThat(solver.steps()).isGreaterThan(4);
    assertThat(residualOf(matrix, solver.solution(), rightSide).norm()).isLessThan(1e-10);
  }

  @Test
  void restartedGmresReportsStagnationOnACyclicShift() {
    int[] rows = {1, 2, 3, 4, 0};
    SparseMatrix shift = backend.matrix(5, 5, SparsePattern.of(rows, new int[] {0, 1, 2, 3, 4}));
    shift.setValues(new double[] {1, 1, 1, 1, 1});
    VectorOperator matrix = (x, result) -> shift.multiply(1, x, 0, result);
    Vector first = vector(1, 0, 0, 0, 0);

    assertThat(new Gmres(backend, 5, 4).solve(matrix, NONE, first, 100, below(1e-9)))
        .isEqualTo(Outcome.STAGNATION);
    assertThat(new Gmres(backend, 5, 5).solve(matrix, NONE, first, 100, below(1e-9)))
        .isEqualTo(Outcome.STOPPED);
  }

  @ParameterizedTest
  @EnumSource
  void reportsEachWayOfEnding(KrylovMethod method) {
    KrylovSolver solver = solver(method, 3);
    VectorOperator regular = diagonal(1, 2, 3);
    Vector ones = vector(1, 1, 1);
    StoppingTest test = below(1e-9);

    assertThat(solver.solve(diagonal(1, 2, 0), NONE, vector(0, 0, 1), 50, test))
        .isEqualTo(Outcome.BREAKDOWN);
    assertThat(solver.solve(regular, NONE, ones, 2, test)).isEqualTo(Outcome.STEP_LIMIT);
    assertThat(solver.solve(diagonal(1, Double.NaN, 3), NONE, ones, 50, test))
        .isEqualTo(Outcome.NOT_FINITE);
    assertThat(solver.solve(regular, NONE, vector(0, 0, 0), 50, test)).isEqualTo(Outcome.SOLVED);
    assertThat(solver.solve(regular, NONE, ones, 50, (x, r) -> false)).isEqualTo(Outcome.SOLVED);
  }

  @Test
  void symQmrTakesTheIndefinitePreconditionerThatMinresRefuses() {
    VectorOperator matrix = diagonal(1, -2, 3);
    VectorOperator preconditioner = diagonal(1, -1, 1);
    Vector rightSide = vector(1, 3, 1);

    assertThat(new SymQmr(backend, 3).solve(matrix, preconditioner, rightSide, 9, below(1e-9)))
        .isEqualTo(Outcome.STOPPED);
    assertThat(new Minres(backend, 3).solve(matrix, preconditioner, rightSide, 9, below(1e-9)))
        .isEqualTo(Outcome.INDEFINITE_PRECONDITIONER);
  }

  @Test
  void symQmrSurvivesAnExactPreconditionerThatIsOrthogonalToTheResidual() {
    VectorOperator ownInverse = diagonal(1, -1);

    assertThat(new SymQmr(backend, 2).solve(ownInverse, ownInverse, vector(1, 1), 9, below(1e-12)))
        .isEqualTo(Outcome.STOPPED);
  }

  @Test
  void gmresKeepsItsBasisOrthogonalOnAWideSpectrum() {
    double[] entries = new double[40];
    Arrays.setAll(entries, k -> Math.pow(10, k / 4.0));
    Vector ones = vector(DoubleStream.generate(() -> 1).limit(40).toArray());
    var gmres = new Gmres(backend, 40, 40);

    assertThat(gmres.solve(diagonal(entries), VectorOperator.IDENTITY, ones, 40, below(1e-4)))
        .isEqualTo(Outcome.STOPPED);
  }

  private KrylovSolver solver(KrylovMethod method, int order) {
    return switch (method) {
      case GMRES -> new Gmres(backend, order, order);
      case SYMQMR -> new SymQmr(backend, order);
      case MINRES -> new Minres(backend, order);
    };
  }

  private static StoppingTest below(double norm) {
    return (solution, residual) -> residual.norm() < norm;
  }

  /** Diagonally dominant: indefinite if symmetric, and otherwise with a positive diagonal. */
  private VectorOperator randomMatrix(Random random, int order, boolean symmetric) {
    double[] values = random.doubles((long) order * order, -1, 1).toArray();
    for (int i = 0; i < order; i++) {
      values[i * order + i] =
          (symmetric && i % 3 == 1 ? -order : order) * (1 + random.nextDouble());
      for (int j = 0; symmetric && j < i; j++) {
        values[i * order + j] = values[j * order + i];
      }
    }
    SparseMatrix matrix = backend.matrix(order, order, SparsePattern.dense(order, order));
    matrix.setValues(values);
    return (x, result) -> matrix.multiply(1, x, 0, result);
  }

  private VectorOperator diagonal(double... entries) {
    Vector factors = vector(entries);
    return (x, result) -> result.setProduct(factors, x);
  }

  private Vector vector(double... entries) {
    Vector vector = backend.vector(entries.length);
    vector.read(entries, 0);
    return vector;
  }

  private Vector residualOf(VectorOperator matrix, Vector solution, Vector rightSide) {
    Vector residual = backend.vector(solution.size());
    matrix.apply(solution, residual);
    residual.scale(-1);
    residual.add(1, rightSide);
    return residual;
  }
}
