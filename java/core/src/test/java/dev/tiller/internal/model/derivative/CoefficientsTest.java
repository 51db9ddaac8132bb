package dev.tiller.internal.model.derivative;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.internal.support.store.DoubleList;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CoefficientsTest {
  @ParameterizedTest
  @CsvSource({"1, 0", "128, 0", "129, 0", "300, 0", "5, NaN", "5, Infinity"})
  void manyEntriesComeBackAsTheyWere(int distinct, double first) {
    var random = new Random(distinct);
    double[] values = random.doubles(distinct, -9, 9).toArray();
    values[0] = first;
    double[] entries = random.ints(1_100_000, 0, distinct).mapToDouble(k -> values[k]).toArray();
    var list = new DoubleList();
    Arrays.stream(entries).forEach(list::add);
    var coefficients = new Coefficients(list);

    double[] copy = new double[entries.length];
    coefficients.copy(1, copy.length, copy);
    copy[0] = coefficients.get(0);
    assertThat(Arrays.mismatch(copy, entries)).isEqualTo(-1);
  }
}
