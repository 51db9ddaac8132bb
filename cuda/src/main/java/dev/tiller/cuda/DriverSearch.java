package dev.tiller.cuda;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Looks for a sign of NVIDIA's driver without loading any code. The dynamic linker has the last
 * word, so any sign is enough.
 */
final class DriverSearch {
  static final String LINUX = "libcuda.so.1";
  static final String WINDOWS = "nvcuda.dll";

  /** Where the linker looks when its cache has no entry. */
  private static final String SYSTEM_FOLDERS =
      "/lib:/lib64:/usr/lib:/usr/lib64:/usr/lib/x86_64-linux-gnu";

  private DriverSearch() {}

  static boolean findsOnLinux() {
    return new File("/dev/nvidiactl").exists()
        || new File("/dev/dxg").exists() // the GPU as Windows Subsystem for Linux shows it
        || isIn(variable("LD_LIBRARY_PATH") + ":" + SYSTEM_FOLDERS, LINUX)
        || mentionsDriver("/etc/ld.so.cache")
        || mentionsDriver("/proc/self/maps");
  }

  static boolean findsOnWindows() {
    return isIn(variable("SystemRoot") + "\\System32;" + variable("PATH"), WINDOWS);
  }

  private static String variable(String name) {
    return Objects.requireNonNullElse(System.getenv(name), "");
  }

  private static boolean isIn(String folders, String library) {
    return Stream.of(folders.split(File.pathSeparator, -1))
        .anyMatch(folder -> new File(folder.isEmpty() ? "." : folder, library).exists());
  }

  private static boolean mentionsDriver(String file) {
    try {
      return Files.readString(Path.of(file), StandardCharsets.ISO_8859_1).contains("libcuda.so");
    } catch (IOException e) {
      return false;
    }
  }
}
