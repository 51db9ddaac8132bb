package dev.tiller.cli;

import java.io.PrintStream;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Prints a question mark for each control character. Names come from files that others wrote, and a
 * terminal would obey the escape sequences in them. The other ways to print text lead to these two.
 */
final class PrintableStream extends PrintStream {
  private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}&&[^\n\r\t]]");

  private final PrintStream target;

  PrintableStream(PrintStream target) {
    super(target, true);
    this.target = target;
  }

  static String clean(String text) {
    return CONTROL.matcher(text).replaceAll("?");
  }

  @Override
  public void print(@Nullable String text) {
    target.print(clean(String.valueOf(text)));
  }

  @Override
  public void print(@Nullable Object value) {
    print(String.valueOf(value));
  }
}
