package dev.tiller.fuzz;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.nl.Names;
import dev.tiller.internal.format.nl.NlFile;
import dev.tiller.internal.format.nl.NlLayout;
import java.util.List;

/** The Jazzer target of {@code tests/fuzz Nl}: any bytes give a model or a refusal. */
public final class NlFuzzer {
  private NlFuzzer() {}

  /** Reads one input as a .nl file, and as its own .col and .row files. */
  public static void fuzzerTestOneInput(byte[] input) {
    byte[] content = InputFiles.withoutByteOrderMark(input);
    List<String> lines = Names.parse(content);
    var names = new Names(lines.subList(0, Math.min(3, lines.size())), lines);
    NlFile file;
    try {
      file = NlFile.parse(content, names, NlFile.FIRST_OBJECTIVE);
    } catch (BadInputException refusal) {
      return;
    }
    // What was accepted must be usable.
    double[] x = new NlLayout(file.model()).arrangeVariables(file.warmStart().x());
    file.model().toProblem().gradient(x, new double[x.length]);
  }
}
