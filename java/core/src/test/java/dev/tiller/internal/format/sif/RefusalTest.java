package dev.tiller.internal.format.sif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.tiller.internal.format.io.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A bad file is refused with its line and its cause, and never in another way. */
class RefusalTest {
  private static final String HEAD = "NAME\nIE|1||1\nIE|BIG||100000\nVARIABLES\n|X\nGROUPS\nN|F\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          N|F|X|1.O                                      ; 8  ; '1.O' in field 4
          N|F|X|NaN                                      ; 8  ; is not a number
          N|F|X|1.0E999                                  ; 8  ; is too large
          N|F|X|1.2345678901E5                           ; 8  ; does not fit
          N|F|X|1234567890123                            ; 8  ; does not fit
          N|F|Y|1.0                                      ; 8  ; unknown variable 'Y'
          N|F||1.0                                       ; 8  ; has no name
          Q|F                                            ; 8  ; 'Q' in columns 2-3
          N|F|'SCALE'|0.0                                ; 8  ; cannot be zero
          N|F\tX                                         ; 8  ; a tab
          XN|G(I)                                        ; 8  ; 'I' has no value
          XN|G(1                                         ; 8  ; no closing bracket
          ZN|F|X||R                                      ; 8  ; 'R' has no value
          BOUND                                          ; 8  ; unknown section
          BOUNDS & UP|B|X|-1.0                           ; 9  ; X has lower bound 0.0 above
          RF|R|LOG|-1.0                                  ; 8  ; is NaN
          RE|R|        -1|0.0                            ; 8  ; before column 25
          IE|K||0 & I/|K|1||K                            ; 9  ; division by zero
          I*|K|BIG||BIG                                  ; 8  ; too large for an integer
          OD|I                                           ; 8  ; none is open
          DO|I|1||BIG                                    ; 8  ; still open at line 9
          IE|0||0 & DO|I|1||BIG & DI|I|0 & ND|           ; 9  ; runaway loop
          DO|I|1||BIG & DO|J|1||BIG & XN|G(I,J) & ND|    ; 8  ; runaway loop
          ELEMENT USES & V|E|V||X                        ; 9  ; no default type
          ELEMENT TYPE & EV|T|V & ELEMENT USES & T|E|T & GROUP USES & E|F|E ; 11 ; no variable for V
          GROUP TYPE & GV|T|V & GROUP USES & T|F|T       ; 9  ; no F card
          """)
  void refusesDataCards(String cards, int line, String cause) {
    refusal(SifText.cards(HEAD + cards.replace(" & ", "\n") + "\nENDATA"), line, cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          F|||( X + Y              ; 25 ; expected ')'
          F|||X +                  ; 25 ; the end of the expression
          F|||X ^ 2                ; 25 ; expected an operator at '^2'
          F|||SIN( X, Y )          ; 25 ; SIN takes one argument
          F|||X .GT. Y             ; 25 ; a logical value
          A|A||Z & F|||A           ; 26 ; Z has no value at line 25
          A|L||X                   ; 25 ; a number to the logical L
          I|K|A|X                  ; 25 ; not declared as a logical
          F|||X & G+|||Y           ; 26 ; continuation
          F|||X & F|||Y            ; 26 ; second F card
          """)
  void refusesFunctionCards(String cards, int line, String cause) {
    refusal(SifText.element(cards.replace(" & ", "\n")), line, cause);
  }

  @Test
  void refusesExternalFunctionsByName() {
    String declared = SifText.element("F|||X").replace(" L  M", " F  BESSEL");

    assertThat(refusal(declared, 22, "function BESSEL").isUnsupported()).isTrue();
    assertThat(refusal(SifText.element("F|||ERF(X)"), 25, "function ERF").isUnsupported()).isTrue();
  }

  @Test
  void refusesWhatExceedsALimit() {
    refusal(SifText.element("F|||" + "(".repeat(5000)), 25, "nested more than 100 deep");
    refusal(SifText.cards(HEAD + "DO|I|1||1\n".repeat(40) + "ENDATA"), 40, "nested more than 32");
    refusal("NAME\n*" + "-".repeat(20_000), 2, "longer than 10000");
    refusal("NAME\r\nVARIABLES\r\n", 2, "ends before the ENDATA");
    refusal("g3 1 1 0\n", 1, "begins with a NAME card");
  }

  @Test
  void countsWorkAndMemoryThatCannotBeForeseen() {
    String triangle = SifText.cards(HEAD + "DO|I|1||BIG\nDO|J|1||I\nXN|G(I,J)\nND|\nENDATA");

    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> SifText.decode(triangle, new Budget(250_000, Long.MAX_VALUE)))
        .withMessageContaining("runaway loop");
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> SifText.decode(triangle, new Budget(Budget.STEPS, 1 << 20)))
        .withMessageContaining("1 MB of memory");
  }

  @Test
  void damagedFilesAreReadOrRefusedWithALine() {
    var random = new Random(1992);
    int refused = 0;
    for (int trial = 0; trial < 2000; trial++) {
      String damaged = damage(SifText.resource(trial % 2 == 0 ? "CHAIN" : "MEDLEY"), random);
      try {
        SifText.decode(damaged, new Budget(100_000));
      } catch (BadInputException e) {
        assertThat(e.line()).as(damaged).isBetween(1, (int) damaged.lines().count());
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 1900);
  }

  private static String damage(String text, Random random) {
    List<String> lines = new ArrayList<>(text.lines().toList());
    String moved = lines.remove(random.nextInt(lines.size()));
    lines.add(random.nextInt(lines.size()), random.nextBoolean() ? moved : "");
    byte[] bytes = String.join("\n", lines).getBytes(StandardCharsets.US_ASCII);
    bytes[random.nextInt(bytes.length)] = (byte) (' ' + random.nextInt(60));
    return new String(bytes, StandardCharsets.US_ASCII);
  }

  private static BadInputException refusal(String text, int line, String cause) {
    BadInputException refusal =
        assertThatExceptionOfType(BadInputException.class)
            .isThrownBy(() -> SifText.decode(text))
            .withMessageContaining(cause)
            .actual();
    assertThat(refusal.line()).as(refusal.getMessage()).isEqualTo(line);
    return refusal;
  }
}
