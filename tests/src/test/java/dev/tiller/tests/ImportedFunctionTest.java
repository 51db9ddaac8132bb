package dev.tiller.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.Tiller;
import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.nl.Names;
import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.UndefinedTerm;
import dev.tiller.internal.model.imported.Libraries;
import dev.tiller.model.Model;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Result;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Calls a C library of our own from .nl files. */
class ImportedFunctionTest {
  private static final Path ROOT = Path.of(System.getProperty("tiller.root"));
  private static final Path SOURCES = ROOT.resolve("tests/src/test/c/imported");
  private static final String HEADER =
      "3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 1 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";

  @TempDir static Path folder;

  @BeforeAll
  static void compileLibraries() throws IOException {
    assumeTrue(
        Tiller.backends().stream()
            .anyMatch(
                backend -> backend.name().equals("native") && backend.whyUnavailable().isEmpty()),
        "needs the native backend");
    compile("-shared", "-fPIC", SOURCES + "/functions.c", "-lm", "-o", library());
    Files.writeString(folder.resolve("other.c"), "int other;\n");
    compile("-shared", "-fPIC", folder + "/other.c", "-o", folder + "/other.so");
  }

  private static void compile(String... arguments) throws IOException {
    var command = new ArrayList<>(List.of("cc", "-I" + ROOT + "/native/src/main/c/imported"));
    command.addAll(List.of(arguments));
    Process process;
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      process = abort("needs a C compiler");
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.onExit().join().exitValue()).as(output).isZero();
  }

  private static String library() {
    return folder + "/my functions.so";
  }

  /** Returns a file that minimizes an expression of v0 and v1, whose lines are parted by "|". */
  private static byte[] file(String function, String objective) {
    String body = "F0 1 -1 " + function + "|O0 0|" + objective + "|x2|0 2|1 0.5|b|3|3|";
    return ("g" + HEADER + body.replace('|', '\n')).getBytes(UTF_8);
  }

  private static Model read(byte[] file, String libraries) {
    return NlFile.parse(file, Names.NONE, 1, false, new Libraries(libraries)).model();
  }

  private static Model read(String function, String objective) {
    return read(file(function, objective), "\n\"" + library() + "\"\r\n");
  }

  @Test
  void ourDeclarationsHaveAmplsLayout() throws IOException {
    Path headers = Path.of("/usr/include/ampl-netlib-solvers");
    assumeTrue(Files.exists(headers.resolve("funcadd.h")), "needs libamplsolver-dev");
    compile("-fsyntax-only", "-I" + headers, SOURCES + "/layout.c");
  }

  @Test
  void valuesAndDerivativesPassThroughNestedCalls() {
    Problem problem = read("blend", "f0 2|o2|v0|v1|o41|f0 2|v1|v0").toProblem();
    double inner = Math.sin(3 * (0.25 * 2 + Math.exp(2)));
    assertThat(problem.objective(new double[] {2, 0.5}))
        .isCloseTo(3 * (inner + Math.exp(inner)), within(1e-12));
    assertThat(Tiller.checkDerivatives(problem)).isEmpty();
  }

  @Test
  void stringsMayHoldAnyCharacter() {
    Result result = Tiller.solve(read("worded", "f0 3|h6:a #|é # a comment|v0|h3:1.5"));
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.x()[0]).isCloseTo(6, within(1e-7));
    assertThat(result.objective()).isCloseTo(1.5, within(1e-12));
  }

  @Test
  void binaryFilesCallThemToo() {
    ByteBuffer file = ByteBuffer.allocate(200).order(ByteOrder.LITTLE_ENDIAN);
    file.put(("b" + HEADER + "F").getBytes(UTF_8)).putInt(0).putInt(1).putInt(-1);
    file.putInt(6).put("wordedO".getBytes(UTF_8)).putInt(0).putInt(0);
    file.put((byte) 'f').putInt(0).putInt(3).put((byte) 'h').putInt(2).put("abv".getBytes(UTF_8));
    file.putInt(1).put((byte) 'h').putInt(1).put("4b33".getBytes(UTF_8));
    Model model = read(Arrays.copyOf(file.array(), file.position()), library());
    assertThat(model.toProblem().objective(new double[] {0, 5})).isEqualTo(13);
  }

  @Test
  void missingSecondDerivativesAreEstimated() {
    Result result = Tiller.solve(read("partial", "f0 1|v0"));
    assertThat(result.isOptimal()).isTrue();
    assertThat(result.x()[0]).isCloseTo(1, within(1e-6));
  }

  @Test
  void constantArgumentsNeedNoDerivatives() {
    assertThat(Tiller.checkDerivatives(read("whole_power", "f0 2|n3|v0").toProblem())).isEmpty();
  }

  @Test
  void anErrorIsNanAndKeepsItsMessage() {
    Model model = read("partial", "f0 1|v0");
    assertThat(model.toProblem().objective(new double[] {-2, 0})).isNaN();
    assertThat(UndefinedTerm.explain(ModelAccess.data(model), new double[] {-2, 0}, new double[0]))
        .isEqualTo("partial(x[0]) is NaN for the argument -2.0 (-2 is too cold)");
  }

  @Test
  void saysWhyAFunctionIsNotAvailable() {
    byte[] file = file("blend", "f0 2|v0|v1");
    assertRefused(file, "", "(blend) are not available: the environment variable AMPLFUNC names");
    assertRefused(file, folder + "/absent.so", "absent.so cannot be loaded: there is no such file");
    assertRefused(file, folder + "/other.c", "other.c cannot be loaded");
    assertRefused(file, folder + "/other.so", "does not export funcadd_ASL");
    assertRefused(file("steam", "n0"), library(), "no library in AMPLFUNC has steam");
  }

  @Test
  void refusesCallsThatDoNotFit() {
    assertRefused(file("blend", "f0 1|v0"), library(), "takes 2 arguments, but is given 1");
    assertRefused(file("worded", "f0 0"), library(), "takes at least 3 arguments");
    assertRefused(file("blend", "f0 2|v0|h1:a"), library(), "takes no strings");
    assertRefused(file("dice", "f0 1|v0"), library(), "is random");
    assertRefused(file("blend", "f0 2|v0|o16|h1:a"), library(), "only as a function's arguments");
    assertRefused(file("worded", "f0 3|h999:a"), library(), "a string of 999 bytes");
    assertRefused(file("blend", "f1 2|v0|v1"), library(), "function index 1 is out of range");
  }

  private static void assertRefused(byte[] file, String libraries, String reason) {
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> read(file, libraries))
        .withMessageContaining(reason);
  }
}
