package dev.tiller.internal.structure;

import static dev.tiller.internal.structure.Matching.NONE;

import dev.tiller.internal.form.RowPattern;
import java.util.Arrays;

/**
 * The block-triangular form of the matched rows: the smallest sets of rows that must be solved
 * together, each after all whose variables it uses. Unmatched columns count as constants. The
 * blocks are the strongly connected components of the rows (Tarjan 1972).
 */
public final class Blocks {
  private final Matching matching;
  private final RowPattern pattern;
  private final int[] blockOf;
  private final int[] rows;
  private final int[] start;
  private final int[] level;
  private int count;

  /** Finds the blocks of a matching, in linear time. */
  public Blocks(Matching matching) {
    this.matching = matching;
    pattern = matching.pattern;
    blockOf = new int[pattern.rowCount];
    Arrays.fill(blockOf, NONE);
    rows = new int[matching.size()];
    start = new int[rows.length + 1];
    level = new int[rows.length];
    search();
  }

  /** Returns the number of blocks. */
  public int count() {
    return count;
  }

  /** Returns a block's rows, in rising order. */
  public int[] rows(int block) {
    return Arrays.copyOfRange(rows, start[block], start[block + 1]);
  }

  /** Returns the block that determines a column, or {@link Matching#NONE}. */
  public int determining(int column) {
    int row = matching.rowOf(column);
    return row == NONE ? NONE : blockOf[row];
  }

  /** Returns the length of the longest chain of blocks that a block must wait for. */
  public int level(int block) {
    return level[block];
  }

  private void search() {
    int[] visit = new int[pattern.rowCount]; // numbered from 1
    int[] low = new int[pattern.rowCount];
    int[] next = pattern.start.clone();
    int[] path = new int[rows.length];
    int[] open = new int[rows.length];
    int visits = 0;
    int opened = 0;
    for (int root = 0; root < pattern.rowCount; root++) {
      int top = -1;
      if (visit[root] == 0 && matching.columnOf(root) != NONE) {
        path[++top] = root;
      }
      while (top >= 0) {
        int i = path[top];
        if (visit[i] == 0) {
          visit[i] = ++visits;
          low[i] = visits;
          open[opened++] = i;
        }
        if (next[i] == pattern.start[i + 1]) {
          opened = low[i] == visit[i] ? close(i, open, opened) : opened;
          top--;
          continue;
        }
        int used = matching.rowOf(pattern.column[next[i]]);
        if (used != NONE && visit[used] == 0) {
          path[++top] = used; // the entry is read again on the way back
        } else {
          low[i] = used != NONE && blockOf[used] == NONE ? Math.min(low[i], low[used]) : low[i];
          next[i]++;
        }
      }
    }
  }

  /** Makes a block of the open rows down to its first, and returns how many stay open. */
  private int close(int first, int[] open, int opened) {
    int end = start[count];
    int left = opened;
    do {
      rows[end++] = open[--left];
      blockOf[open[left]] = count;
    } while (open[left] != first);
    Arrays.sort(rows, start[count], end);
    for (int k = start[count]; k < end; k++) {
      for (int p = pattern.start[rows[k]]; p < pattern.start[rows[k] + 1]; p++) {
        int other = determining(pattern.column[p]);
        if (other != NONE && other != count) {
          level[count] = Math.max(level[count], level[other] + 1);
        }
      }
    }
    start[++count] = end;
    return left;
  }
}
