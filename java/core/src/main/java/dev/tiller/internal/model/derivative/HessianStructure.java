package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.IntList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The pattern of the Lagrangian's Hessian, with no position twice, and the plan that fills it.
 *
 * <p>The elements give a symmetric matrix W over variables and intermediates, held by its lower
 * rows. Intermediates are eliminated from the last to the first. If intermediate k has the partial
 * derivatives d and the row w, then each earlier row i receives, in the columns up to i,
 *
 * <pre>  w[k] d[i] d  +  d[i] w  +  w[i] d.</pre>
 *
 * <p>Values lie in <em>slots</em>: each intermediate's w and d in ascending columns, then the
 * result. So each of the three terms is a multiple of a run of slots, and the plan needs only one
 * <em>link</em> for each slot of d and w, which names its runs and the next slot of the same
 * column. It is as long as d and w, not as long as their outer products.
 */
final class HessianStructure {
  static final int NONE = -1;

  // The fields of a link.
  static final int NEXT = 0;

  /** The entry of the rows that a slot of d copies. */
  static final int SOURCE = 1;

  /** The run of w for a slot of d, and of d for a slot of w. */
  static final int CROSS_START = 2;

  static final int CROSS_END = 3;

  /** Where d starts, just after w[k]; for a slot of d, and only if w[k] exists. */
  static final int OUTER_START = 4;

  static final int LINK_SIZE = 5;

  /** A fill is the first link of a row, and the start and end of that row's slots. */
  static final int FILL_SIZE = 3;

  /** For each group, block, entry of the Hessian, and element: its slot. */
  final int[][][][] targets;

  final IntList columns;
  final IntList links;
  final IntList fills = new IntList();
  final int resultStart;
  final CompressedRows pattern;

  /** The fills written out, on the slots and then the intermediates' partials. */
  final @Nullable Products products;

  private final Rows rows;

  HessianStructure(Rows rows, int order) {
    this.rows = rows;
    long total = 0;
    for (ElementGroup group : rows.groups) {
      total += group.count * group.hessianSize();
    }
    Room.requireForHessian(total / 2);
    targets = new int[rows.groups.size()][][][];
    int expectedLinks = rows.starts[rows.intermediateCount] + 2 * rows.intermediateCount;
    columns = new IntList((int) Math.min(total, 4L * rows.width()) + 2 * expectedLinks);
    links = new IntList((int) Math.min(1 << 28, (long) LINK_SIZE * expectedLinks));
    var builder = new Builder((int) total);
    for (int row = rows.width() - 1; row >= rows.base; row--) {
      builder.eliminate(row);
    }
    resultStart = columns.size();
    int[] start = new int[order + 1];
    for (int row = 0; row < order; row++) {
      builder.addRow(row);
      start[row + 1] = columns.size() - resultStart;
      Room.requireForHessian(start[row + 1]);
    }
    pattern =
        new CompressedRows(
            order, start, Arrays.copyOfRange(columns.array(), resultStart, columns.size()));
    builder.handOutTargets();
    products = resultStart > 0 && Products.mayHold(columns.size()) ? record() : null;
    if (resultStart == 0) {
      columns.release();
    }
  }

  private @Nullable Products record() {
    var steps = new Products(columns.size() + rows.starts[rows.intermediateCount]);
    int[] slotOf = new int[rows.width()];
    int[] link = links.array();
    for (int f = 0; f < fills.size() && !steps.isFull(); f += FILL_SIZE) {
      for (int slot = fills.get(f + 1); slot < fills.get(f + 2); slot++) {
        slotOf[columns.get(slot)] = slot;
      }
      for (int slot = fills.get(f);
          slot != NONE && !steps.isFull();
          slot = link[slot * LINK_SIZE + NEXT]) {
        int at = slot * LINK_SIZE;
        recordRun(place(slot), link[at + CROSS_START], link[at + CROSS_END], slotOf, steps);
        int outer = link[at + OUTER_START];
        if (outer != NONE) {
          int factor = steps.newPlace();
          steps.add(factor, outer - 1, place(slot));
          recordRun(factor, outer, slot + 1, slotOf, steps);
        }
      }
    }
    return steps.finish();
  }

  private void recordRun(int factor, int from, int to, int[] slotOf, Products steps) {
    for (int slot = from; slot < to; slot++) {
      steps.add(slotOf[columns.get(slot)], factor, place(slot));
    }
  }

  /** Returns where the products read a slot: one of d is read from the partial that it copies. */
  private int place(int slot) {
    int source = links.get(slot * LINK_SIZE + SOURCE);
    return source == NONE ? slot : columns.size() + source;
  }

  int slotCount() {
    return resultStart + pattern.column().length;
  }

  /** The work arrays, which are dropped once the plan stands. */
  private final class Builder {
    // The elements' entries, as a list for each row. Each holds its column, and later its slot.
    private final int[] firstEntry = noneFor(rows.width());
    private final int[] nextEntry;
    private final int[] entries;

    /** The last slot that each column had. */
    private final int[] slotOf = noneFor(rows.width());

    private final int[] firstLink = noneFor(rows.intermediateCount > 0 ? rows.width() : 0);
    private final int[] sourceOf = new int[firstLink.length];

    Builder(int entryCount) {
      nextEntry = new int[entryCount];
      entries = new int[entryCount];
      int entry = 0;
      for (ElementGroup group : rows.groups) {
        int[] pairs = group.hessianPairs();
        for (int block = 0; block < group.blockCount(); block++) {
          entry = listEntries(group, block, pairs, entry);
        }
      }
    }

