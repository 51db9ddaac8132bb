package dev.tiller.internal.linear.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.internal.linear.sparse.Amalgamation;
import dev.tiller.internal.linear.sparse.Pivoting;
import dev.tiller.internal.linear.sparse.RefinedFactor;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import dev.tiller.problem.SparsePattern;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class BlockUpdateTest {
  private int products;

  @Test
  void productsGiveTheFactorsThatColumnUpdatesDo() {
    agreesWithColumnUpdates(this::referenceProduct);
    assertThat(products).isGreaterThan(50);
  }

  @Test
  void soDoesTheSystemsBlas() {
    assumeTrue(SystemBlas.TUNED != null, "netlib finds no tuned BLAS here");
    agreesWithColumnUpdates(SystemBlas.TUNED);
  }

  @Test
  void theReferenceBlasIsPassedOver() {
    assertThat(SystemBlas.isTuned(this::referenceProduct)).isFalse();
  }

  /** Random indefinite matrices without a diagonal, whose fronts exchange and delay pivots. */
  private static void agreesWithColumnUpdates(@Nullable Gemm gemm) {
    var random = new Random(1);
    for (int draw = 0; draw < 8; draw++) {
      int order = 200 + random.nextInt(400);
      int[] rows = random.ints(10L * order, 0, order).toArray();
      int[] columns = random.ints(rows.length, 0, order).toArray();
      double[] values = random.doubles(rows.length, -1, 1).toArray();
      var pattern = new KktPattern(order, order, SparsePattern.of(rows, columns));
      var analysis = SymbolicAnalysis.of(pattern, new Amalgamation(200, 4, 4), () -> false);
      double[] expected = random.doubles(order, -1, 1).toArray();
      double[] found = expected.clone();
      assertThat(solve(analysis, gemm, values, found))
          .isEqualTo(solve(analysis, null, values, expected));
      assertThat(found).containsExactly(expected, within(1e-7));
    }
  }

  private static @Nullable Inertia solve(
      SymbolicAnalysis analysis, @Nullable Gemm gemm, double[] values, double[] x) {
    var kernel = new MultifrontalFactor(analysis, gemm, BackendSettings.of(1));
    try (var factors = new RefinedFactor(analysis, kernel)) {
      Inertia inertia = factors.factor(values, Pivoting.unlimited(0.1, false));
      factors.solve(x, x, Double.POSITIVE_INFINITY);
      return inertia;
    }
  }

  private void referenceProduct(
      int m,
      int n,
      int k,
      double[] a,
      double[] b,
      int offset,
      int stride,
      double[] c,
      int cOffset) {
    products++;
    for (int j = 0; j < n; j++) {
      for (int p = 0; p < k; p++) {
        for (int i = 0; i < m; i++) {
          c[cOffset + j * m + i] -= a[offset + p * stride + i] * b[offset + p * stride + j];
        }
      }
    }
  }
}
