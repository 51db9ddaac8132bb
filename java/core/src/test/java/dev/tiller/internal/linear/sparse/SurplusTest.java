package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SurplusTest {
  @Test
  void aCrowdedCornerIsFoundBesideALargerRegularPart() {
    int n = 1002;
    var matrix = new Patterns(n + 550, n);
    for (int j = 0; j < n; j++) {
      matrix.add(j, j, 1);
    }
    for (int i = 0; i < 500; i++) {
      matrix.add(n + i, 2 * i, 1).add(n + i, 2 * i + 1, 1);
    }
    for (int i = 500; i < 550; i++) {
      matrix.add(n + i, n - 2, i).add(n + i, n - 1, 1);
    }
    assertThat(surplus(matrix)).isEqualTo(48);
    assertThat(Surplus.ofVariables(matrix.pattern(), matrix.values())).isZero();
    assertThat(Surplus.guess(matrix.pattern(), matrix.values())).isNegative();
  }

  @Test
  void variablesWithoutCurvatureAreGuessedToOutnumberTheEquations() {
    var matrix = new Patterns(12, 10).add(0, 0, 1).add(1, 1, 0).add(10, 2, 1).add(11, 3, 1);
    assertThat(Surplus.guess(matrix.pattern(), matrix.values())).isEqualTo(7);
    assertThat(surplus(matrix)).isEqualTo(7);
    assertThat(Surplus.ofVariables(matrix.pattern(), matrix.values())).isEqualTo(7);
  }

  @Test
  void aLongChainWithASpareVariableAtEachStageIsCountedWhole() {
    int stages = 100;
    int n = 3 * stages;
    var matrix = new Patterns(n + 2 * stages, n);
    for (int j = 0; j < stages; j++) {
      int row = n + 2 * j;
      matrix.add(row, 3 * j, 1).add(row, 3 * j + 1, 1);
      matrix.add(row + 1, 3 * j + 1, 1).add(row + 1, 3 * j + 2, 1);
      matrix.add(row, Math.max(0, 3 * j - 3), 1).add(row + 1, Math.max(1, 3 * j - 2), 1);
    }
    assertThat(Surplus.ofVariables(matrix.pattern(), matrix.values())).isEqualTo(stages);
  }

  @Test
  void itNeverExceedsTheZeroEigenvalues() {
    var random = new Random(1);
    int proofs = 0;
    try (var backend = new JavaBackendProvider().open(BackendSettings.of(1))) {
      for (int draw = 0; draw < 300; draw++) {
        int order = 2 + random.nextInt(12);
        var matrix = new Patterns(order, order);
        for (int k = random.nextInt(2 * order); k >= 0; k--) {
          matrix.add(random.nextInt(order), random.nextInt(order), random.nextInt(4));
        }
        int zeros = backend.analyse(matrix.pattern()).factor(matrix.values()).zero();
        assertThat(surplus(matrix)).isLessThanOrEqualTo(zeros);
        proofs += surplus(matrix) > 0 ? 1 : 0;
      }
    }
    assertThat(proofs).isGreaterThan(100);
  }

  private static int surplus(Patterns matrix) {
    return Surplus.of(matrix.pattern(), matrix.values());
  }
}
