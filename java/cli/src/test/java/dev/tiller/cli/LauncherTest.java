package dev.tiller.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.problem.Sense;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/tiller in a distribution whose one jar refers to the classes under test. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(300)
class LauncherTest {
  @TempDir static Path folder;
  private static Path link;

  @BeforeAll
  static void install() throws IOException {
    Path home = folder.resolve("a folder with blanks");
    Path launcher = Files.createDirectories(home.resolve("bin")).resolve("tiller");
    Files.copy(Call.ROOT.resolve("bin/tiller"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
    var manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(Collectors.joining(" ")));
    Path jar = Files.createDirectories(home.resolve("lib")).resolve("tiller-cli.jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    link = Files.createSymbolicLink(folder.resolve("ipopt"), folder.relativize(launcher));
  }

  private static Process start(List<String> arguments) throws IOException {
    var command = new ArrayList<>(List.of(link.toString()));
    command.addAll(arguments);
    return run(command);
  }

  private static Process run(List<String> command) throws IOException {
    var builder = new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().keySet().removeIf(name -> name.startsWith("LC_"));
    builder.environment().put("LANG", "xx_XX.UTF-8");
    builder.environment().put("ipopt_options", "max_iter=1");
    return builder.start();
  }

  private static String outputOf(Process process) throws IOException {
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  @Test
  void standsInForIpoptThroughASymbolicLink() throws IOException, InterruptedException {
    Path model = Fixtures.nearest(folder, Sense.MINIMIZE);
    Process process = start(List.of("nearest", "-AMPL"));
    assertThat(outputOf(process)).contains("iteration limit reached");
    assertThat(process.waitFor()).isZero();
    assertThat(Sol.beside(model).code()).isEqualTo(400);
  }

  @Test
  void readsIpoptsOptionFile() throws IOException {
    Fixtures.nearest(folder, Sense.MINIMIZE);
    Path options = Files.writeString(folder.resolve("ipopt.opt"), "tol 1e-3\ntau_min 0.9\n");
    try {
      assertThat(outputOf(start(List.of("nearest", "-AMPL"))))
          .contains("Using option file ipopt.opt", "tolerance=0.001", "no effect: tau_min");
    } finally {
      Files.delete(options);
    }
  }

  /** The shell spells the name, since this JVM may be unable to. */
  @Test
  @EnabledOnOs(OS.LINUX)
  void opensAnAccentedNameUnderALocaleThatIsNotInstalled() throws IOException {
    Fixtures.nearest(folder, Sense.MINIMIZE);
    String script =
        "n=$(printf 'caf\\303\\251.nl'); cp nearest.nl $n; ./ipopt solve $n --quiet; rm $n";
    assertThat(outputOf(run(List.of("sh", "-c", script)))).contains("caf\u00e9.nl: optimal");
  }

  @Test
  void aSignalLeavesAWholeSolFileAndNoStackTrace() throws IOException, InterruptedException {
    Path own = Files.createDirectory(folder.resolve("signalled"));
    Path model = Fixtures.nearest(own, Sense.MINIMIZE);
    var arguments = new ArrayList<>(List.of("solve", "--sol"));
    arguments.addAll(Collections.nCopies(2000, "signalled/nearest.nl"));
    Process process = start(arguments);
    process.getInputStream().readNBytes(5000); // several solves; the unread pipe holds up the rest
    process.toHandle().destroy();
    assertThat(outputOf(process)).doesNotContain("Exception");
    assertThat(process.waitFor()).isIn(130, 143);
    assertThat(Sol.beside(model).x()).hasSize(3);
    assertThat(own).isDirectoryNotContaining("glob:**.tmp");
  }
}
