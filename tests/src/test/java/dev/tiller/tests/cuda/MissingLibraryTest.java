package dev.tiller.tests.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.Tiller;
import dev.tiller.cuda.CudaBackendProvider;
import dev.tiller.solve.Options;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** JCuda loads once in a JVM, so each of these starts its own. */
@Tag("cuda")
class MissingLibraryTest {
  @TempDir private Path folder;
  @TempDir private Path temporary;

  public static void main(String[] arguments) throws IOException {
    if (arguments[0].equals("solve")) {
      System.out.println(Tiller.solve(Models.control(3), Options.defaults()).status());
    } else {
      new CudaBackendProvider().whyUnavailable();
      System.out.println(new CudaBackendProvider().whyUnavailable().orElse("available"));
      if (arguments[0].equals("temporary")) {
        System.out.println(System.getProperty("java.io.tmpdir"));
        System.out.println(File.createTempFile("later", null).getParent());
        System.out.println(Files.createTempFile("later", null).getParent());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"0, the NVIDIA driver", "1, cuBLAS of CUDA 12", "2, cuSPARSE of CUDA 12"})
  void theReasonNamesTheLibrary(int present, String library) throws IOException {
    List<Path> libraries = StandInBuild.libraries();
    String missing = libraries.get(present).getFileName().toString();
    assumeFalse(
        StandInBuild.run(new ProcessBuilder("/sbin/ldconfig", "-p")).contains(missing),
        "this machine has the real " + missing);
    for (Path file : libraries.subList(0, present)) {
      Files.copy(file, folder.resolve(file.getFileName()));
    }
    assertThat(runMain("ask", "-Xshare:auto").lines())
        .singleElement()
        .asString()
        .startsWith(library + " cannot be loaded: " + missing + ": cannot open");
  }

  /** As when cuSPARSE meets an nvJitLink that is older than itself. */
  @Test
  void theReasonNamesAnUndefinedSymbol() throws IOException {
    List<Path> libraries = StandInBuild.libraries();
    for (Path file : libraries.subList(0, 2)) {
      Files.copy(file, folder.resolve(file.getFileName()));
    }
    Files.writeString(folder.resolve("bad.cpp"), "extern int absent; int* address = &absent;");
    StandInBuild.run(
        new ProcessBuilder("g++", "-shared", "-fPIC", "bad.cpp", "-o", "libcusparse.so.12")
            .directory(folder.toFile()));
    assertThat(runMain("ask", "-Xshare:auto"))
        .contains("cuSPARSE of CUDA 12 cannot be loaded: libcusparse.so.12: undefined symbol");
  }

  @Test
  void aLeftoverInTheTemporaryFolderIsNeverLoaded() throws IOException {
    for (Path file : StandInBuild.libraries()) {
      Files.copy(file, folder.resolve(file.getFileName()));
    }
    Files.writeString(temporary.resolve("libJCudaDriver-12.6.0-linux-x86_64.so"), "half written");
    String unchanged = temporary.toString();
    assertThat(runMain("temporary", "-Xshare:auto").lines())
        .containsExactly("available", unchanged, unchanged, unchanged);
    assertThat(temporary).isDirectoryNotContaining("glob:**/{tiller-,libJCublas,libJCusparse}*");
  }

  @Test
  void withoutADriverNothingIsUnpacked() throws IOException {
    assumeTrue(StandInBuild.isLinuxOnX86(), "this looks for the driver as Linux does");
    assumeFalse(
        StandInBuild.run(new ProcessBuilder("/sbin/ldconfig", "-p")).contains("libcuda.so"),
        "this machine has the real driver");
    assertThat(runMain("ask", "-verbose:class"))
        .contains("not installed")
        .doesNotContain("] jcuda.LibUtils");
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void autoLoadsNothingOfCuda() throws IOException {
    assertThat(runMain("solve", "-verbose:class").lines())
        .contains("OPTIMAL")
        .noneMatch(line -> line.contains("] jcuda."));
  }

  private String runMain(String task, String option) throws IOException {
    var command =
        new ProcessBuilder(
            StandInBuild.javaHome().resolve("bin/java").toString(),
            option,
            "-XX:TieredStopAtLevel=1",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            getClass().getName(),
            task);
    command.environment().put("LD_LIBRARY_PATH", folder.toString());
    command.environment().remove("JAVA_TOOL_OPTIONS");
    return StandInBuild.run(command);
  }
}
