package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Factorization;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InertiaCheckTest {
  private static final int ORDER = 500;

  /** Its first block has an eigenvalue of about half the given size. */
  private static Patterns matrix(double excess) {
    var matrix = new Patterns(ORDER, ORDER).add(0, 0, 1).add(1, 0, 1).add(1, 1, 1 + excess);
    for (int i = 2; i < ORDER; i++) {
      matrix.add(i, i, Math.pow(-10, i % 9));
    }
    return matrix;
  }

  /**
   * All these factors leave a residual of 1e-9 or less, so that no residual could tell them apart.
   */
  @ParameterizedTest
  @CsvSource({"1e-9, true", "1.01e-9, true", "-1e-9, false", "-1e-12, false"})
  void oneSmallEigenvalueOfTheWrongSignIsFound(double factored, boolean confirmed) {
    Patterns given = matrix(1e-9);
    Factorization factors =
        new JavaBackendProvider().open(BackendSettings.of(1)).analyse(given.pattern());
    factors.factor(matrix(factored).values());
    var check = new InertiaCheck(ORDER, given.pattern().entries());
    assertThat(check.confirms(given.values(), x -> factors.solve(x, x, Double.POSITIVE_INFINITY)))
        .isEqualTo(confirmed);
  }
}
