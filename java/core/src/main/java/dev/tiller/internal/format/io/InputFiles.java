package dev.tiller.internal.format.io;

import static dev.tiller.internal.format.io.BadInputException.NO_LINE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;

/** Reads a file whole, within the size limit and whatever byte-order mark an editor gave it. */
public final class InputFiles {
  private InputFiles() {}

  /**
   * Returns a file's content as {@link #withoutByteOrderMark} leaves it.
   *
   * @throws BadInputException if the file is too large
   */
  public static byte[] read(Path file) throws IOException {
    var attributes = Files.readAttributes(file, BasicFileAttributes.class);
    if (attributes.isDirectory()) {
      throw new FileSystemException(file.toString(), null, "is a directory");
    }
    if (attributes.size() > InputLimits.FILE_BYTES) {
      throw tooLarge();
    }
    if (attributes.isRegularFile()) {
      return withoutByteOrderMark(Files.readAllBytes(file));
    }
    try (InputStream pipe = Files.newInputStream(file)) {
      byte[] bytes = pipe.readNBytes(InputLimits.FILE_BYTES);
      if (pipe.read() >= 0) {
        throw tooLarge();
      }
      return withoutByteOrderMark(bytes);
    }
  }

  /** Drops a UTF-8 byte-order mark, and recodes text that has a UTF-16 mark as UTF-8. */
  public static byte[] withoutByteOrderMark(byte[] bytes) {
    if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
      return Arrays.copyOfRange(bytes, 3, bytes.length);
    }
    if (startsWith(bytes, 0xFF, 0xFE) || startsWith(bytes, 0xFE, 0xFF)) {
      return new String(bytes, StandardCharsets.UTF_16).getBytes(StandardCharsets.UTF_8);
    }
    return bytes;
  }

  private static boolean startsWith(byte[] bytes, int... mark) {
    for (int i = 0; i < mark.length; i++) {
      if (i == bytes.length || bytes[i] != (byte) mark[i]) {
        return false;
      }
    }
    return true;
  }

  private static BadInputException tooLarge() {
    return BadInputException.malformed(
        NO_LINE, "the file exceeds the limit of " + InputLimits.FILE_BYTES + " bytes");
  }
}
