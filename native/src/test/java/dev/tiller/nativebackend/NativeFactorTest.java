package dev.tiller.nativebackend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.sparse.Pivoting;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the contract suite cannot reach: each set of kernels, threads, and native memory. */
class NativeFactorTest {

  private static final int ANY_FRONT = Integer.MAX_VALUE;
  private static final double ANY_FLOPS = Double.POSITIVE_INFINITY;
  private static final Pivoting LENIENT = Pivoting.unlimited(1e-8, true);
  private static final Grid GRID = new Grid(13, 0);
  private static final SymbolicAnalysis ANALYSIS = GRID.analysis();

  /** Long enough for the C code to poll many times. */
  private static final Grid LARGE = new Grid(20, 1);

  private static final SymbolicAnalysis LARGE_ANALYSIS = LARGE.analysis();

  @BeforeAll
  static void needsTheLibrary() {
    Library.failure().ifPresent(Assumptions::abort);
  }

  private static NativeFactor limitedTo(long bytes, SymbolicAnalysis analysis) {
    return new NativeFactor(analysis, BackendSettings.of(1), bytes, Kernel.AVX512);
  }

  private static NativeFactor large(int threads, BooleanSupplier cancelled) {
    var settings = new BackendSettings(threads, cancelled);
    return new NativeFactor(LARGE_ANALYSIS, settings, Long.MAX_VALUE, Kernel.AVX512);
  }

  @ParameterizedTest
  @ValueSource(ints = {Kernel.PORTABLE, Kernel.AVX2, Kernel.AVX512})
  void everyKernelSolvesAndRepeatsItselfOnAnyThreads(int instructions) {
    double[] expected = new Random(1).doubles(GRID.order()).toArray();
    for (int threads : new int[] {1, 2, 5}) {
      double[][] x = new double[2][expected.length];
      try (var factor =
          new NativeFactor(ANALYSIS, BackendSettings.of(threads), Long.MAX_VALUE, instructions)) {
        for (double[] solution : x) {
          assertThat(factor.factor(GRID.values(), Pivoting.unlimited(0.1, false)))
              .isEqualTo(GRID.inertia());
          factor.solve(GRID.times(expected), solution, Double.POSITIVE_INFINITY);
        }
      }
      assertThat(x[0]).containsExactly(expected, within(1e-9)).isEqualTo(x[1]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void cancellationIsAskedOnTheCallersThreadFromInside(int threads) {
    Thread caller = Thread.currentThread();
    var cancel = new AtomicBoolean(true);
    try (var factor = large(threads, () -> cancel.get() && Thread.currentThread().equals(caller))) {
      assertThatThrownBy(() -> factor.factor(LARGE.values(), LENIENT))
          .isInstanceOf(CancellationException.class);
      double[] x = new double[LARGE.order()];
      assertThatIllegalStateException().isThrownBy(() -> factor.solve(x, x, 0));
      cancel.set(false);
      assertThat(factor.factor(LARGE.values(), LENIENT)).isEqualTo(LARGE.inertia());
    }
  }

  @Test
  void anExceptionFromThePollReachesTheCaller() {
    var thrown = new ArithmeticException();
    try (var factor =
        large(
            2,
            () -> {
              throw thrown;
            })) {
      assertThatThrownBy(() -> factor.factor(LARGE.values(), LENIENT)).isSameAs(thrown);
    }
  }

  @Test
  void closingFromThePollIsPutOffUntilTheCallEnds() {
    var self = new AtomicReference<NativeFactor>();
    self.set(
        large(
            2,
            () -> {
              self.get().close();
              return false;
            }));
    assertThatIllegalStateException()
        .isThrownBy(() -> self.get().factor(LARGE.values(), LENIENT))
        .withMessageContaining("closed");
  }

  @Test
  void delaysBeyondTheLimitGiveNoFactors() {
    try (var factor = limitedTo(Long.MAX_VALUE, ANALYSIS)) {
      assertThat(factor.factor(GRID.values(), new Pivoting(0.49, 10, ANY_FLOPS, false))).isNull();
      assertThat(factor.factor(GRID.values(), new Pivoting(0.49, ANY_FRONT, 1e3, false))).isNull();
      assertThat(factor.factor(GRID.values(), LENIENT)).isEqualTo(GRID.inertia());
    }
  }

  @Test
  void misuseNeverReachesTheCCode() {
    NativeFactor factor = limitedTo(Long.MAX_VALUE, ANALYSIS);
    double[] x = new double[GRID.order()];
    assertThatIllegalArgumentException().isThrownBy(() -> factor.factor(x, LENIENT));
    factor.factor(GRID.values(), LENIENT);
    assertThatIllegalArgumentException().isThrownBy(() -> factor.solve(x, new double[1], 0));
    factor.close();
    factor.close();
    assertThatIllegalStateException().isThrownBy(() -> factor.solve(x, x, 0));
    assertThatIllegalStateException().isThrownBy(() -> factor.factor(GRID.values(), LENIENT));
  }

  @Test
  void factorsThatCannotFitAreRefusedBeforehand() {
    assertThatThrownBy(() -> limitedTo(1 << 20, ANALYSIS))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("predicted to need");
  }

  @Test
  void aFailedAllocationIsAnException() {
    try (var factor = limitedTo(ANALYSIS.cost().bytes(), ANALYSIS)) {
      // The prediction leaves no room for the delays of so strict a threshold.
      for (int attempt = 0; attempt < 2; attempt++) {
        assertThatThrownBy(() -> factor.factor(GRID.values(), Pivoting.unlimited(0.49, false)))
            .isInstanceOf(BackendException.class)
            .hasMessageContaining("memory ran out");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void memoryIsReturnedByCloseOrByTheCleaner(boolean close) throws Exception {
    assumeTrue(Files.exists(Path.of("/proc/self/status")), "needs Linux");
    long bytes = Double.BYTES * LARGE_ANALYSIS.cost().entries();
    var holder = new AtomicReference<>(large(2, () -> false));
    holder.get().factor(LARGE.values(), LENIENT);
    System.gc();
    long goal = residentBytes() - bytes;
    if (close) {
      holder.get().close();
    } else {
      holder.set(null);
      for (int attempt = 0; attempt < 100 && residentBytes() > goal; attempt++) {
        System.gc();
        Thread.sleep(20);
      }
    }
    assertThat(residentBytes()).isLessThanOrEqualTo(goal);
  }

  private static long residentBytes() throws IOException {
    String status = Files.readString(Path.of("/proc/self/status"));
    return 1024 * Long.parseLong(status.replaceAll("(?s).*VmRSS:\\s*(\\d+).*", "$1"));
  }
}
