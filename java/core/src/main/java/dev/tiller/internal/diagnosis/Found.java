package dev.tiller.internal.diagnosis;

import dev.tiller.solve.Finding;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** A finding. */
record Found(Kind kind, List<Integer> constraints, List<Integer> variables, String message)
    implements Finding {
  static final int[] NONE = {};

  /** A message names this many of each: about a line. */
  private static final int MOST_NAMES = 8;

  Found(Kind kind, int[] constraints, int[] variables, String message) {
    this(kind, boxed(constraints), boxed(variables), message);
  }

  private static List<Integer> boxed(int[] indices) {
    return Arrays.stream(indices).boxed().toList();
  }

  /** Returns a phrase such as "2 variables (x, y)". */
  static String list(int[] indices, String noun, IntFunction<String> names) {
    String shown =
        Arrays.stream(indices).limit(MOST_NAMES).mapToObj(names).collect(Collectors.joining(", "));
    return count(indices.length, noun)
        + (indices.length == 0
            ? ""
            : " (" + shown + (indices.length > MOST_NAMES ? ", ...)" : ")"));
  }

  static String count(int count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  @Override
  public String toString() {
    return message;
  }
}
