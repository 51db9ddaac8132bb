package dev.tiller.internal.structure;

import static dev.tiller.internal.structure.Matching.NONE;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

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

  private final Part[] rows;
  private final Part[] columns;

  /** Partitions the pattern of a maximum matching. */
  public Partition(Matching matching) {
    RowPattern pattern = matching.pattern;
    rows = new Part[pattern.rowCount];
    columns = new Part[pattern.columnCount];
    Arrays.fill(rows, Part.SQUARE);
    Arrays.fill(columns, Part.SQUARE);
    int[] rowOf = new int[columns.length];
    int[] columnOf = new int[rows.length];
    Arrays.setAll(rowOf, matching::rowOf);
    Arrays.setAll(columnOf, matching::columnOf);
    spread(Part.OVERDETERMINED, pattern.start, pattern.column, columnOf, rowOf, rows, columns);
    var byColumn = Columns.of(pattern);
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
}
