package dev.tiller.internal.support.loading;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Where the library may be unpacked. */
@DisabledOnOs(OS.WINDOWS)
class PrivateFolderTest {
  @TempDir private Path parent;

  @Test
  void belongsToItsOwnerAloneAndLeavesNothingBehind() throws IOException {
    Files.setAttribute(parent, "unix:mode", 01777);
    try (var folder = PrivateFolder.createIn(parent)) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.path())))
          .isEqualTo("rwx------");
      Files.writeString(folder.path().resolve("library"), "code");
    }
    assertThat(parent).isEmptyDirectory();
  }

  @Test
  void isRefusedUnderADirectoryWhereAnyoneMayRename() throws IOException {
    Path inner = Files.createDirectory(parent.resolve("inner"));
    Files.setAttribute(parent, "unix:mode", 0777);
    assertThatIOException()
        .isThrownBy(() -> PrivateFolder.createIn(inner))
        .withMessageContaining("sticky");
    assertThat(inner).isEmptyDirectory();
  }

  @Test
  void goesElsewhereIfTheDirectoryIsSharedButNotIfItIsMissing() throws IOException {
    Path shared = Files.createDirectory(parent.resolve("shared"));
    Files.setAttribute(shared, "unix:mode", 0777);
    try (var folder = PrivateFolder.createIn(shared, parent.toString())) {
      assertThat(folder.path()).hasParent(parent.toRealPath());
    }
    assertThatIOException()
        .isThrownBy(() -> PrivateFolder.createIn(parent.resolve("absent"), parent.toString()));
  }

  @Test
  void isRefusedUnderAnotherUsersDirectory() throws IOException {
    assumeTrue(Files.getAttribute(parent, "unix:uid").equals(0), "only root gives files away");
    Files.setAttribute(parent, "unix:uid", 12345);
    assertThatIOException()
        .isThrownBy(() -> PrivateFolder.createIn(parent))
        .withMessageContaining("another user");
  }
}
