package dev.tiller.internal.format.sif;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.format.FormatException;
import dev.tiller.format.Sif;
import dev.tiller.model.Model;
import dev.tiller.problem.Bounds;
import dev.tiller.problem.Problem;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the data part of a file means, against problems worked out by hand. */
class SifTest {
  @TempDir Path folder;

  @Test
  void readsLoopsScalesDefaultsAndRanges() throws IOException {
    Problem chain = Sif.read(save("CHAIN"), Map.of("N", 4, "STIFF", 10)).toProblem();
    double[] x = new double[4];
    double[] values = new double[2];
    chain.start(x);
    chain.constraints(x, values);

    assertThat(x).containsExactly(0.5, 1, 1.5, 2);
    assertThat(chain.objective(x)).isCloseTo(10 * (0.5625 + 0.25 + 0.0625) + 0.5, within(1e-14));
    assertThat(values).containsExactly(0.5, 3);
    assertThat(ends(chain.constraintBounds())).containsExactly(1, 3, 1, 3);
    assertThat(ends(chain.variableBounds())).startsWith(NEGATIVE_INFINITY, 10);
    assertThat(chain.variableName(3)).isEqualTo("X4");
    assertThat(chain.constraintName(1)).isEqualTo("LINK3");
  }

  @Test
  void readsColumnsCombinationsInternalVariablesAndQuadratics() throws IOException {
    Problem medley = Sif.read(save("MEDLEY")).toProblem();
    double[] x = new double[3];
    double[] values = new double[3];
    medley.start(x);
    medley.constraints(x, values);
    double[] sizes = new double[3];
    medley.nominalVariables(sizes);

    assertThat(sizes).containsExactly(0, 0, 7);
    assertThat(x).containsExactly(1, 2, -1);
    assertThat(medley.objective(x)).isEqualTo(4.875 - 3 + 1 - 5);
    assertThat(medley.objective(new double[] {3, 1, 0})).isEqualTo(0.5 + 0 + 9);
    assertThat(values).containsExactly(2.5, 3, 12);
    assertThat(ends(medley.constraintBounds())).containsExactly(NEGATIVE_INFINITY, 3, 1, 5, 0, 0);
    assertThat(ends(medley.variableBounds()))
        .containsExactly(NEGATIVE_INFINITY, POSITIVE_INFINITY, 2, 2, NEGATIVE_INFINITY, 0);
  }