    private int listEntries(ElementGroup group, int block, int[] pairs, int first) {
      int length = group.blockLength(block);
      int entry = first;
      for (int p = 0; p < pairs.length; p += 2) {
        int[] as = group.indices[block][1 + pairs[p]];
        int[] bs = group.indices[block][1 + pairs[p + 1]];
        for (int i = 0; i < length; i++, entry++) {
          int row = Math.max(as[i], bs[i]);
          entries[entry] = Math.min(as[i], bs[i]);
          nextEntry[entry] = firstEntry[row];
          firstEntry[row] = entry;
        }
      }
      return entry;
    }

    void handOutTargets() {
      int entry = 0;
      for (ElementGroup group : rows.groups) {
        int[][][] blocks = new int[group.blockCount()][(int) group.hessianSize()][];
        for (int block = 0; block < blocks.length; block++) {
          for (int k = 0; k < blocks[block].length; k++) {
            blocks[block][k] = Arrays.copyOfRange(entries, entry, entry + group.blockLength(block));
            entry += group.blockLength(block);
          }
        }
        targets[group.position] = blocks;
      }
    }

    /** Gives slots to a row's entries, from the elements and from later intermediates. */
    void addRow(int row) {
      int start = columns.size();
      int link = firstLink.length > 0 ? firstLink[row] : NONE;
      includeRuns(link, row, start);
      if (row >= rows.base) {
        for (int entry = firstEntry[row]; entry != NONE; entry = nextEntry[entry]) {
          include(entries[entry], start);
        }
        Arrays.sort(columns.array(), start, columns.size());
        for (int slot = start; slot < columns.size(); slot++) {
          slotOf[columns.get(slot)] = slot;
        }
      }
      for (int entry = firstEntry[row]; entry != NONE; entry = nextEntry[entry]) {
        entries[entry] = include(entries[entry], start);
      }
      if (link != NONE) {
        fills.add(link);
        fills.add(start);
        fills.add(columns.size());
      }
    }

    private void includeRuns(int first, int row, int start) {
      int[] link = links.array();
      // A row that is already dense can gain nothing more.
      for (int slot = first; slot != NONE && columns.size() - start <= row; ) {
        int at = slot * LINK_SIZE;
        includeRun(link[at + CROSS_START], link[at + CROSS_END], start);
        if (link[at + OUTER_START] != NONE) {
          includeRun(link[at + OUTER_START], slot + 1, start);
        }
        slot = link[at + NEXT];
      }
    }

    private void includeRun(int from, int to, int rowStart) {
      int[] column = columns.array();
      for (int slot = from; slot < to; slot++) {
        if (slotOf[column[slot]] < rowStart) {
          include(column[slot], rowStart);
        }
      }
    }

    private int include(int column, int rowStart) {
      if (slotOf[column] < rowStart) {
        slotOf[column] = columns.size();
        columns.add(column);
      }
      return slotOf[column];
    }

    void eliminate(int column) {
      int w = columns.size();
      addRow(column);
      int d = columns.size();
      Room.requireForHessian(d);
      if (d == w) {
        return;
      }
      boolean hasDiagonal = columns.get(d - 1) == column;
      int offDiagonalEnd = hasDiagonal ? d - 1 : d;
      addPartials(column - rows.base);
      int end = columns.size();
      Room.requireForHessian((long) (end - d) * Math.max(d - w, hasDiagonal ? end - d : 0) / 2);
      links.extend((long) LINK_SIZE * (end - w));
      for (int slot = w, upTo = d; slot < offDiagonalEnd; slot++) {
        upTo = skipThrough(columns.get(slot), upTo, end);
        link(slot, NONE, d, upTo, NONE);
      }
      if (hasDiagonal) {
        links.array()[(d - 1) * LINK_SIZE + SOURCE] = NONE;
      }
      for (int slot = d, upTo = w; slot < end; slot++) {
        upTo = skipThrough(columns.get(slot), upTo, offDiagonalEnd);
        link(slot, sourceOf[columns.get(slot)], w, upTo, hasDiagonal ? d : NONE);
      }
    }

    private void addPartials(int row) {
      int start = columns.size();
      for (int k = rows.starts[row]; k < rows.starts[row + 1]; k++) {
        columns.add(rows.columns.get(k));
        sourceOf[rows.columns.get(k)] = k;
      }
      Arrays.sort(columns.array(), start, columns.size());
    }

    /** Returns the first slot from {@code slot} on whose column is beyond the given one. */
    private int skipThrough(int column, int slot, int end) {
      int next = slot;
      while (next < end && columns.get(next) <= column) {
        next++;
      }
      return next;
    }

    private void link(int slot, int source, int crossStart, int crossEnd, int outerStart) {
      int[] link = links.array();
      int at = slot * LINK_SIZE;
      link[at + SOURCE] = source;
      link[at + CROSS_START] = crossStart;
      link[at + CROSS_END] = crossEnd;
      link[at + OUTER_START] = outerStart;
      if (crossStart < crossEnd || outerStart != NONE) {
        link[at + NEXT] = firstLink[columns.get(slot)];
        firstLink[columns.get(slot)] = slot;
      }
    }
  }

  private static int[] noneFor(int length) {
    int[] array = new int[length];
    Arrays.fill(array, NONE);
    return array;
  }
}
