package dev.tiller.bench.source;

import dev.tiller.bench.problems.OptimalPowerFlow;
import dev.tiller.bench.problems.PowerNetwork;
import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;

/** The Jazzer target of {@code tests/fuzz Matpower}: any bytes give a model or a refusal. */
public final class MatpowerFuzzer {
  private MatpowerFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) {
    PowerNetwork network;
    try {
      network = Matpower.parse(InputFiles.withoutByteOrderMark(input));
    } catch (BadInputException refusal) {
      return;
    }
    OptimalPowerFlow.model(network).toProblem();
  }
}
