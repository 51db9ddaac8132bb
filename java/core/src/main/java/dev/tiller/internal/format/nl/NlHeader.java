package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.internal.format.io.InputLimits;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * The ten lines of text that open a .nl file.
 *
 * @param format {@code g} for text; {@code b}, {@code z} or {@code h} for the binary forms
 * @param options the values of line 1, which a .sol file echoes
 * @param boundTolerance the real that ends line 1 when {@link #hasBoundTolerance}
 * @param firstInteger the index of the first integer variable, if there is one
 */
public record NlHeader(
    char format,
    List<Integer> options,
    double boundTolerance,
    ByteOrder byteOrder,
    int variables,
    int constraints,
    int objectives,
    int logicalConstraints,
    int functions,
    int integers,
    int firstInteger,
    int jacobianEntries,
    int gradientEntries,
    int definedVariables) {

  private static final int MOST_OPTIONS = 9;

  /** Reads the header alone, which is enough to answer a refused model with a .sol file. */
  public static NlHeader parse(byte[] bytes) {
    return read(new TextTokens(InputFiles.withoutByteOrderMark(bytes)));
  }

  /** Returns the header against which a model that came from no .nl file is answered. */
  public static NlHeader ofSize(int variables, int constraints) {
    return new NlHeader(
        'g', List.of(), 0, ByteOrder.LITTLE_ENDIAN, variables, constraints, 1, 0, 0, 0, 0, 0, 0, 0);
  }

  static NlHeader read(TextTokens in) {
    char format = readFormat(in);
    List<Integer> options = readOptions(in);
    double boundTolerance = hasBoundTolerance(options) && in.hasItem() ? in.anyReal() : 0;
    in.skipLine();
    int[] sizes = readLine(in, 3, 6, InputLimits.DIMENSION);
    readLine(in, 2, 6, InputLimits.DIMENSION); // nonlinear and complementarity constraints
    readLine(in, 2, 2, InputLimits.DIMENSION); // network constraints
    int[] nonlinear = readLine(in, 2, 3, InputLimits.DIMENSION);
    int[] functions = readLine(in, 2, 4, Integer.MAX_VALUE);
    int[] discrete = readLine(in, 2, 5, InputLimits.DIMENSION);
    int[] entries = readLine(in, 2, 2, Integer.MAX_VALUE);
    readLine(in, 2, 2, Integer.MAX_VALUE); // longest names
    int[] defined = readLine(in, 5, 5, InputLimits.DIMENSION);
    return new NlHeader(
        format,
        options,
        boundTolerance,
        functions[2] == 2 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
        sizes[0],
        sizes[1],
        sizes[2],
        sizes[5],
        functions[1],
        sum(discrete),
        firstInteger(sizes[0], nonlinear, discrete),
        entries[0],
        entries[1],
        sum(defined));
  }

  boolean hasBoundTolerance() {
    return hasBoundTolerance(options);
  }

  private static boolean hasBoundTolerance(List<Integer> options) {
    return options.size() > 1 && options.get(1) == 3;
  }

  /** Returns a lower bound on the bytes of a body that holds all that is declared here. */
  long leastBodySize() {
    long rows = (long) constraints + objectives + definedVariables;
    return variables + 2 * (rows + jacobianEntries + gradientEntries);
  }

  private static char readFormat(TextTokens in) {
    int letter = in.letter();
    if (letter == Tokens.END) {
      throw in.malformed("the file is empty");
    }
    char format = Character.toLowerCase((char) letter);
    if ("gbzh".indexOf(format) < 0) {
      throw in.malformed(
          "this is not a .nl file: it starts with " + Tokens.show(letter) + ", not 'g' or 'b'");
    }
    return format;
  }

  private static List<Integer> readOptions(TextTokens in) {
    int count = in.hasItem() ? in.integer() : 0;
    if (count < 0 || count > MOST_OPTIONS) {
      throw in.malformed("the header has " + count + " options; the most is " + MOST_OPTIONS);
    }
    var options = new ArrayList<Integer>();
    while (options.size() < count) {
      options.add(in.hasItem() ? in.integer() : 0);
    }
    return List.copyOf(options);
  }

  private static int[] readLine(TextTokens in, int required, int most, int limit) {
    int[] counts = new int[most];
    for (int k = 0; k < most && (k < required || in.hasItem()); k++) {
      counts[k] = in.integer();
      if (counts[k] < 0) {
        throw in.malformed("the header has a negative count: " + counts[k]);
      }
      if (counts[k] > limit) {
        throw in.malformed("the count " + counts[k] + " exceeds the limit of " + limit);
      }
    }
    in.skipLine();
    return counts;
  }

  /** Integers close each block of variables: nonlinear in both, constraints, objectives; linear. */
  private static int firstInteger(int variables, int[] nonlinear, int[] discrete) {
    int[] blockEnds = {nonlinear[2], nonlinear[0], nonlinear[1], variables};
    int[] integers = {discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]};
    for (int block = 0; block < blockEnds.length; block++) {
      if (integers[block] > 0) {
        return Math.max(0, blockEnds[block] - integers[block]);
      }
    }
    return variables;
  }

  private static int sum(int[] counts) {
    int sum = 0;
    for (int count : counts) {
      sum += count;
    }
    return sum;
  }
}
