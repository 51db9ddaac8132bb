package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cards of a file, comments aside. Each part runs up to and including its ENDATA card.
 *
 * @param data the part after NAME
 * @param elements the part after ELEMENTS; empty if there is none
 * @param groups the part after the second GROUPS; empty if there is none
 */
record Deck(List<Card> data, List<Card> elements, List<Card> groups) {
  static Deck read(byte[] bytes, Budget budget) {
    var lines = new Lines(bytes, budget);
    Card first = lines.next();
    if (first == null || !first.is("NAME")) {
      throw BadInputException.malformed(lines.number, "a SIF file begins with a NAME card");
    }
    List<Card> data = part(lines, first);
    List<Card> elements = List.of();
    List<Card> groups = List.of();
    // What lies outside the parts is the Fortran source of external functions, or prose.
    for (Card card = lines.next(); card != null; card = lines.next()) {
      if (card.is("ELEMENTS") && elements.isEmpty()) {
        elements = part(lines, card);
      } else if (card.is("GROUPS") && groups.isEmpty()) {
        groups = part(lines, card);
      } else if (card.is("ELEMENTS") || card.is("GROUPS") || card.is("NAME")) {
        throw card.error("this part of the file appears for the second time");
      }
    }
    return new Deck(data, elements, groups);
  }

  private static List<Card> part(Lines lines, Card opening) {
    List<Card> cards = new ArrayList<>();
    for (Card card = lines.next(); card != null; card = lines.next()) {
      requirePrintable(card);
      if (card.is("FREE FORMAT")) {
        throw card.unsupported("free format is not supported; write the cards in fixed columns");
      }
      if (!card.is("FIXED FORMAT")) {
        cards.add(card);
      }
      if (card.is("ENDATA")) {
        return cards;
      }
    }
    throw BadInputException.malformed(
        lines.number, "the file ends before the ENDATA of the part from line " + opening.line());
  }

  private static void requirePrintable(Card card) {
    for (int i = 0; i < card.text().length(); i++) {
      char c = card.text().charAt(i);
      if (c < ' ' || c > '~') {
        String what = c == '\t' ? "a tab" : "a character that is not printable ASCII";
        throw card.error("column " + (i + 1) + " holds " + what + "; cards are padded with blanks");
      }
    }
  }

  /** Cuts text into cards. These are ASCII, so comments may be in any code page. */
  private static final class Lines {
    private static final int THIRD_FIELD = 14;

    private final byte[] bytes;
    private final Budget budget;
    private int position;
    private int number;

    Lines(byte[] bytes, Budget budget) {
      this.bytes = bytes;
      this.budget = budget;
    }

    @Nullable Card next() {
      while (position < bytes.length) {
        String text = readLine();
        int comment = commentStart(text);
        String content = text.substring(0, comment).stripTrailing();
        if (!content.isEmpty()) {
          var card = new Card(number, content, text.startsWith("$-PARAMETER", comment));
          budget.store(card, Budget.CARD_BYTES + content.length());
          return card;
        }
      }
      return null;
    }

    /** A dollar sign opens a comment, unless it is within a name. */
    private static int commentStart(String text) {
      if (text.startsWith("*") || text.startsWith("%")) {
        return 0;
      }
      for (int i = text.indexOf('$'); i >= 0; i = text.indexOf('$', i + 1)) {
        if (i == 0 || i == THIRD_FIELD || text.charAt(i - 1) == ' ') {
          return i;
        }
      }
      return text.length();
    }

    private String readLine() {
      number++;
      int start = position;
      int end = start;
      while (end < bytes.length && bytes[end] != '\n' && bytes[end] != '\r') {
        if (++end - start > Budget.LINE_LENGTH) {
          throw BadInputException.malformed(
              number, "the line is longer than " + Budget.LINE_LENGTH + " characters");
        }
      }
      boolean pair = end + 1 < bytes.length && bytes[end] == '\r' && bytes[end + 1] == '\n';
      position = end + (pair ? 2 : 1);
      return new String(bytes, start, end - start, StandardCharsets.ISO_8859_1);
    }
  }
}
