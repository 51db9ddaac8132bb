package dev.tiller.cli;

import dev.tiller.internal.format.io.BadInputException;
import dev.tiller.internal.format.io.InputFiles;

/** The Jazzer target of {@code tests/fuzz Options}: any bytes give settings or a refusal. */
public final class OptionsFuzzer {
  private OptionsFuzzer() {}

  /** Reads one input as an option file. */
  public static void fuzzerTestOneInput(byte[] input) {
    var settings = new Settings();
    try {
      settings.readLines(InputFiles.withoutByteOrderMark(input));
    } catch (BadInputException refusal) {
      return;
    }
    settings.options();
  }
}
