package dev.tiller.nativebackend;

import dev.tiller.internal.support.loading.PrivateFolder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * Loads the C library from beside this class, once for each class loader. Each load unpacks a copy
 * of its own, since a JVM gives one file to one class loader only, and removes it at once.
 */
final class Library {
  private static final Optional<String> FAILURE = load();

  private Library() {}

  /** Loads the library if that has not been tried, and returns why it could not be loaded. */
  static Optional<String> failure() {
    return FAILURE;
  }

  /** Returns the system and the processor as build.sh names them. */
  static String platform(String osName, String osArch) {
    String system = osName.toLowerCase(Locale.ROOT).replace(" ", "");
    String machine =
        switch (osArch) {
          case "amd64" -> "x86_64";
          case "arm64" -> "aarch64";
          default -> osArch;
        };
    return (system.startsWith("mac") ? "darwin" : system) + "-" + machine;
  }

  private static Optional<String> load() {
    try {
      String platform = platform(System.getProperty("os.name"), System.getProperty("os.arch"));
      String name = "libtiller-" + platform + ".so";
      try (InputStream contents = Library.class.getResourceAsStream(name)) {
        return contents == null
            ? Optional.of(
                "this build has no library for "
                    + platform
                    + "; build Tiller there with a C compiler")
            : load(name, contents, System.getProperty("java.io.tmpdir"));
      }
    } catch (IOException | RuntimeException e) {
      return Optional.of("its library could not be read: " + e);
    }
  }

  private static Optional<String> load(String name, InputStream contents, String temporary) {
    try (var folder = PrivateFolder.createIn(Path.of(temporary), System.getProperty("user.home"))) {
      Path file = folder.path().resolve(name);
      Files.copy(contents, file);
      System.load(file.toString());
      return Optional.empty();
    } catch (IllegalCallerException e) {
      return Optional.of(
          "the JVM denies native access; start it with --enable-native-access="
              + (Library.class.getModule().isNamed()
                  ? Library.class.getModule().getName()
                  : "ALL-UNNAMED"));
    } catch (IOException | RuntimeException e) {
      return Optional.of(
          "its library could not be unpacked in java.io.tmpdir, " + temporary + ": " + describe(e));
    } catch (LinkageError e) {
      return Optional.of(
          "its library could not be loaded from java.io.tmpdir, "
              + temporary
              + ": "
              + e.getMessage());
    }
  }

  private static String describe(Exception e) {
    if (e instanceof NoSuchFileException) {
      return "there is no such directory";
    }
    return e instanceof AccessDeniedException
        ? "permission denied"
        : String.valueOf(e.getMessage());
  }
}
