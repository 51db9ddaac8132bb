package dev.tiller.internal.format.nl;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.fuzz.NlFuzzer;
import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.model.Model;
import dev.tiller.problem.Problem;
import dev.tiller.problem.Sense;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NlReaderTest {
  private static final String CORNERS = corners();
  private static final double[] POINT = {2, 0.5, 3};

  private static String corners() {
    try (InputStream in = NlReaderTest.class.getResourceAsStream("/nl/corners.nl")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static NlFile read(byte[] bytes) {
    return NlFile.parse(InputFiles.withoutByteOrderMark(bytes), Names.NONE, 1);
  }

  private static NlFile read(String text) {
    return read(text.getBytes(UTF_8));
  }

  private static String header(String format, int arithmetic) {
    return format
        + "3 1 1 0\n2 0 1\n0 1\n0 0\n0 2 0\n0 0 "
        + arithmetic
        + " 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
  }

  private static Model withObjective(String words) {
    return read(header("g", 0) + "O0 0\n" + words.replace(' ', '\n') + "\nb\n3\n3\n").model();
  }

  private static void assertIsCorners(NlFile file) {
    Problem problem = file.model().toProblem();
    assertThat(problem.objective(POINT)).isCloseTo(Math.sin(2) + 5 + 1.5 + 1.5, within(1e-14));
    double[] rows = new double[4];
    problem.constraints(POINT, rows);
    assertThat(rows).containsExactly(2.5, 2 + 2, -1, (3 - 1) * -1);
    assertThat(file.warmStart().x()).containsExactly(2, 0.5, 0);
  }

  @Test
  void readsEachKindOfSegment() {
    NlFile file = read(CORNERS);
    assertIsCorners(file);
    assertThat(file.warmStart().multipliers()).containsExactly(-2, 0, 0, 0);
    assertThat(file.warmStart().boundMultipliers()).containsExactly(0, 0.25, 0);
    var bounds = file.model().toProblem().constraintBounds();
    assertThat(new double[] {bounds.lower(0), bounds.upper(0), bounds.lower(2), bounds.upper(3)})
        .containsExactly(-1, 20, 0, 0);
  }

  @Test
  void choosesAmongObjectives() {
    Model second = NlFile.parse(CORNERS.getBytes(UTF_8), Names.NONE, 2).model();
    assertThat(second.sense()).isEqualTo(Sense.MAXIMIZE);
    assertThat(second.objective().valueAt(POINT)).isEqualTo(15);
    Model none = NlFile.parse(CORNERS.getBytes(UTF_8), Names.NONE, 0).model();
    assertThat(none.objective().valueAt(POINT)).isZero();
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> NlFile.parse(CORNERS.getBytes(UTF_8), Names.NONE, 3))
        .withMessage("there is no objective 3; the file has 2");
  }

  @Test
  void readsTheSameHoweverAnEditorSavedIt() {
    assertIsCorners(read(CORNERS.replace("\n", "\r\n")));
    assertIsCorners(read(CORNERS.replace("\n", "\r")));
    assertIsCorners(read(CORNERS.replace("\n", " \t\n\n")));
    assertIsCorners(read("\uFEFF" + CORNERS));
    assertIsCorners(read(CORNERS.strip()));
    assertIsCorners(read(CORNERS.getBytes(UTF_16)));
  }

  @Test
  void usesNamesOnlyIfTheyFit() {
    List<String> columns = Names.parse("a\r\n b c \r\nd".getBytes(UTF_8));
    var names = new Names(columns, List.of("stale"));
    NlFile file = NlFile.parse(CORNERS.getBytes(UTF_8), names, 1);
    assertThat(file.model().variableAt(1).name()).isEqualTo("b c");
    assertThat(file.model().constraintAt(3).name()).isEqualTo("c[2] complements d");
    assertThat(file.warnings()).singleElement().asString().contains(".row file is ignored");
  }

  @Test
  void warnsOfNamesInAnotherEncoding() {
    var names = new Names(Names.parse(new byte[] {'a', '\n', 'b', '\n', (byte) 0xE9}), List.of());
    assertThat(NlFile.parse(CORNERS.getBytes(UTF_8), names, 1).warnings())
        .containsExactly("the .col file is not UTF-8, so some names are garbled");
  }

  @ParameterizedTest
  @CsvSource({
    "o4 n-7 v0, -1",
    "o6 v0 v1, 1.5",
    "o6 v1 v0, 0",
    "o48 v0 n0, 1.5707963267948966",
    "o55 n-7 v0, -3",
    "o12 3 v1 v0 l1, 2",
    "o54 2 v0 v1, 2.5",
    "o77 v0, 4",
    "o80 o16 v0 n3, -8",
    "o35 o70 2 o29 v0 n1 o23 v1 n1 n7 n8, 7",
    "o35 o71 2 o24 v0 n1 o28 v1 n1 n7 n8, 8",
    "o35 o73 o22 v0 n1 o22 v1 n0 n7 n8, 7",
    "o35 o72 o22 v0 n1 n0 o30 v1 n0 n7 n8, 7",
    "o35 o22 v0 ninf v1 n-Infinity, 0.5",
    "o64 3 n-1 n1 n2 n1.5 n5 o64 2 n0 n0 n1 v0, 2.5",
  })
  void readsOperators(String expression, double value) {
    assertThat(withObjective(expression).objective().valueAt(2, 0.5)).isEqualTo(value);
  }

  @Test
  void readsAnExpressionOfGreatDepth() {
    Problem problem = withObjective("o16 ".repeat(200_001) + "v0").toProblem();
    assertThat(problem.objective(new double[] {2, 0})).isEqualTo(-2);
  }

  @Test
  void readsNumbersExactly() {
    var random = new Random(1);
    for (int trial = 0; trial < 5000; trial++) {
      double number = random.nextGaussian() * Math.pow(10, random.nextInt(24) - 8);
      String format = "%." + random.nextInt(18) + (trial % 4 == 0 ? "e" : "f");
      String text = String.format(Locale.ROOT, format, number);
      assertThat(new TextTokens(text.getBytes(UTF_8)).anyReal())
          .isEqualTo(Double.parseDouble(text));
    }
  }

  @ParameterizedTest
  @CsvSource({"b, 1", "b, 2", "B, 0", "z, 1", "h, 2"})
  void readsTheBinaryForms(String format, int arithmetic) {
    var bytes = ByteBuffer.allocate(300).put(header(format, arithmetic).getBytes(UTF_8));
    bytes.order(arithmetic == 2 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (String word : "O 0 0 o 0 o 2 s v 1 n b 3 3".split(" ")) {
      boolean opcode = bytes.get(bytes.position() - 1) == 'o';
      switch (word) {
        case "s" -> bytes.put((byte) 's').putShort((short) -3);
        case "n" -> bytes.put((byte) 'n').putDouble(0.25);
        case "0", "1", "2" -> putInteger(bytes, format, opcode, Integer.parseInt(word));
        default -> bytes.put((byte) word.charAt(0));
      }
    }
    byte[] whole = Arrays.copyOf(bytes.array(), bytes.position());
    assertThat(read(whole).model().objective().valueAt(0, 2)).isEqualTo(-5.75);
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> read(Arrays.copyOf(whole, whole.length - 5)))
        .withMessageMatching("at byte \\d+: the file ends where a number is expected");
  }

  private static void putInteger(ByteBuffer bytes, String format, boolean opcode, int value) {
    if (opcode && !format.equalsIgnoreCase("b")) {
      bytes.putShort((short) value);
    } else if (format.equals("h")) {
      bytes.putLong(value);
    } else {
      bytes.putInt(value);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          g3 1 1 0     | <html>          | 1  | this is not a .nl file
          " 3 3 2 1 1" | 999999999 3 2   | 2  | exceeds the limit of 100000000
          " 3 3 2 1 1" | 99999999 3 2    | 10 | the header declares more than
          " 3 3 2 1 1" | 3 -3 2          | 2  | negative count
          n1.5         | nNaN            | 48 | a constant is NaN
          n1.5         | n1,5            | 48 | expected a number, found '1,5'
          n1.5         | n1.5d           | 48 | expected a number
          n1.5         | n1 500          | 48 | expected the end of the line, found '500'
          o41          | o99             | 45 | unknown operator o99
          o41          | o74             | 45 | the counting operator alldiff
          v3           | v4              | 22 | variable index 4 is out of range
          0 -1 20      | 0 30 20         | 57 | constraint c[0] has lower bound 30.0 above
          0 0 Infinity | 0 NaN 1         | 62 | variable x[1] has a bound that is NaN
          1 .5e0       | 1 nan           | 55 | variable x[1] starts at NaN
          5 1 3        | 5 1 4           | 59 | complementary variable 4
          2 -1         | 3000000000 -1   | 75 | is too large
          J2 2         | J2 2000000      | 73 | too short for 2000000 linear terms
          C2           | C1              | 40 | appears twice
          2 -1         | 3 -1            | 75 | variable index 3 is out of range
          """)
  void namesTheLineAndTheCause(String sound, String faulty, int line, String cause) {
    int at = CORNERS.indexOf(sound);
    String text = CORNERS.substring(0, at) + faulty + CORNERS.substring(at + sound.length());
    for (String ending : List.of("\n", "\r\n")) {
      assertThatExceptionOfType(BadInputException.class)
          .isThrownBy(() -> read(text.replace("\n", ending)))
          .withMessageContaining(cause)
          .extracting(BadInputException::line)
          .isEqualTo(line);
    }
  }

  @Test
  void givesEveryReasonForARefusal() {
    String text =
        CORNERS
            .replace(" 0 0 0 1\n 0 0 0 0 0", " 0 1 0 1\n 0 1 0 0 0")
            .replace("S1 1 priority", "F0 0 1 bessel\nS0 1 sosno");
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> read(text))
        .withMessageContainingAll("integer variables (1, the first is x[2])", "SOS", "bessel")
        .matches(BadInputException::isUnsupported);
  }

  @Test
  void refusesEveryTruncation() {
    for (int length = 0; length < CORNERS.strip().length(); length++) {
      String start = CORNERS.substring(0, length);
      assertThatExceptionOfType(BadInputException.class).as(start).isThrownBy(() -> read(start));
    }
  }

  @Test
  void answersDamageWithAModelOrARefusal() {
    var random = new Random(2);
    String letters = "0123456789 \n-.eonvCJbr";
    for (int trial = 0; trial < 2000; trial++) {
      byte[] bytes = CORNERS.getBytes(UTF_8);
      bytes[random.nextInt(bytes.length)] = (byte) letters.charAt(random.nextInt(letters.length()));
      assertThatCode(() -> NlFuzzer.fuzzerTestOneInput(bytes)).doesNotThrowAnyException();
    }
  }
}
