package dev.tiller.bench.source;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.Tiller;
import dev.tiller.bench.problems.PowerNetwork;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.solve.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatpowerTest {
  private static final Path ROOT = Path.of(System.getProperty("tiller.root"));
  private static final Path TRIANGLE = ROOT.resolve("bench/src/test/resources/matpower/triangle.m");

  @Test
  void losslessNetworkFollowsTheMeritOrder() throws IOException {
    Result result = Tiller.solve(Sources.load(TRIANGLE.toString()));
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.objective()).isCloseTo(2800, withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"case14_ieee, 2.1781e3", "case118_ieee, 9.7214e4", "case1354_pegase, 1.2588e6"})
  void reachesThePublishedOptimum(String name, double published) throws IOException {
    Path file = ROOT.resolve("../shared/problems/matpower/pglib_opf_" + name + ".m");
    assumeTrue(Files.exists(file), "PGLib-OPF is not beside the repository");
    Result result = Tiller.solve(Sources.load(file.toString()));
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.objective()).isCloseTo(published, withinPercentage(0.005));
  }

  @Test
  void otherSpellingsReadTheSame() throws IOException {
    String text = Files.readString(TRIANGLE);
    PowerNetwork expected = Matpower.parse(text.getBytes(UTF_8));
    for (String spelling :
        List.of(
            text.replace("\n", "\r\n"),
            text.replace("\n", "\r"),
            text.replace(";", ""),
            text.replace(" 230 ", ", 2.3D2, ... continued\n"),
            text.replace("mpc.gen =", "%{\nmpc.baseMVA = 1;\n%}\nmpc.gen ="),
            text + "end\n")) {
      assertThat(Matpower.parse(spelling.getBytes(UTF_8))).isEqualTo(expected);
    }
    assertThat(Matpower.parse(InputFiles.withoutByteOrderMark(text.getBytes(UTF_16))))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "= 100;        | = 0;                | :4: baseMVA must be positive",
        "= 100;        | = 100,5;            | :4: expected a number",
        "180 20        | 180,5 20            | :8: this row has 14 numbers, the first 13",
        "180 20        | 1/3 20              | :8: expected a number, not '1/3'",
        "180 20        | NaN 20              | :8: column 3 must be 0, or from",
        "20 2          | 10 2                | :7: bus 10 appears twice",
        "10 3          | 10 1                | no reference bus",
        "20 0 0 100    | 21 0 0 100          | :13: bus 21 is not in mpc.bus",
        "20 0 0 100    | 20 0 0 -200         | :13: the limits in columns 5 and 4",
        "3600          | 700                 | :18: a piecewise-linear cost must be convex",
        "2 0 0 3       | 2 0 0 7             | :17: the count in column 4",
        "20 30 0 0.1   | 20 30 0 0           | :24: a branch needs",
        "mpc.gencost   | mpc.cost            | mpc.gencost is missing",
        "};            | ;                   | :27: mpc.bus_name has no closing }",
        "};            | }; mpc.bus(1) = 2   | :30: expected 'mpc.NAME = VALUE'",
        "};            | }; mpc.dcline = [1] | :30: mpc.dcline is not part"
      })
  void refusalNamesTheCauseAndThePlace(
      String right, String wrong, String message, @TempDir Path folder) throws IOException {
    Path file = folder.resolve("case.m");
    Files.writeString(file, Files.readString(TRIANGLE).replace(right, wrong));
    assertThatThrownBy(() -> Sources.load(file.toString()))
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith(file.toString())
        .hasMessageContaining(message);
  }

  @Test
  void damagedCasesGiveAModelOrARefusal() throws IOException {
    String[] words = Files.readString(TRIANGLE).split(" ");
    List<String> damage =
        List.of("", "0", "-1", "1e308", "1e-308", "Inf", "NaN", "]", "[", ";", "'");
    var random = new Random(1);
    for (int trial = 0; trial < 1000; trial++) {
      String[] damaged = words.clone();
      for (int k = 0; k <= trial % 3; k++) {
        damaged[random.nextInt(words.length)] = damage.get(random.nextInt(damage.size()));
      }
      String text = String.join(" ", damaged);
      assertThatCode(() -> MatpowerFuzzer.fuzzerTestOneInput(text.getBytes(UTF_8)))
          .as(text)
          .doesNotThrowAnyException();
    }
  }
}
