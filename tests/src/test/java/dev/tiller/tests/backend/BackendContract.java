package dev.tiller.tests.backend;

import static dev.tiller.tests.backend.KktMatrices.gaussian;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendProvider;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.backend.SparseMatrix;
import dev.tiller.backend.Vector;
import dev.tiller.problem.SparsePattern;
import dev.tiller.tests.backend.KktMatrices.Kind;
import java.util.Arrays;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend must do. A subclass names one. */
public abstract class BackendContract {
  private static final double TOLERANCE = 1e-15;

  private final Random random = new Random(1);
  private final AtomicBoolean cancelled = new AtomicBoolean();
  private Backend backend;

  /** Opens the backend under test. */
  protected abstract Backend open(BackendSettings settings);

  /** Returns how many random matrices of each kind are tried. */
  protected int trials() {
    return 60;
  }

  /** Opens a backend as the solver does, or skips the test if it cannot run here. */
  protected static Backend openByName(String name, BackendSettings settings) {
    return provider(name).open(settings);
  }

  static BackendProvider provider(String name) {
    for (BackendProvider provider : ServiceLoader.load(BackendProvider.class)) {
      if (provider.name().equals(name)) {
        provider.whyUnavailable().ifPresent(Assumptions::abort);
        return provider;
      }
    }
    throw new AssertionError("no provider is called " + name);
  }

  @BeforeEach
  void openBackend() {
    backend = open(new BackendSettings(1, cancelled::get));
  }

  @AfterEach
  void closeBackend() {
    if (backend != null) {
      backend.close();
    }
  }

  /**
   * A zero eigenvalue may pass for a tiny one, as {@link Inertia} says; nothing else may be wrong.
   */
  @ParameterizedTest
  @EnumSource
  void agreesWithADenseEigenDecomposition(Kind kind) {
    int missedZeros = 0;
    for (int trial = 0; trial < trials(); trial++) {
      TestMatrix matrix = KktMatrices.random(kind, 1 + random.nextInt(60), random);
      Inertia expected = matrix.inertia();
      try (Factorization factors = backend.analyse(matrix.pattern())) {
        Inertia inertia = factorAndSolve(factors, matrix);
        assertThat(inertia.positive()).isGreaterThanOrEqualTo(expected.positive());
        assertThat(inertia.negative()).isGreaterThanOrEqualTo(expected.negative());
        assertThat(inertia.positive() + inertia.negative() + inertia.zero())
            .isEqualTo(matrix.order());
        missedZeros += expected.zero() - inertia.zero();
      }
    }
    // Only this kind is singular through long chains of cancellation, and even there it is rare.
    assertThat(missedZeros).isLessThanOrEqualTo(kind == Kind.ZERO_DIAGONAL ? 2 : 0);
  }

  /** The way that {@link Inertia} gives to count zero eigenvalues for certain. */
  @ParameterizedTest
  @EnumSource(names = {"ZERO_DIAGONAL", "DEPENDENT_ROWS"})
  void aSmallShiftMovesEveryZeroEigenvalueToItsSide(Kind kind) {
    for (int trial = 0; trial < trials() / 2; trial++) {
      TestMatrix matrix = KktMatrices.random(kind, 1 + random.nextInt(60), random);
      Inertia exact = matrix.inertia();
      check(
          matrix.shifted(1e-9), new Inertia(exact.positive() + exact.zero(), exact.negative(), 0));
      check(
          matrix.shifted(-1e-9), new Inertia(exact.positive(), exact.negative() + exact.zero(), 0));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"QUASI_DEFINITE", "INDEFINITE"})
  void entriesMayRangeOverSixteenOrdersOfMagnitude(Kind kind) {
    for (int trial = 0; trial < trials(); trial++) {
      TestMatrix matrix = KktMatrices.random(kind, 1 + random.nextInt(40), random);
      double[] scale = random.doubles(matrix.order(), -4, 4).map(e -> Math.pow(10, e)).toArray();
      TestMatrix scaled = matrix.scaled(scale);
      try (Factorization factors = backend.analyse(scaled.pattern())) {
        assertThat(factors.factor(scaled.values())).isEqualTo(matrix.inertia());
        double[] b = matrix.times(gaussian(scale.length, random));
        double[] x = new double[b.length];
        Arrays.setAll(x, i -> scale[i] * b[i]);
        assertThat(factors.solve(x.clone(), x, 0)).isLessThan(1e-14);
        // The residual is judged at the original scale, where no row can hide behind another.
        Arrays.setAll(x, i -> scale[i] * x[i]);
        assertThat(matrix.backwardError(x, b)).isLessThan(1e-9);
      }
    }
  }

