package dev.tiller.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/** A name and its value, as a flag, an environment variable or an option file gives them. */
record Assignment(String name, String value) {
  private static final String SIGN = "=";

  /** One word of option text. An equals sign outside quotes is a word of its own. */
  private record Word(String text, boolean isSign) {}

  /** Reads the {@code NAME=VALUE} of a flag. */
  static Assignment ofFlag(String flag, String text) {
    String[] parts = text.split(SIGN, 2);
    if (parts.length < 2 || parts[0].isBlank()) {
      throw new UsageException(flag + " takes NAME=VALUE, not '" + text + "'");
    }
    return new Assignment(parts[0].strip(), parts[1].strip());
  }

  /**
   * Reads AMPL's option syntax: {@code k=v}, {@code k = v} or {@code k v}. A value may stand in
   * single or double quotes, within which a doubled quote stands for one. A {@code #} that starts a
   * word starts a comment.
   */
  static List<Assignment> parse(String text) {
    List<Word> words = split(text);
    var assignments = new ArrayList<Assignment>();
    int at = 0;
    while (at < words.size()) {
      Word name = words.get(at++);
      if (name.isSign()) {
        throw new UsageException("an option's name is missing before '='");
      }
      boolean signed = at < words.size() && words.get(at).isSign();
      at += signed ? 1 : 0;
      boolean startsNext = at + 1 < words.size() && words.get(at + 1).isSign();
      if (at == words.size() || words.get(at).isSign() || startsNext) {
        throw new UsageException("option " + name.text() + " has no value");
      }
      assignments.add(new Assignment(name.text(), words.get(at++).text()));
    }
    return assignments;
  }

  /** Returns the value with a Fortran exponent, as in 1d-8, respelled. Ipopt and SIF allow them. */
  String decimalValue() {
    return value.matches("[-+.0-9]+[dD][-+]?[0-9]+") ? value.replaceAll("[dD]", "e") : value;
  }

  /** Returns the value if it is a number of at least 0. */
  OptionalDouble unsignedNumber() {
    return decimalValue().matches("\\+?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)([eE][-+]?[0-9]+)?")
        ? OptionalDouble.of(Double.parseDouble(decimalValue()))
        : OptionalDouble.empty();
  }

  private static List<Word> split(String text) {
    var words = new ArrayList<Word>();
    int at = 0;
    while (at < text.length()) {
      char c = text.charAt(at);
      if (isBlank(c)) {
        at++;
      } else if (c == '#') {
        int end = text.indexOf('\n', at);
        at = end < 0 ? text.length() : end;
      } else if (c == '=') {
        words.add(new Word(SIGN, true));
        at++;
      } else if (c == '"' || c == '\'') {
        at = readQuoted(text, at, words);
      } else {
        int start = at;
        while (at < text.length() && !isBlank(text.charAt(at)) && text.charAt(at) != '=') {
          at++;
        }
        words.add(new Word(text.substring(start, at), false));
      }
    }
    return words;
  }

  private static int readQuoted(String text, int start, List<Word> words) {
    char quote = text.charAt(start);
    var value = new StringBuilder();
    for (int at = start + 1; at < text.length(); at++) {
      if (text.charAt(at) == quote && (++at == text.length() || text.charAt(at) != quote)) {
        words.add(new Word(value.toString(), false));
        return at;
      }
      value.append(text.charAt(at));
    }
    throw new UsageException("an option's value has no closing " + quote);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }
}
