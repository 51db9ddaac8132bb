package dev.tiller.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.format.Nl;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiagnoseCommandTest {
  /** Writes twelve variables, each of which two equations determine; only one pair disagrees. */
  private static Path write(Path folder) throws IOException {
    var model = new Model();
    Variable[] x = model.variables("x", 12);
    model.require("given", 12, i -> x[i].equalTo(1));
    model.require("again", 12, i -> x[i].equalTo(i == 11 ? 2 : 1));
    Path file = folder.resolve("twice.nl");
    Nl.write(model, file);
    return file;
  }

  @Test
  void theTextIsShortAndTheJsonWhole(@TempDir Path folder) throws IOException {
    Path file = write(folder);
    Call text = Call.of("diagnose", file);
    assertThat(text.code()).isZero();
    assertThat(text.out())
        .contains(
            "overdetermined: 2 equations (given[0], again[0]) for only 1 variable (x[0]): 1 too many",
            "overdetermined: 2 more; see --json")
        .doesNotContain("x[11]", "conflict");
    assertThat(Call.of("diagnose", file, "--json").out())
        .hasLineCount(1)
        .contains("\"constraints\": [\"given[11]\", \"again[11]\"], \"variables\": [\"x[11]\"]");
  }

  @Test
  void aConflictIsReducedOnRequest(@TempDir Path folder) throws IOException {
    assertThat(Call.of("diagnose", write(folder), "--conflict").out())
        .contains("irreducible_conflict: no point satisfies 2 constraints (given[11], again[11])");
  }

  @Test
  void aMissingFileOrOperandHasItsExitCode(@TempDir Path folder) {
    assertThat(Call.of("diagnose", folder.resolve("none.nl")).code()).isEqualTo(3);
    assertThat(Call.of("diagnose").code()).isEqualTo(2);
  }
}
