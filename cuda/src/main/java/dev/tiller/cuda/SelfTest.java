package dev.tiller.cuda;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.KktPattern;
import dev.tiller.backend.Vector;
import dev.tiller.internal.linear.sparse.Amalgamation;
import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import dev.tiller.problem.SparsePattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Runs every kernel and library routine once against known answers, with no help from the CPU. */
final class SelfTest {
  // A ring of five rows. Its leading block of order 3 is positive definite and its trailing one
  // negative definite, so it has two negative eigenvalues.
  private static final int[] ROWS = {0, 1, 2, 3, 4, 1, 2, 3, 4, 4};
  private static final int[] COLUMNS = {0, 1, 2, 3, 4, 0, 1, 2, 3, 0};
  private static final double[] VALUES = {4, 50, 600, -2, -3, 1, 2, 3, 1, 2};
  private static final double[] SOLUTION = {1, 2, 3, 4, 5};
  private static final double[] RIGHT_SIDE = {16, 107, 1816, 6, -9};

  private final Device device;
  private final Gpu gpu;

  private SelfTest(Device device, Gpu gpu) {
    this.device = device;
    this.gpu = gpu;
  }

  static void run(Device device, Gpu gpu) {
    var test = new SelfTest(device, gpu);
    Driver driver = device.driver();
    driver.release(
        driver.create(
            "self-test",
            owner -> {
              test.vectors(owner);
              test.largerProduct(owner);
              test.factorization(owner);
              return owner;
            }));
  }

  private void factorization(Owner owner) {
    var pattern = new KktPattern(SOLUTION.length, 3, SparsePattern.of(ROWS, COLUMNS));
    // Fronts are left unmerged, so that there is a tree.
    var analysis = SymbolicAnalysis.of(pattern, new Amalgamation(0, 0, 1), () -> false);
    for (int largeRows : new int[] {1, Integer.MAX_VALUE}) {
      var solver = new DeviceSolver(device, owner, Plan.of(pattern.primal(), analysis, largeRows));
      Tally tally = solver.factor(VALUES, TinyPivots.KEEP, new Cancellation(() -> false));
      expect("the count of negative pivots", 2, tally.negative());
      double[] solution = new double[SOLUTION.length];
      solver.solve(RIGHT_SIDE);
      solver.fetchSolution(solution);
      for (int i = 0; i < solution.length; i++) {
        expect("an entry of a solution", SOLUTION[i], solution[i]);
      }
      expect("a backward error", 0, solver.refine(Double.POSITIVE_INFINITY));
    }
  }

  private void vectors(Owner owner) {
    Vector x = DeviceVector.zeros(device, owner, 3);
    Vector y = DeviceVector.zeros(device, owner, 4).slice(1, 3);
    x.read(new double[] {1, 2, 3}, 0);
    // The first row is empty.
    var pattern = SparsePattern.of(new int[] {1, 2, 2}, new int[] {0, 1, 2});
    var matrix = new DeviceMatrix(device, owner, 3, 3, pattern);
    matrix.setValues(new double[] {3, -1, 2});
    matrix.multiply(1, x, 0, y);
    expect("the norm of a sparse product", 5, y.norm());
    y.setProduct(y, x);
    y.scale(2);
    y.add(-1, x);
    expect("an inner product", 82, y.dot(x));
  }

  /** Takes the differences of 0, 1, ..., 64, by a matrix that is large enough for cuSPARSE. */
  private void largerProduct(Owner owner) {
    int order = 65;
    Vector x = DeviceVector.zeros(device, owner, order);
    Vector y = DeviceVector.zeros(device, owner, order);
    x.read(IntStream.range(0, order).asDoubleStream().toArray(), 0);
    y.set(x);
    var below =
        SparsePattern.of(
            IntStream.range(1, order).toArray(), IntStream.range(0, order - 1).toArray());
    var matrix = new DeviceMatrix(device, owner, order, order, below);
    matrix.setValues(DoubleStream.generate(() -> 2).limit(below.size()).toArray());
    matrix.multiply(-1, x, 2, y);
    expect("the norm of a product by cuSPARSE", 16, y.norm());
  }

  private void expect(String what, double expected, double actual) {
    if (!(Math.abs(actual - expected) <= 1e-12 * Math.max(1, expected))) {
      throw new BackendException(
          "the self-test failed on the %s: %s is %s, not %s"
              .formatted(gpu.description(), what, actual, expected));
    }
  }
}
