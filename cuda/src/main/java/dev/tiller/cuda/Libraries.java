package dev.tiller.cuda;

import dev.tiller.backend.BackendException;
import dev.tiller.internal.support.loading.PrivateFolder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import jcuda.jcusparse.JCusparse;

/** Loads JCuda's bindings. Only a first attempt tells why they fail, so the reason is kept. */
final class Libraries {
  /** The dynamic linker's own words, among the thirty lines of JCuda's message. */
  private static final Pattern LINKER =
      Pattern.compile(
          "[\\w.+-]+: (cannot open|file too short|invalid ELF|undefined symbol|version `).*");

  private static final String TEMPORARY = "java.io.tmpdir";

  private static final Optional<String> FAILURE = load();

  private Libraries() {}

  static void require() {
    if (FAILURE.isPresent()) {
      throw new BackendException(FAILURE.get());
    }
  }

  private static Optional<String> load() {
    String system = System.getProperty("os.name", "");
    String processor = System.getProperty("os.arch", "");
    if (!(system.startsWith("Linux") || system.startsWith("Windows"))
        || !(processor.equals("amd64") || processor.equals("x86_64"))) {
      return Optional.of("JCuda needs Linux or Windows on x86-64, not " + system + " " + processor);
    }
    boolean linux = system.startsWith("Linux");
    if (!(linux ? DriverSearch.findsOnLinux() : DriverSearch.findsOnWindows())) {
      String name = linux ? DriverSearch.LINUX : DriverSearch.WINDOWS;
      return Optional.of(
          "the NVIDIA driver cannot be loaded: "
              + name
              + ": cannot open it, as it is not installed");
    }
    String temporary = System.getProperty(TEMPORARY);
    try {
      return loadPrivately(temporary);
    } catch (IOException | InvalidPathException e) {
      return Optional.of(
          "JCuda could not be unpacked in " + TEMPORARY + ", " + temporary + ": " + e);
    }
  }

  /**
   * JCuda unpacks its libraries under fixed names in the temporary directory, and runs any file
   * that it finds there, be it another user's or half written. It takes no other directory, so that
   * property names a private folder while it loads. Another thread may see it too, so the folder
   * stays until the JVM exits, and only JCuda's files are removed.
   */
  private static Optional<String> loadPrivately(String temporary) throws IOException {
    Path folder =
        PrivateFolder.createIn(Path.of(temporary), System.getProperty("user.home")).path();
    folder.toFile().deleteOnExit();
    // The JDK reads the property when it makes its first temporary file, and keeps that value.
    Files.delete(Files.createTempFile(folder, null, null));
    Files.delete(File.createTempFile("tiller", null, folder.toFile()).toPath());
    System.setProperty(TEMPORARY, folder.toString());
    try {
      return loadBindings();
    } finally {
      System.setProperty(TEMPORARY, temporary);
      try (var unpacked = Files.newDirectoryStream(folder, "*JCu*")) {
        for (Path file : unpacked) {
          file.toFile().delete(); // Windows refuses while the library is in use
        }
      }
    }
  }

  private static Optional<String> loadBindings() {
    String library = "the NVIDIA driver";
    try {
      Class.forName(JCudaDriver.class.getName());
      library = "cuBLAS of CUDA 12";
      JCublas2.initialize();
      library = "cuSPARSE of CUDA 12";
      JCusparse.initialize();
      return Optional.empty();
    } catch (LinkageError | ClassNotFoundException | RuntimeException e) {
      return Optional.of(library + " cannot be loaded: " + explain(e));
    }
  }

  private static String explain(Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    Matcher linker = LINKER.matcher(message);
    if (linker.find()) {
      return linker.group();
    } else if (message.contains("Can't find dependent libraries")) {
      return "its DLL is not on the PATH";
    } else if (message.contains("No resource found") || message.startsWith("jcuda/")) {
      return "one of JCuda's jars is not on the class path";
    }
    return failure.toString().lines().findFirst().orElse("");
  }
}
