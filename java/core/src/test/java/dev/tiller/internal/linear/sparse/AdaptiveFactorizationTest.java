package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.Inertia;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptiveFactorizationTest {
  private final HostBackend backend =
      (HostBackend) new JavaBackendProvider().open(BackendSettings.of(1));

  @Test
  void typicalValuesPreventDelays() {
    Patterns cube = Patterns.equations(10, 3);
    Factorization free = backend.analyse(cube.pattern());
    Factorization paired = backend.analyse(cube.pattern(), cube.values());
    assertThat(free.factor(cube.values())).isEqualTo(new Inertia(1000, 1000, 0));
    assertThat(paired.factor(cube.values())).isEqualTo(new Inertia(1000, 1000, 0));
    assertThat(paired.statistics().delayedPivots()).isZero();
    assertThat(paired.statistics().flops()).isLessThan(0.5 * free.statistics().flops());
  }

  @Test
  void delaysThatRecurAreBuiltIntoTheOrder() {
    Patterns grid = Patterns.equations(20, 2);
    Factorization factors = backend.analyse(grid.pattern());
    factors.factor(grid.values());
    int atFirst = factors.statistics().delayedPivots();
    for (int repeat = 0; repeat < 25; repeat++) {
      assertThat(factors.factor(grid.values())).isEqualTo(new Inertia(400, 400, 0));
    }
    assertThat(atFirst).isGreaterThan(100);
    assertThat(factors.statistics().delayedPivots()).isLessThan(atFirst / 10);
  }

  @Test
  void manyDelaysAreBuiltIntoTheOrderAsSoonAsTheyRecur() {
    Patterns grid = Patterns.equations(50, 2);
    Factorization factors = backend.analyse(grid.pattern());
    factors.factor(grid.values());
    int atFirst = factors.statistics().delayedPivots();
    factors.factor(grid.values());
    assertThat(factors.factor(grid.values())).isEqualTo(new Inertia(2500, 2500, 0));
    assertThat(atFirst).isGreaterThan(1000);
    assertThat(factors.statistics().delayedPivots()).isLessThan(atFirst / 10);
  }

  @Test
  void variablesThatNothingHoldsAreNonconvexWithoutAFactorization() {
    int m = 1000;
    var matrix = new Patterns(3 * m, 2 * m);
    for (int j = 0; j < 2 * m; j++) {
      matrix.add(j, j, 0).add(2 * m + j / 2, j, 1);
    }
    double[] values = matrix.values();
    assertThat(backend.analyse(matrix.pattern()).factorUnlessNonconvex(values)).isEmpty();
    assertThat(backend.analyse(matrix.pattern()).factor(values)).isEqualTo(new Inertia(m, m, m));
    values[1] = Double.NaN;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> backend.analyse(matrix.pattern()).factorUnlessNonconvex(values));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-4, 1e-10})
  void smallCurvatureUnderADenseRowIsNotAllDelayedToIt(double curvature) {
    int n = 3000;
    var matrix = new Patterns(n + 1, n);
    for (int j = 0; j < n; j++) {
      matrix.add(j, j, curvature).add(n, j, 1);
    }
    Factorization factors = backend.analyse(matrix.pattern());
    assertThat(factors.factor(matrix.values())).isEqualTo(new Inertia(n, 1, 0));
    assertThat(factors.statistics().entries()).isLessThan(10L * n);
    double[] b = new Random(1).doubles(n + 1).toArray();
    assertThat(factors.solve(b, new double[n + 1], 1e-14)).isLessThan(1e-14);
  }

  @Test
  void pairsThatTheFirstValuesHidAreFoundOnceTheyAreMissed() {
    Patterns cube = Patterns.equations(10, 3);
    Factorization factors = backend.analyse(cube.pattern(), new double[cube.values().length]);
    factors.factor(cube.values());
    double atFirst = factors.statistics().flops();
    assertThat(factors.factor(cube.values())).isEqualTo(new Inertia(1000, 1000, 0));
    assertThat(factors.statistics().delayedPivots()).isZero();
    assertThat(factors.statistics().flops()).isLessThan(0.5 * atFirst);
  }
}
