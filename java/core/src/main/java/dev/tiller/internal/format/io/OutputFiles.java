package dev.tiller.internal.format.io;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Writes a file whole or not at all. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Produces the text of a file. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Writer out) throws IOException;
  }

  @FunctionalInterface
  private interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  /**
   * Writes UTF-8 text beside the target and renames it into place, so that a failure leaves an
   * earlier file as it was. A symbolic link is followed, and a device or pipe is written directly.
   */
  public static void write(Path file, Content content) throws IOException {
    replace(
        file,
        stream -> {
          var out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
          content.writeTo(out);
          out.flush();
        });
  }

  /** Writes bytes in the same way. */
  public static void write(Path file, byte[] content) throws IOException {
    replace(file, stream -> stream.write(content));
  }

  private static void replace(Path file, Bytes content) throws IOException {
    if (Files.isDirectory(file)) {
      throw new FileSystemException(file.toString(), null, "is a directory");
    }
    boolean exists = Files.exists(file);
    if (exists && !Files.isRegularFile(file)) {
      writeDirectly(file, content, StandardOpenOption.WRITE);
      return;
    }
    Path target = exists ? file.toRealPath() : file;
    String tag = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path draft = target.resolveSibling(".tiller-" + tag + ".tmp");
    try {
      writeDirectly(draft, content, StandardOpenOption.CREATE_NEW);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      var named = new FileSystemException(file.toString(), null, "cannot be written: " + reason(e));
      named.initCause(e);
      throw named;
    } finally {
      if (Files.exists(draft)) {
        Files.delete(draft);
      }
    }
  }

  private static void writeDirectly(Path file, Bytes content, OpenOption mode) throws IOException {
    try (OutputStream out = Files.newOutputStream(file, mode)) {
      content.writeTo(out);
    }
  }

  private static @Nullable String reason(IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return "no such directory";
    }
    if (cause instanceof AccessDeniedException) {
      return "permission denied";
    }
    return cause instanceof FileSystemException e ? e.getReason() : cause.getMessage();
  }
}
