package dev.tiller.internal.model.difference;

import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The columns of a pattern in groups that share no row, so that one difference measures a whole
 * group (Curtis, Powell and Reid 1974). The groups come from a greedy colouring.
 */
final class ColumnGroups {
  /**
   * Columns to be moved together, and the entries that they reveal.
   *
   * @param rows the row of each entry
   * @param owners the position in {@code columns} of each entry's column
   * @param entries the place of each entry among the pattern's values
   */
  @SuppressWarnings("ArrayRecordComponent") // work space, never compared
  record Group(int[] columns, int[] rows, int[] owners, int[] entries) {
    /** Returns the column of an entry. */
    int column(int entry) {
      return columns[owners[entry]];
    }

    /** Returns the columns of a dense matrix, whose entries are placed column by column. */
    static Group[] dense(int rowCount, int columnCount) {
      var groups = new Group[columnCount];
      Arrays.setAll(groups, j -> column(j, rowCount, j * rowCount));
      return groups;
    }

    /** Returns one column with every row, whose entries are placed from {@code first} on. */
    static Group column(int column, int rowCount, int first) {
      return new Group(
          new int[] {column},
          IntStream.range(0, rowCount).toArray(),
          new int[rowCount],
          IntStream.range(first, first + rowCount).toArray());
    }
  }

  private ColumnGroups() {}

  /** Groups a pattern's columns. Of the entries at one position, only the first is listed. */
  static Group[] of(SparsePattern pattern, int rowCount, int columnCount) {
    int[][] byColumn = buckets(pattern.size(), columnCount, pattern::column);
    int[] colour = colour(pattern, buckets(pattern.size(), rowCount, pattern::row), byColumn);
    int colours = Arrays.stream(colour).max().orElse(-1) + 1;
    int[][] members = buckets(columnCount, colours, j -> colour[j]);
    int[] listedIn = new int[rowCount];
    Arrays.fill(listedIn, -1);
    var groups = new Group[colours];
    for (int g = 0; g < colours; g++) {
      IntStream.Builder entries = IntStream.builder();
      IntStream.Builder owners = IntStream.builder();
      for (int owner = 0; owner < members[g].length; owner++) {
        for (int entry : byColumn[members[g][owner]]) {
          if (listedIn[pattern.row(entry)] != g) {
            listedIn[pattern.row(entry)] = g;
            entries.add(entry);
            owners.add(owner);
          }
        }
      }
      int[] listed = entries.build().toArray();
      int[] rows = Arrays.stream(listed).map(pattern::row).toArray();
      groups[g] = new Group(members[g], rows, owners.build().toArray(), listed);
    }
    return groups;
  }

  /** Gives each column the least colour that none of its rows has yet; -1 if it is empty. */
  private static int[] colour(SparsePattern pattern, int[][] byRow, int[][] byColumn) {
    int[] colour = new int[byColumn.length];
    int[] forbiddenFor = new int[byColumn.length];
    Arrays.fill(colour, -1);
    Arrays.fill(forbiddenFor, -1);
    for (int j = 0; j < colour.length; j++) {
      for (int entry : byColumn[j]) {
        for (int neighbour : byRow[pattern.row(entry)]) {
          int taken = colour[pattern.column(neighbour)];
          if (taken >= 0) {
            forbiddenFor[taken] = j;
          }
        }
      }
      if (byColumn[j].length > 0) {
        do {
          colour[j]++;
        } while (forbiddenFor[colour[j]] == j);
      }
    }
    return colour;
  }

  /** Sorts the numbers below {@code size} by a key, leaving out those whose key is negative. */
  static int[][] buckets(int size, int keys, IntUnaryOperator key) {
    int[] counts = new int[keys];
    for (int k = 0; k < size; k++) {
      if (key.applyAsInt(k) >= 0) {
        counts[key.applyAsInt(k)]++;
      }
    }
    int[][] buckets = new int[keys][];
    Arrays.setAll(buckets, b -> new int[counts[b]]);
    for (int k = size - 1; k >= 0; k--) {
      int b = key.applyAsInt(k);
      if (b >= 0) {
        buckets[b][--counts[b]] = k;
      }
    }
    return buckets;
  }
}
