package dev.tiller.internal.structure;

import static dev.tiller.internal.structure.Matching.NONE;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.support.work.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The Dulmage-Mendelsohn partition of a system of equations. It is the same for every maximum
 * matching.
 */
public final class Partition {
  /** The three parts. */
  public enum Part {
    /** More variables than rows: any of these variables may be left without a row. */
    UNDERDETERMINED,
    /** As many of each. */
    SQUARE,
    /** More rows than variables: any of these rows may be left without a variable. */
    OVERDETERMINED
  }

  /** Rows and columns of one part that are connected within it, each in rising order. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Piece(int[] rows, int[] columns) {}

  private final RowPattern pattern;
  private final Columns byColumn;
  private final Part[] rows;
  private final Part[] columns;

  /** Partitions the pattern of a maximum matching. */
  public Partition(Matching matching) {
    pattern = matching.pattern;
    rows = new Part[pattern.rowCount];
    columns = new Part[pattern.columnCount];
    Arrays.fill(rows, Part.SQUARE);
    Arrays.fill(columns, Part.SQUARE);
    int[] rowOf = new int[columns.length];
    int[] columnOf = new int[rows.length];
    Arrays.setAll(rowOf, matching::rowOf);
    Arrays.setAll(columnOf, matching::columnOf);
    spread(Part.OVERDETERMINED, pattern.start, pattern.column, columnOf, rowOf, rows, columns);
    byColumn = Columns.of(pattern);
    spread(Part.UNDERDETERMINED, byColumn.start(), byColumn.row(), rowOf, columnOf, columns, rows);
  }

  /** Marks all that alternating paths reach from the unmatched vertices of the near side. */
  private static void spread(
      Part part, int[] start, int[] adjacent, int[] mate, int[] farMate, Part[] near, Part[] far) {
    int[] unmatched = Vectors.indices(near.length, k -> mate[k] == NONE);
    int[] queue = Arrays.copyOf(unmatched, near.length);
    int end = unmatched.length;
    for (int k = 0; k < end; k++) {
      int vertex = queue[k];
      near[vertex] = part;
      for (int p = start[vertex]; p < start[vertex + 1]; p++) {
        if (far[adjacent[p]] != part) {
          far[adjacent[p]] = part;
          queue[end++] = farMate[adjacent[p]];
        }
      }
    }
  }

  /** Returns the rows of a part, in rising order. */
  public int[] rows(Part part) {
    return Vectors.indices(rows.length, i -> rows[i] == part);
  }

  /** Returns the columns of a part, in rising order. */
  public int[] columns(Part part) {
    return Vectors.indices(columns.length, j -> columns[j] == part);
  }

  /** Splits a part into the pieces that have nothing to do with each other. */
  public List<Piece> pieces(Part part) {
    int m = rows.length; // a vertex is a row, or m plus a column
    var left = new BitSet();
    Arrays.stream(rows(part)).forEach(left::set);
    Arrays.stream(columns(part)).forEach(j -> left.set(m + j));
    int[] queue = new int[left.cardinality()];
    List<Piece> pieces = new ArrayList<>();
    for (int seed = left.nextSetBit(0); seed >= 0; seed = left.nextSetBit(seed)) {
      int end = collect(seed, left, queue);
      Arrays.sort(queue, 0, end);
      pieces.add(
          new Piece(
              Arrays.stream(queue, 0, end).filter(v -> v < m).toArray(),
              Arrays.stream(queue, 0, end).filter(v -> v >= m).map(v -> v - m).toArray()));
    }
    return pieces;
  }

  /** Moves the vertices connected to one from a set to a queue, and returns how many they are. */
  private int collect(int seed, BitSet left, int[] queue) {
    int m = rows.length;
    int end = 1;
    queue[0] = seed;
    left.clear(seed);
    for (int k = 0; k < end; k++) {
      boolean isRow = queue[k] < m;
      int[] start = isRow ? pattern.start : byColumn.start();
      int own = isRow ? queue[k] : queue[k] - m;
      for (int p = start[own]; p < start[own + 1]; p++) {
        int other = isRow ? m + pattern.column[p] : byColumn.row()[p];
        if (left.get(other)) {
          left.clear(other);
          queue[end++] = other;
        }
      }
    }
    return end;
  }
}
