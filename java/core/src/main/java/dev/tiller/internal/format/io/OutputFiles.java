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
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.EnumSet;
import java.util.Set;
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
   * earlier file as it was. The new file keeps its mode. A symbolic link is followed, and a device
   * or pipe is written directly.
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
    try {
      if (!Files.exists(file)) {
        writeAndRename(file, null, content);
      } else if (Files.isRegularFile(file)) {
        var view = Files.getFileAttributeView(file, PosixFileAttributeView.class);
        writeAndRename(
            file.toRealPath(), view == null ? null : view.readAttributes().permissions(), content);
      } else {
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.WRITE)) {
          content.writeTo(out);
        }
      }
    } catch (IOException e) {
      var named = new FileSystemException(file.toString(), null, "cannot be written: " + reason(e));
      named.initCause(e);
      throw named;
    }
  }

  private static void writeAndRename(
      Path target, @Nullable Set<PosixFilePermission> mode, Bytes content) throws IOException {
    String tag = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path draft = target.resolveSibling(".tiller-" + tag + ".tmp");
    try {
      if (mode == null) {
        Files.createFile(draft);
      } else { // the draft of a private file is private from the start
        var writable = EnumSet.of(PosixFilePermission.OWNER_WRITE);
        writable.addAll(mode);
        Files.createFile(draft, PosixFilePermissions.asFileAttribute(writable));
      }
      // Unlike a channel, this stream works on an interrupted thread.
      try (OutputStream out = Files.newOutputStream(draft, StandardOpenOption.WRITE)) {
        content.writeTo(out);
      }
      if (mode != null && !mode.equals(Files.getPosixFilePermissions(draft))) {
        Files.setPosixFilePermissions(draft, mode);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      if (Files.exists(draft)) {
        Files.delete(draft);
      }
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
