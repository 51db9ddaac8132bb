package dev.tiller.tests.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever the values, a factorization costs a fixed multiple of its prediction at most. */
class BoundedCostTest {
  /** What a factorization spends on a row besides its arithmetic. */
  private static final double FLOPS_PER_ROW = 500;

  /** If all delays met in one front, these matrices would cost thousands of times as much. */
  private static final double MULTIPLE = 20;

  static Stream<Arguments> cases() {
    return Stream.of("java", "native")
        .flatMap(name -> Arrays.stream(HardFamily.values()).map(kind -> Arguments.of(name, kind)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void delaysCostLittleAndTheInertiaIsExact(String name, HardFamily family) {
    var random = new Random(family.name().hashCode());
    for (int size = 4000; size <= 8000; size *= 2) {
      HardFamily.Case drawn = family.draw(size + random.nextInt(1000), random);
      TestMatrix matrix = drawn.matrix();
      double[] values = matrix.values();
      try (Backend backend = BackendContract.openByName(name, BackendSettings.of(size / 4000))) {
        Factorization factors = backend.analyse(matrix.pattern(), values);
        double predicted = factors.statistics().flops() + FLOPS_PER_ROW * matrix.order();
        // Later factorizations run on the thresholds and analyses that the first ones led to.
        for (int repeat = 0; repeat < 3; repeat++) {
          assertThat(factors.factor(values)).isEqualTo(drawn.inertia());
          assertThat(factors.statistics().flops()).isLessThan(MULTIPLE * predicted);
          if (repeat == 1 || !drawn.inertia().singular()) {
            double[] b = matrix.times(KktMatrices.gaussian(matrix.order(), random));
            double[] x = new double[b.length];
            assertThat(factors.solve(b, x, 1e-15)).isLessThan(1e-13);
            assertThat(matrix.backwardError(x, b)).isLessThan(1e-11);
          }
        }
      }
    }
  }

  /** As at a diverging iterate. The tiny eigenvalues may count as zero or as positive. */
  @ParameterizedTest
  @ValueSource(strings = {"java", "native"})
  void columnsThatOnlyRoundingErrorsHoldBackAreNotCarriedAlong(String name) {
    var random = new Random(1);
    int pairs = 1500;
    int n = 2 * pairs + 2; // the last variable is in nothing, which rules static pivots out
    var matrix = new TestMatrix(n + pairs, n).add(n - 2, n - 2, 1);
    for (int i = 0; i < pairs; i++) {
      for (int j = 2 * i; j < 2 * i + 2; j++) {
        matrix.add(j, j, 1e-24).add(n + i, j, 1).add(n - 2, j, 1e-15 * random.nextDouble());
      }
    }
    try (Backend backend = BackendContract.openByName(name, BackendSettings.of(1))) {
      Factorization factors = backend.analyse(matrix.pattern());
      assertThat(factors.factor(matrix.values()).negative()).isEqualTo(pairs);
      assertThat(factors.statistics().flops()).isLessThan(FLOPS_PER_ROW * matrix.order());
    }
  }
}