  @Test
  void oneAnalysisServesManyMatrices() {
    TestMatrix first = KktMatrices.random(Kind.INDEFINITE, 90, random);
    try (Factorization factors = backend.analyse(first.pattern())) {
      for (int trial = 0; trial < trials() / 3; trial++) {
        TestMatrix matrix = first.redrawn(random);
        Inertia inertia = factorAndSolve(factors, matrix);
        if (matrix.hasClearInertia()) {
          assertThat(inertia).isEqualTo(matrix.inertia());
        }
      }
    }
  }

  @Test
  void degenerateShapesAreFactored() {
    check(new TestMatrix(0, 0), new Inertia(0, 0, 0));
    check(new TestMatrix(3, 2), new Inertia(0, 0, 3));
    check(new TestMatrix(1, 1).add(0, 0, -2), new Inertia(0, 1, 0));
    check(new TestMatrix(1, 0).add(0, 0, 2).add(0, 0, -2), new Inertia(0, 0, 1));
    check(new TestMatrix(2, 1).add(0, 1, 3), new Inertia(1, 1, 0));
    check(new TestMatrix(3, 0).add(0, 0, 1).add(2, 2, -1), new Inertia(1, 1, 1));
    check(new TestMatrix(2, 2).add(0, 0, 1e-200).add(1, 1, -1e200), new Inertia(1, 1, 0));
  }

