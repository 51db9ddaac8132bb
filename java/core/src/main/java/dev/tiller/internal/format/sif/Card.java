package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.BadInputException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One line of a SIF file, cut into its fixed columns (section 3.1).
 *
 * @param line the line number, counted from 1
 * @param text the line without its comment and trailing blanks; never empty
 * @param settable whether the comment marks a parameter that the user may set
 */
record Card(int line, String text, boolean settable) {
  /**
   * The first column of fields 1 to 6, counted from 0, and the column after their last. Field 2
   * takes in the unused column before it, where some names in CUTEst begin.
   */
  private static final int[] START = {0, 1, 3, 14, 24, 39, 49};

  private static final int[] END = {0, 3, 14, 24, 36, 49, 61};

  /** Fortran's input form of a number, in which a signed exponent needs no letter. */
  private static final Pattern NUMBER =
      Pattern.compile("([+-]?(?:\\d+\\.?\\d*|\\.\\d+))(?:[ED]([+-]?\\d+)|([+-]\\d+))?");

  private static final Pattern FRACTION = Pattern.compile("[+-]? *\\d*\\.\\d*");

  /** Whether this card starts in column 1, and so opens a section. */
  boolean isIndicator() {
    return text.charAt(0) != ' ';
  }

  /** Whether this is the given indicator card, possibly followed by a name. */
  boolean is(String keyword) {
    return text.equals(keyword) || text.startsWith(keyword + " ");
  }

  String code() {
    return field(1);
  }

  String field(int field) {
    return columns(START[field], END[field]).strip();
  }

  boolean has(int field) {
    return !field(field).isEmpty();
  }

  /** Returns a field that must hold a name. */
  String name(int field) {
    if (!has(field)) {
      throw error("a name is missing in " + describe(field));
    }
    return field(field);
  }

  /** Returns a name of the Fortran parts, where case does not matter. */
  String fortranName(int field) {
    return name(field).toUpperCase(Locale.ROOT);
  }

  /** Returns field 7, the Fortran expression. */
  String expression() {
    return columns(START[4], text.length());
  }

  /** Returns field 4 or 6. Blanks within a number mean nothing, as in Fortran. */
  double number(int field, double ifBlank) {
    String digits = field(field);
    requireFit(field);
    if (digits.isEmpty()) {
      return ifBlank;
    }
    Matcher number = NUMBER.matcher(digits.replace(" ", "").toUpperCase(Locale.ROOT));
    if (!number.matches()) {
      throw error("'" + digits + "' in " + describe(field) + " is not a number");
    }
    String exponent = number.group(2) != null ? number.group(2) : number.group(3);
    double value = Double.parseDouble(number.group(1) + (exponent == null ? "" : "E" + exponent));
    if (Double.isInfinite(value)) {
      throw error("'" + digits + "' in " + describe(field) + " is too large");
    }
    return value;
  }

  /** Surplus decimals are dropped, as the format demands; losing anything else is an error. */
  private void requireFit(int field) {
    int end = field == 4 ? START[5] : (text + " ").indexOf(' ', Math.min(END[6], text.length()));
    String whole = columns(START[field], end).strip();
    boolean spills = !whole.equals(field(field));
    if (spills && !(field(field).contains(".") && FRACTION.matcher(whole).matches())) {
      throw error("'" + whole + "' does not fit in " + describe(field));
    }
  }

  BadInputException error(String message) {
    return BadInputException.malformed(line, message);
  }

  BadInputException unsupported(String message) {
    return BadInputException.unsupported(line, message);
  }

  BadInputException unknownCode(String section) {
    return error(
        (code().isEmpty() ? "a blank code" : "the code '" + code() + "'")
            + " in columns 2-3 has no meaning in "
            + section);
  }

  private String columns(int start, int end) {
    return text.substring(Math.min(start, text.length()), Math.min(end, text.length()));
  }

  private static String describe(int field) {
    return "field "
        + field
        + " (columns "
        + (field == 2 ? 5 : START[field] + 1)
        + "-"
        + END[field]
        + ")";
  }
}
