package dev.tiller.internal.reformulation.scaling;

import dev.tiller.internal.form.Stage;
import dev.tiller.internal.support.store.IntList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.IntFunction;

/** Tells the user which variables and rows have extreme sizes. */
public final class Extremes {
  /** A size is extreme from this factor above or below 1. */
  private static final double LARGE = 1e6;

  private static final int SHOWN = 3;

  private Extremes() {}

  /** Returns a note that names the most extreme sizes of a stage, if it has any. */
  public static Optional<String> note(Stage stage, Sizes sizes) {
    double[] variables = sizes.typical().x();
    double[] rows = sizes.typical().constraints();
    IntList ofVariables = find(variables);
    IntList ofRows = find(rows);
    if (ofVariables.size() + ofRows.size() == 0) {
      return Optional.empty();
    }
    var note = new StringJoiner(", ", "extreme sizes, which may show a slip in units: ", "");
    add(note, variables, ofVariables, j -> "variable " + stage.variableName(j));
    add(note, rows, ofRows, i -> "constraint " + stage.rowName(i));
    return Optional.of(note.toString());
  }

  /** Returns the places of the extreme sizes, the most extreme first. */
  public static int[] among(double[] sizes) {
    return Arrays.stream(find(sizes).toArray())
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -distance(sizes[k])))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  private static IntList find(double[] sizes) {
    var extreme = new IntList(0);
    for (int k = 0; k < sizes.length; k++) {
      if (sizes[k] > LARGE || (sizes[k] > 0 && sizes[k] < 1 / LARGE)) {
        extreme.add(k);
      }
    }
    return extreme;
  }

  private static double distance(double size) {
    return Math.max(size, 1 / size);
  }

  private static void add(
      StringJoiner note, double[] sizes, IntList extreme, IntFunction<String> names) {
    int[] left = extreme.array();
    for (int shown = 0; shown < Math.min(SHOWN, extreme.size()); shown++) {
      int furthest = shown;
      for (int k = shown + 1; k < extreme.size(); k++) {
        furthest = distance(sizes[left[k]]) > distance(sizes[left[furthest]]) ? k : furthest;
      }
      int place = left[furthest];
      System.arraycopy(left, shown, left, shown + 1, furthest - shown);
      note.add(names.apply(place) + " (" + oneDigit(sizes[place]) + ")");
    }
    if (extreme.size() > SHOWN) {
      note.add((extreme.size() - SHOWN) + " more");
    }
  }

  /** Writes a size as {@code %.0e} does. A formatter would take longer than a small solve. */
  static String oneDigit(double size) {
    int exponent = (int) Math.floor(Math.log10(size / 0.95));
    long digit = Math.min(9, Math.round(size / Math.pow(10, exponent)));
    return digit
        + (exponent < 0 ? "e-" : "e+")
        + (Math.abs(exponent) < 10 ? "0" : "")
        + Math.abs(exponent);
  }
}
