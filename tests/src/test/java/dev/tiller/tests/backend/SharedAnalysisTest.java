package dev.tiller.tests.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendProvider;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.internal.linear.sparse.SharedAnalyses;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads that share an analysis get what each would have got alone. */
class SharedAnalysisTest {
  private static final TestMatrix MATRIX = KktMatrices.control(7, 3, 0);
  private static final int CASES = 12;

  @ParameterizedTest
  @ValueSource(strings = {"java", "native"})
  void sharingChangesNoBit(String name) throws Exception {
    BackendProvider provider = BackendContract.provider(name);
    var shared = new SharedAnalyses();
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      List<Future<double[]>> solutions = new ArrayList<>();
      for (int k = 0; k < CASES; k++) {
        int seed = k;
        solutions.add(
            threads.submit(() -> solve(shared.open(provider, BackendSettings.of(1)), seed)));
      }
      for (int k = 0; k < CASES; k++) {
        assertThat(solutions.get(k).get())
            .isEqualTo(solve(provider.open(BackendSettings.of(1)), k));
      }
    } finally {
      threads.shutdownNow();
    }
  }

  /** Every third case has values that call for another ordering. */
  private static double[] solve(Backend backend, int seed) {
    var random = new Random(seed);
    try (backend) {
      TestMatrix typical = seed % 3 == 0 ? MATRIX.redrawn(random) : MATRIX;
      Factorization factors = backend.analyse(typical.pattern(), typical.values());
      double[] x = KktMatrices.gaussian(MATRIX.order(), random);
      for (int repeat = 0; repeat < 3; repeat++) {
        factors.factor(MATRIX.redrawn(random).values());
        factors.solve(x, x, 0);
      }
      return x;
    }
  }
}
