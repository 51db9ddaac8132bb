package dev.tiller.internal.format.sif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.problem.Problem;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Element functions have the values that a Fortran compiler would give them. */
class FortranTest {
  private static final double X = 3;
  private static final double Y = -2;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          F|||- X ** 2                                                  ; -9
          F|||2 ** 3 ** 2                                               ; 512
          F|||X ** -1 * 6                                               ; 2
          F|||X - Y - 1                                                 ; 4
          F|||X * X + 2 * Y * Y + 6 / X * X                             ; 23
          F|||X / Y * 4                                                 ; -6
          F|||1 / 2 * X + X * 1 / 2                                     ; 1.5
          F|||(-7) / 2 + 2 ** (-1)                                      ; -3
          F|||X ** (1 / 2) + Y ** 3                                     ; -7
          F|||1.D1 + .5e0 + 1 0                                         ; 20.5
          F|||MOD(-7, 2) + MAX(1, 3, 2) / 2 + DBLE(3) / 2               ; 1.5
          F|||SIGN(X, Y) + DSIGN(Y, 0.0) + dim(x, y)                    ; 4
          F|||NINT(-P) + INT(-P) + AINT(P) / 4                          ; -4.5
          F|||ATAN2(X, 0.0) / ATAN(1.0)                                 ; 2
          A|K||P & F|||K * X + 5 / K                                    ; 8
          A|A||1 & F|||A / 2                                            ; 0.5
          A|X||X + 1 & A|X||X * X & F|||X                               ; 16
          A|A||NOSUCH & F|||X & G|X||A                                  ; 3
          F|||X * & F+|||* 2                                            ; 9
          A|L||3.EQ.X & A|A||1 & I|L|A|2 & F|||A                        ; 2
          A|L||X < Y & A|A||1 & I|L|A|2 & F|||A                         ; 1
          A|L||X > 0 .OR. X > 1 .AND. Y > 0 & I|L|A|1 & E|L|A|0 & F|||A ; 1
          A|L||.NOT. X >= 0 .NEQV. X /= 3 & I|L|A|1 & E|L|A|0 & F|||A   ; 0
          A|L||X > 0 & A|M||X <= 0 & I|L|A|X & I|M|A|Y & F|||A          ; 3
          """)
  void followsFortran(String cards, double value) {
    assertThat(valueOf(cards.replace(" & ", "\n"))).isCloseTo(value, within(1e-14));
  }

  @Test
  void aBranchNotTakenCannotSpoilTheDerivatives() {
    String cards = "A|L||Y .GT. 0\nI|L|A|X * SQRT(Y)\nE|L|A|X * Y\nF|||A";
    Problem problem = SifText.decode(SifText.element(cards)).toProblem();
    double[] gradient = new double[2];
    problem.gradient(new double[] {X, Y}, gradient);

    assertThat(gradient).containsExactly(Y, X);
  }

  @Test
  void aLongChainOfAssignmentsNeedsNoRecursion() {
    assertThat(valueOf("A|A||X\n" + "A|A||A + Y\n".repeat(20_000) + "F|||A"))
        .isEqualTo(X + 2e4 * Y);
  }

  @Test
  void randomExpressionsKeepTheirValueWithTheFewestBracketsAndAnyLineBreaks() {
    var random = new Random(77);
    for (int trial = 0; trial < 500; trial++) {
      Sample sample = Sample.random(random, 4);
      var cards = new StringBuilder("F|||");
      for (char c : sample.text().toCharArray()) {
        cards.append(c).append(random.nextInt(8) == 0 ? "\nF+|||" : "");
      }
      assertThat(valueOf(cards.toString()))
          .as(sample.text())
          .isCloseTo(sample.value(), within(1e-12 * (1 + Math.abs(sample.value()))));
    }
  }

  private static double valueOf(String cards) {
    return SifText.decode(SifText.element(cards)).objective().valueAt(X, Y);
  }

  /** An expression with its value. Its level is 0 for a sum, 1 a product, 2 a power, 3 an atom. */
  private record Sample(String text, int level, boolean integer, double value) {
    static Sample random(Random random, int depth) {
      if (depth == 0) {
        int digit = 1 + random.nextInt(5);
        return switch (random.nextInt(4)) {
          case 0 -> new Sample("X", 3, false, X);
          case 1 -> new Sample(digit + ".5D0", 3, false, digit + 0.5);
          default -> new Sample(Integer.toString(digit), 3, true, digit);
        };
      }
      Sample a = random(random, depth - 1);
      Sample b = random(random, random.nextInt(depth));
      boolean whole = a.integer && b.integer;
      return switch (random.nextInt(b.value == 0 ? 6 : 7)) {
        case 0 -> new Sample(a.at(0) + "+" + b.at(1), 0, whole, a.value + b.value);
        case 1 -> new Sample(a.at(0) + "-" + b.at(1), 0, whole, a.value - b.value);
        case 2 -> new Sample("-" + a.at(1), 0, a.integer, -a.value);
        case 3 -> new Sample(a.at(1) + "*" + b.at(2), 1, whole, a.value * b.value);
        case 4 -> new Sample(a.at(3) + "**2", 2, a.integer, a.value * a.value);
        case 5 -> new Sample("ABS(" + a.text + ")", 3, a.integer, Math.abs(a.value));
        default -> {
          double quotient = whole ? (double) ((long) a.value / (long) b.value) : a.value / b.value;
          yield new Sample(a.at(1) + "/" + b.at(2), 1, whole, quotient);
        }
      };
    }

    String at(int needed) {
      return level >= needed ? text : "(" + text + ")";
    }
  }
}
