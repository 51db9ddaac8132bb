package dev.tiller.cli;

import dev.tiller.bench.problems.OptimalPowerFlow;
import dev.tiller.bench.source.Matpower;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.model.Model;
import java.io.IOException;
import java.nio.file.Path;

/** Reads a MATPOWER case. It stands apart so that other formats need no benchmark module. */
final class MatpowerLoader {
  private MatpowerLoader() {}

  static Model load(Path file, Terminal terminal) throws IOException {
    return OptimalPowerFlow.model(
        Matpower.parse(InputFiles.read(file), warning -> terminal.warn(file + ": " + warning)));
  }
}
