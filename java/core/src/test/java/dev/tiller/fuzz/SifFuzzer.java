package dev.tiller.fuzz;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.sif.Budget;
import dev.tiller.internal.format.sif.SifDecoder;
import java.util.Map;

/** The Jazzer target of {@code tests/fuzz Sif}: any bytes give a model or a refusal. */
public final class SifFuzzer {
  /** Lower than the standard limit, so that a long but lawful loop does not pass for a hang. */
  private static final long STEPS = 200_000;

  private SifFuzzer() {}

  /** Decodes one input, with the standard share of the heap. */
  public static void fuzzerTestOneInput(byte[] input) {
    try {
      SifDecoder.decode(
          InputFiles.withoutByteOrderMark(input), Map.of(), new Budget(STEPS), (cause, line) -> {});
    } catch (BadInputException refusal) {
      if (refusal.line() == BadInputException.NO_LINE && input.length > 3) {
        throw new AssertionError("a refusal names no line", refusal);
      }
    }
  }
}
