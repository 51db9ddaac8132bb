package dev.tiller.internal.format.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilesTest {
  @TempDir Path folder;

  @Test
  void aFailedWriteLeavesTheEarlierFileAndNothingElse() throws IOException {
    Path file = Files.writeString(folder.resolve("a.sol"), "earlier");
    OutputFiles.Content failing =
        out -> {
          out.write("x".repeat(100_000));
          throw new IOException("No space left on device");
        };
    assertThatIOException()
        .isThrownBy(() -> OutputFiles.write(file, failing))
        .withMessage(file + ": cannot be written: No space left on device");
    assertThat(file).hasContent("earlier");
    assertThat(folder.toFile().list()).containsExactly("a.sol");
  }

  @Test
  void writesThroughASymbolicLink() throws IOException {
    Path real = Files.writeString(folder.resolve("real"), "earlier");
    Path link = Files.createSymbolicLink(folder.resolve("link"), real);
    OutputFiles.write(link, out -> out.write("later"));
    assertThat(link).isSymbolicLink();
    assertThat(real).hasContent("later");
  }

  @Test
  void namesTheTargetWhenItsFolderIsMissing() {
    assertThatIOException()
        .isThrownBy(() -> OutputFiles.write(folder.resolve("no/a.sol"), out -> {}))
        .withMessageEndingWith("a.sol: cannot be written: no such directory");
  }

  @Test
  void refusesAHugeFileUnread() throws IOException {
    Path file = folder.resolve("huge.nl");
    try (var channel =
        Files.newByteChannel(
            file,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE,
            StandardOpenOption.SPARSE)) {
      channel.position(InputLimits.FILE_BYTES).write(ByteBuffer.allocate(1));
    }
    assertThatExceptionOfType(BadInputException.class)
        .isThrownBy(() -> InputFiles.read(file))
        .withMessageContaining("exceeds the limit");
  }
}
