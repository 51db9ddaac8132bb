package dev.tiller.tests.papers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.math.BigDecimal;
import java.util.List;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Tables 1 to 5 of Byrd, Lopez-Calva and Nocedal, to the printed digits. A 0 stands for round-off,
 * and a dash for an entry that the paper leaves blank or that the algorithm does not determine.
 *
 * <p>The KKT errors in row 1 of Table 4 and row 3 of Table 5 rest on multipliers that are not
 * unique. The last row of Table 2 is not needed, and that of Table 3 takes no step.
 */
class LineSearchSteeringTest {
  private static final String[] COLUMNS = {
    "pi", "Delta", "QPs", "LPs", "x1", "x2", "KKT", "feas", "f", "phi"
  };

  @Test
  void table1() {
    assertTable(
        1,
        """
        1   -       - - -3      1      9.00  14.0  -3.00  11.0
        1   1.00    1 1 -1.5405 1.2432 2.54  4.67  -1.54  3.13
        1   2.92    1 1 -0.9428 1.5316 1.94  2.30  -0.943 1.36
        1   1.20    1 1 -0.8115 1.6414 1.81  1.83  -0.812 1.02
        1   0.263   1 1 -0.8043 1.6468 1.80  1.80  -0.804 1.00
        1   0.0145  2 1 -0.2924 0.8234 6.10  1.55  -0.292 15.3
        10  0.823   1 0 0.3538  0.5766 8.25  1.19  0.354  12.3
        10  0.646   1 1 1       1.4265 12.3  0.573 1.00   6.73
        10  1.70    1 0 1       2      0.573 0     1.00   1.00
        10  1.15    1 0 1       2      0     0     1.00   1.00
        """);
  }

  /** The paper's row 12 only finds multipliers, which a flat objective lets the run do without. */
  @Test
  void table2() {
    assertTable(
        2,
        """
        1 -       - - 1      0      2.00    2.00    1.00    3.00
        1 1.00    1 1 0.6667 0.6667 0.667   0.741   0.111   0.852
        1 1.33    1 1 0.4444 0.8736 0.395   0.285   0.0160  0.301
        1 0.444   1 1 0.2222 0.952  0.259   0.0604  2.30e-3 0.0627
        1 0.444   1 1 0.1111 1      0.0648  0.0137  0       0.0137
        1 0.222   1 1 0.0556 1      0.0162  3.26e-3 0       3.26e-3
        1 0.111   1 1 0.0278 1      4.05e-3 7.93e-4 0       7.93e-4
        1 0.0556  1 1 0.0139 1      1.01e-3 1.96e-4 0       1.96e-4
        1 0.0278  1 1 0.0069 1      2.53e-4 4.86e-5 0       4.86e-5
        1 0.0139  1 1 0.0035 1      6.33e-5 1.21e-5 0       1.21e-5
        1 6.94e-3 1 1 0.0017 1      1.58e-5 3.02e-6 0       3.02e-6
        1 3.47e-3 1 1 0.0009 1      3.96e-6 7.54e-7 0       7.54e-7
        """);
  }

  /** The paper's last row takes a step of 1e-10; here its multipliers end the run without it. */
  @Test
  void table3() {
    assertTable(
        3,
        """
        1   -       - - 0.100   0.900 1.70     0.280  1.00  1.28
        1   1.00    1 1 -0.0117 1.01  0.308    0.0117 0.994 1.01
        1   0.223   3 1 0       1.01  1.00     0      1.01  1.01
        100 0.0235  1 0 0       1.00  0.482    0      1.00  1.00
        100 0.0111  1 0 0       1.00  3.07e-5  0      1.00  1.00
        100 1.00e-3 1 0 0       1.00  0        0      1.00  1.00
        """);
  }

  /** Row 1's KKT error rests on a multiplier that may be anything up to the penalty parameter. */
  @Test
  void table4() {
    assertTable(
        4,
        """
        1  -    - - 0 0  1.00 0 0     0
        1  1.00 2 1 0 -1 -    0 -2.00 -2.00
        10 2.00 1 0 0 -1 0    0 -2.00 -2.00
        """);
  }

  /** The last row's KKT error rests on multipliers that a verdict of infeasibility does not use. */
  @Test
  void table5() {
    assertTable(
        5,
        """
        1  -    - - 10   - 101  111  10.0 121
        1  1.00 1 1 4.95 - 25.5 30.5 4.95 35.4
        1  10.1 2 1 0    - 4.01 1.00 0    10.0
        10 9.90 1 1 0    - -    1.00 0    10.0
        """);
  }

  @ParameterizedTest
  @EnumSource(names = {"STEERING", "SL1QP", "SLQP"})
  void defaultsReachTheStatedAnswers(Method method) {
    double[][] answers = {{1, 2, 0}, {0, 1}, {0, 1}, {0, -1}, {0}};
    for (int number = 1; number <= answers.length; number++) {
      for (boolean hardBounds : new boolean[] {true, false}) {
        Result result =
            Tiller.solve(
                SteeringExamples.example(number, hardBounds),
                Options.builder().method(method).build());
        String name = "example " + number + (hardBounds ? ", hard bounds" : "");
        assertThat(result.status())
            .as(name)
            .isEqualTo(number == 5 ? Status.INFEASIBLE : Status.OPTIMAL);
        // Example 2 holds x1 by its square alone, and Example 5 by the violation's slope.
        double tolerance = number == 2 || number == 5 ? 1e-3 : 1e-6;
        assertThat(result.x()).as(name).containsExactly(answers[number - 1], within(tolerance));
      }
    }
  }

  private static void assertTable(int number, String table) {
    List<String> printed = table.lines().toList();
    List<double[]> rows = SteeringTrace.of(SteeringExamples.example(number, false));
    var softly = new SoftAssertions();
    softly.assertThat(rows).hasSameSizeAs(printed);
    for (int k = 0; k < Math.min(rows.size(), printed.size()); k++) {
      String[] entries = printed.get(k).split(" +", -1);
      for (int column = 0; column < COLUMNS.length; column++) {
        if (!entries[column].equals("-")) {
          var entry = new BigDecimal(entries[column]);
          // An entry without a point is exact, to the four places that the paper gives x.
          double tolerance =
              entry.signum() == 0
                  ? 1e-9
                  : entry.scale() == 0 ? 5e-5 : 0.51 * entry.ulp().doubleValue();
          softly
              .assertThat(rows.get(k)[column])
              .as("row %d, %s", k, COLUMNS[column])
              .isCloseTo(entry.doubleValue(), within(tolerance));
        }
      }
    }
    softly.assertAll();
  }
}