  @Test
  void readsManyNames() throws IOException {
    Model model = Sif.read(save("CHAIN"), Map.of("N", 5000));

    assertThat(model.variableCount()).isEqualTo(5000);
    assertThat(model.constraintCount()).isEqualTo(2500);
    // Each of the 4999 terms is 100 (2 - 4)^2 + (2 - 1)^2.
    double[] twos = IntStream.range(0, 5000).mapToDouble(i -> 2).toArray();
    assertThat(model.objective().valueAt(twos)).isCloseTo(4999 * 401.0, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          LO|B|'DEFAULT'|0.0                    ; 0         ; Infinity
          UP|B|X|4.0                            ; 0         ; 4
          UP|B|X|0.0                            ; -Infinity ; 0
          LO|B|X|0.0 & UP|B|X|0.0               ; 0         ; 0
          MI|B|X                                ; -Infinity ; 0
          MI|B|X & UP|B|X|4.0                   ; -Infinity ; 4
          UP|B|X|4.0 & MI|B|X                   ; -Infinity ; 4
          LO|B|'DEFAULT'|1.0 & MI|B|X           ; -Infinity ; Infinity
          FX|B|'DEFAULT'|1.0 & PL|B|X           ; 1         ; Infinity
          UP|B|X|1.0D+20 & LO|OTHER|X|3.0       ; 0         ; Infinity
          """)
  void boundsFollowTheReport(String cards, double lower, double upper) {
    String text = "NAME\nVARIABLES\n|X\nBOUNDS\n" + cards.replace(" & ", "\n") + "\nENDATA";
    Problem problem = SifText.decode(SifText.cards(text)).toProblem();

    assertThat(ends(problem.variableBounds())).containsExactly(lower, upper);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          IS|K|7|2 & RI|V|K                               ; -5
          ID|K|7|-20 & RI|V|K                             ; -2
          I/|K|7||2 & I*|K|K||7 & I-|K|K||2 & RI|V|K      ; 19
          RE|V||-2.9 & IR|K|V & RI|V|K                    ; -2
          RS|V|7|2.0                                      ; 1.5
          RD|V|7|2.0                                      ; 4
          R(|V|HYPTAN||7                                  ; 0.46211715726000974
          RE|V||2.872+03                                  ; 2872
          RE|V||- 1.5d-1                                  ; -0.15
          RE|V||3.141592653589                            ; 3.1415926535
          AE|W(7,,2)||6.0 & R=|V|W7,2                     ; 6
          AE|W(7)SQ||6.0 & A*|V|W(7)||7                   ; 3
          IE|S||-2 & DO|I|7||2 & DI|I|S & RA|V|V|1.0 & ND| ; 3
          DO|I|7||2 & RE|V||1.0 & OD|I                    ; 0
          DO|I|2||7 & DO|J|I||7 & RA|V|V|1.0 & ND|        ; 21
          """)
  void parametersFollowTheReport(String cards, double value) {
    String text =
        "NAME\nIE|2||2\nIE|7||7\nRE|7||0.5\nRE|V||0.0\n"
            + cards.replace(" & ", "\n")
            + "\nVARIABLES\n|X\nGROUPS\nZN|F|X||V\nENDATA";

    assertThat(SifText.decode(SifText.cards(text)).objective().valueAt(1))
        .isCloseTo(value, within(1e-15));
  }

  @Test
  void readsTheSameHoweverItWasSaved() throws IOException {
    String clean = SifText.resource("MEDLEY");
    List<byte[]> saved =
        List.of(
            clean.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_8),
            clean.replace("\n", "\r").getBytes(StandardCharsets.UTF_8),
            clean.replace("\n", " ".repeat(80) + "\t\n").getBytes(StandardCharsets.UTF_8),
            clean.strip().getBytes(StandardCharsets.UTF_8),
            ("\uFEFF" + clean).getBytes(StandardCharsets.UTF_8),
            ("\uFEFF" + clean).getBytes(StandardCharsets.UTF_16LE),
            ("* Mor\u00e9\n" + clean).getBytes(StandardCharsets.ISO_8859_1));
    List<Double> expected = SifText.figures(SifText.decode(clean));

    for (byte[] bytes : saved) {
      Path file = Files.write(folder.resolve("SAVED.SIF"), bytes);
      assertThat(SifText.figures(Sif.read(file))).isEqualTo(expected);
    }
  }

  @Test
  void anUnknownParameterListsTheKnownOnes() throws IOException {
    Path file = save("CHAIN");

    assertThatThrownBy(() -> Sif.read(file, Map.of("n", 5)))
        .isInstanceOf(FormatException.class)
        .hasMessage(file + ": unknown parameter 'n'; this problem has N, STIFF");
    assertThatThrownBy(() -> Sif.read(file, Map.of("N", 2.5)))
        .hasMessage(file + ":7: the parameter 'N' takes an integer, not 2.5");
  }

  @Test
  void warnsOfRelaxedIntegers() throws IOException {
    String text = "NAME\nVARIABLES\n|X|'ZERO-ONE'\n|Y|INTEGER\nENDATA";
    Path file = Files.writeString(folder.resolve("INT.SIF"), SifText.cards(text));
    List<String> warnings = new ArrayList<>();
    Problem problem = Sif.read(file, Map.of(), warnings::add).toProblem();

    assertThat(warnings)
        .containsExactly(file + ":3: integer variables are read as continuous ones");
    assertThat(ends(problem.variableBounds())).containsExactly(0, 1, 0, POSITIVE_INFINITY);
  }

  private Path save(String name) throws IOException {
    return Files.writeString(folder.resolve(name + ".SIF"), SifText.resource(name));
  }

  private static double[] ends(Bounds bounds) {
    return IntStream.range(0, 2 * bounds.size())
        .mapToDouble(k -> k % 2 == 0 ? bounds.lower(k / 2) : bounds.upper(k / 2))
        .toArray();
  }
}