  @Test
  void unknownsOfZeroPivotsAreZero() {
    TestMatrix matrix = new TestMatrix(3, 3).add(0, 0, 2).add(2, 2, 4);
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      factors.factor(matrix.values());
      double[] x = {7, 7, 7};
      assertThat(factors.solve(new double[] {2, 1, 2}, x, TOLERANCE)).isGreaterThan(0.01);
      assertThat(x).containsExactly(new double[] {1, 0, 0.5}, within(1e-15));
    }
  }

  @Test
  void tinyPivotsThatNothingCancelledAreNotZero() {
    for (double curvature : new double[] {1e-20, -1e-20}) {
      var matrix = new TestMatrix(3, 2).add(0, 0, curvature).add(1, 1, curvature);
      matrix.add(2, 0, 1).add(2, 1, 1);
      check(matrix, curvature > 0 ? new Inertia(2, 1, 0) : new Inertia(1, 2, 0));
    }
    var atBounds = new TestMatrix(3, 2).add(0, 0, 1e20).add(1, 1, 1e20).add(2, 0, 1).add(2, 1, 1);
    check(atBounds, new Inertia(2, 1, 0));
  }

  @Test
  void aTinyConstraintDiagonalMakesRepeatedRowsRegular() {
    for (double diagonal : new double[] {0, -1e-14, -1e-8}) {
      var matrix = new TestMatrix(4, 2).add(0, 0, 1).add(1, 1, 3);
      for (int row = 2; row < 4; row++) {
        matrix.add(row, 0, 0.3).add(row, 1, 0.7).add(row, row, diagonal);
      }
      check(matrix, diagonal == 0 ? new Inertia(2, 1, 1) : new Inertia(2, 2, 0));
    }
  }

  /** The end of a linear program: basic variables have almost no curvature, the rest a huge one. */
  @ParameterizedTest
  @ValueSource(doubles = {1e6, 1e10, 1e20})
  void barrierDiagonalsKeepTheirInertia(double spread) {
    for (int trial = 0; trial < trials() / 3; trial++) {
      int m = 2 + random.nextInt(60);
      int n = 2 * m;
      var matrix = new TestMatrix(n + m, n);
      for (int j = 0; j < n; j++) {
        matrix.add(j, j, (j < m ? 1 / spread : spread) * (0.1 + random.nextDouble()));
        matrix.add(n + j % m, j, 3);
        matrix.add(n + random.nextInt(m), j, random.nextDouble(-1, 1));
        matrix.add(n + random.nextInt(m), j, random.nextDouble(-1, 1));
      }
      check(matrix, new Inertia(n, m, 0));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1e-14, -1e-6})
  void meshesWithLargeFrontsAreFactoredAgainAndAgain(double constraintDiagonal) {
    TestMatrix matrix = KktMatrices.control(8, 3, constraintDiagonal);
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      assertThat(factors.statistics().entries()).isGreaterThan(matrix.order());
      for (int repeat = 0; repeat < 4; repeat++) {
        check(factors, matrix, new Inertia(1024, 512, 0));
      }
      assertThat(factors.statistics().flops()).isGreaterThan(factors.statistics().entries());
    }
  }

  /** The balances of all nodes add up to zero, so one dependency runs through every row. */
  @Test
  void aLargeNetworkHasOneDependentRow() {
    int side = 30;
    int arcs = 2 * side * (side - 1);
    var matrix = new TestMatrix(arcs + side * side, arcs);
    for (int node = 0, arc = 0; node < side * side; node++) {
      for (int stride = 1; stride <= side; stride *= side) {
        if (node / stride % side > 0) {
          matrix.add(arc, arc, 0.5 + random.nextDouble());
          matrix.add(arcs + node, arc, 1).add(arcs + node - stride, arc++, -1);
        }
      }
    }
    check(matrix, new Inertia(arcs, side * side - 1, 1));
  }

  @Test
  void aDenseRowDoesNotFillTheFactor() {
    int n = 2000;
    var matrix = new TestMatrix(n + 1, n);
    for (int j = 0; j < n; j++) {
      matrix.add(j, j, 1).add(n, j, 1 + random.nextDouble());
    }
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      check(factors, matrix, new Inertia(n, 1, 0));
      assertThat(factors.statistics().entries()).isLessThan(10L * n);
    }
  }

  @Test
  void qualityRisesAFewTimesAndThenNoMore() {
    TestMatrix matrix = KktMatrices.random(Kind.INDEFINITE, 80, random);
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      int rises = 0;
      do {
        check(factors, matrix, matrix.inertia());
      } while (factors.increaseQuality() && ++rises < 20);
      assertThat(rises).isBetween(1, 19);
      assertThat(factors.increaseQuality()).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void equalCallsGiveEqualBits(int threads) {
    TestMatrix matrix = KktMatrices.control(8, 3, 0);
    double[] b = gaussian(matrix.order(), random);
    double[][] x = new double[2][b.length];
    for (double[] solution : x) {
      try (Backend other = open(BackendSettings.of(threads))) {
        Factorization factors = other.analyse(matrix.pattern());
        factors.factor(matrix.values());
        assertThat(factors.solve(b, solution, Double.POSITIVE_INFINITY)).isNaN();
      }
    }
    assertThat(x[0]).isEqualTo(x[1]);
    assertThat(matrix.backwardError(x[0], b)).isLessThan(1e-7);
  }

  @Test
  void cancellationLeavesTheObjectsUsable() {
    TestMatrix matrix = KktMatrices.control(12, 3, -1e-6);
    cancelled.set(true);
    assertThatThrownBy(() -> backend.analyse(matrix.pattern()))
        .isInstanceOf(CancellationException.class);
    cancelled.set(false);
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      cancelled.set(true);
      assertThatThrownBy(() -> factors.factor(matrix.values()))
          .isInstanceOf(CancellationException.class);
      cancelled.set(false);
      check(factors, matrix, new Inertia(2 * 1728, 1728, 0));
    }
  }

  @Test
  void misuseIsRefused() {
    TestMatrix matrix = new TestMatrix(2, 1).add(0, 0, 1).add(1, 0, 1);
    Factorization factors = backend.analyse(matrix.pattern());
    double[] x = new double[2];
    assertThatIllegalStateException().isThrownBy(() -> factors.solve(x, x.clone(), 0));
    assertThatIllegalArgumentException().isThrownBy(() -> factors.factor(new double[3]));
    for (double bad : new double[] {Double.NaN, Double.NEGATIVE_INFINITY}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> factors.factor(new double[] {1, bad}))
          .withMessageContaining("1");
    }
    check(factors, matrix, new Inertia(1, 1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> factors.solve(new double[1], x, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> factors.solve(x, new double[3], 0));
    assertThatIllegalArgumentException().isThrownBy(() -> backend.vector(2).dot(backend.vector(3)));
    backend.close();
    assertThatIllegalStateException().isThrownBy(() -> factors.factor(matrix.values()));
    factors.close();
  }

  @Test
  void vectorsComputeAndSlicesShareTheirEntries() {
    Vector x = vector(1, 2, 3, 4, 5);
    Vector y = backend.vector(5);
    assertThat(contents(y)).containsOnly(0);
    y.set(x);
    y.scale(2);
    y.add(-3, x);
    y.setProduct(y, x);
    assertThat(contents(y)).containsExactly(-1, -4, -9, -16, -25);
    assertThat(x.dot(y)).isEqualTo(-225);
    assertThat(x.slice(1, 4).slice(1, 2).norm()).isCloseTo(5, within(1e-14));
    y.slice(0, 2).add(1, x.slice(3, 2));
    y.slice(2, 1).clear();
    y.slice(3, 1).close();
    y.slice(4, 1).read(new double[] {7, 8}, 1);
    assertThat(contents(y)).containsExactly(3, 1, 0, -16, 8);
    assertThat(vector(3e200, 4e200).norm()).isCloseTo(5e200, within(1e186));
    assertThat(backend.vector(0).norm()).isZero();
  }

  @Test
  void sparseProductsAgreeWithDenseOnes() {
    int[] rows = random.ints(60, 0, 9).toArray();
    int[] columns = random.ints(60, 0, 14).toArray();
    double[] values = gaussian(60, random);
    var dense = new DMatrixRMaj(10, 15);
    for (int k = 0; k < values.length; k++) {
      dense.add(rows[k], columns[k], values[k]);
    }
    var x = new DMatrixRMaj(gaussian(15, random));
    var y = new DMatrixRMaj(10, 1);
    try (SparseMatrix matrix = backend.matrix(10, 15, SparsePattern.of(rows, columns))) {
      matrix.setValues(values);
      Vector onX = vector(x.data);
      Vector onY = backend.vector(12).slice(2, 10);
      onY.scale(Double.NaN);
      matrix.multiply(2, onX, 0, onY);
      CommonOps_DDRM.mult(2, dense, x, y);
      assertThat(contents(onY)).containsExactly(y.data, within(1e-12));
      matrix.multiplyTransposed(-1, onY, 0.5, onX);
      CommonOps_DDRM.scale(0.5, x);
      CommonOps_DDRM.multAddTransA(-1, dense, y, x);
      assertThat(contents(onX)).containsExactly(x.data, within(1e-12));
    }
  }

  private void check(TestMatrix matrix, Inertia expected) {
    try (Factorization factors = backend.analyse(matrix.pattern())) {
      check(factors, matrix, expected);
    }
  }

  private void check(Factorization factors, TestMatrix matrix, Inertia expected) {
    assertThat(factorAndSolve(factors, matrix)).isEqualTo(expected);
  }

  /** Checks the residual of a consistent system, and returns the inertia. */
  private Inertia factorAndSolve(Factorization factors, TestMatrix matrix) {
    double[] values = matrix.values();
    Inertia inertia = factors.factor(values);
    double[] b = matrix.times(gaussian(matrix.order(), random));
    double[] given = b.clone();
    double[] x = new double[b.length];
    assertThat(factors.solve(b, x, TOLERANCE)).isLessThan(1e-12);
    assertThat(matrix.backwardError(x, b)).isLessThan(1e-11);
    assertThat(b).isEqualTo(given);
    assertThat(values).isEqualTo(matrix.values());
    return inertia;
  }

  private Vector vector(double... entries) {
    Vector vector = backend.vector(entries.length);
    vector.read(entries, 0);
    return vector;
  }

  private static double[] contents(Vector vector) {
    double[] entries = new double[vector.size()];
    vector.write(entries, 0);
    return entries;
  }
}
