package dev.tiller.cuda;

import dev.tiller.cuda.Schedule.Panel;
import dev.tiller.internal.linear.sparse.Fronts;
import dev.tiller.internal.linear.sparse.LowerTriangle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A schedule in the form that the kernels read: arrays of the structs in their source. */
final class Tables {
  static final int PANEL_FIELDS = 9;
  static final int STRIP_FIELDS = 8;
  static final int TILE_FIELDS = 3;

  /** Some consecutive structs of a table. */
  record Range(int first, int count) {}

  /**
   * The work of one level.
   *
   * @param strips the columns to assemble
   * @param panels the panels to factor
   * @param tiles the Schur complements of the small panels
   * @param large the panels whose Schur complements go to cuBLAS
   * @param meanRows the mean height of its panels
   */
  record Level(Range strips, Range panels, Range tiles, List<Panel> large, int meanRows) {}

  final List<Level> levels = new ArrayList<>();
  final long[] panels;
  final long[] strips;
  final long[] pieces;
  final int[] tiles;

  private final Schedule schedule;
  private final Fronts fronts;
  private final LongStream.Builder panelTable = LongStream.builder();
  private final LongStream.Builder stripTable = LongStream.builder();
  private final LongStream.Builder pieceTable = LongStream.builder();
  private final IntStream.Builder tileTable = IntStream.builder();
  private int panelCount;
  private int stripCount;
  private int pieceCount;
  private int tileCount;

  /** Panels with at least {@code largeRows} rows below their pivots count as large. */
  Tables(Schedule schedule, int largeRows) {
    this.schedule = schedule;
    fronts = schedule.fronts;
    for (List<Panel> level : schedule.levels) {
      addLevel(level, largeRows);
    }
    panels = panelTable.build().toArray();
    strips = stripTable.build().toArray();
    pieces = pieceTable.build().toArray();
    tiles = tileTable.build().toArray();
  }

  private void addLevel(List<Panel> level, int largeRows) {
    int firstStrip = stripCount;
    int firstPanel = panelCount;
    int firstTile = tileCount;
    for (int front : Schedule.startingFronts(level)) {
      addStrips(front);
    }
    List<Panel> large = new ArrayList<>();
    long rows = 0;
    for (Panel panel : level) {
      if (panel.below() >= largeRows) {
        large.add(panel);
      } else {
        addTiles(panel);
      }
      addPanel(panel);
      rows += panel.rows();
    }
    levels.add(
        new Level(
            new Range(firstStrip, stripCount - firstStrip),
            new Range(firstPanel, level.size()),
            new Range(firstTile, tileCount - firstTile),
            large,
            (int) (rows / level.size())));
  }

  private void addPanel(Panel panel) {
    int front = panel.front();
    long first = fronts.firstColumn()[front] + (long) panel.skipped();
    panelTable.add(first).add(panel.width()).add(panel.rows());
    panelTable.add(schedule.diagonal(front, panel.skipped())).add(schedule.order(front));
    panelTable.add(schedule.terms(front, panel.skipped())).add(panel.factor()).add(panel.slot());
    panelTable.add(first + fronts.updateStart()[front]);
    panelCount++;
  }

  private void addTiles(Panel panel) {
    for (int column = panel.width(); column < panel.rows(); column += Kernel.PANEL) {
      for (int row = column; row < panel.rows(); row += Kernel.PANEL) {
        tileTable.add(panelCount).add(row).add(column);
        tileCount++;
      }
    }
  }

  private void addStrips(int front) {
    int order = schedule.order(front);
    int[] children = schedule.children(front);
    int[] taken = new int[children.length];
    for (int begin = 0; begin < order; begin += Kernel.PANEL) {
      int end = Math.min(order, begin + Kernel.PANEL);
      int firstPiece = pieceCount;
      for (int k = 0; k < children.length; k++) {
        taken[k] = addPiece(children[k], taken[k], end);
      }
      stripTable.add(schedule.diagonal(front, 0)).add(order).add(begin).add(end);
      stripTable.add(fronts.firstColumn()[front]).add(fronts.pivots(front));
      stripTable.add(firstPiece).add(pieceCount - (long) firstPiece);
      stripCount++;
    }
  }

  /** Adds a child's next update columns that land before {@code end}; returns how many are done. */
  private int addPiece(int child, int from, int end) {
    int map = fronts.updateStart()[child];
    int to = from;
    while (to < fronts.updates(child) && fronts.parentIndex()[map + to] < end) {
      to++;
    }
    if (to > from) {
      int row = fronts.pivots(child) + from;
      pieceTable.add(schedule.diagonal(child, row)).add(schedule.order(child));
      pieceTable.add(schedule.terms(child, row)).add(fronts.updates(child) - (long) from);
      pieceTable.add(to - (long) from).add(map + (long) from);
      pieceCount++;
    }
    return to;
  }

  /** Returns the positions of all rows of all fronts. */
  int[] positions() {
    IntStream.Builder positions = IntStream.builder();
    for (int front = 0; front < fronts.count(); front++) {
      IntStream.range(fronts.firstColumn()[front], fronts.firstColumn()[front + 1])
          .forEach(positions);
      Arrays.stream(
              fronts.updateRows(), fronts.updateStart()[front], fronts.updateStart()[front + 1])
          .forEach(positions);
    }
    return positions.build().toArray();
  }

  /** Returns for each slot of a forward solve the slots, in earlier panels, that add to it. */
  Groups forwardSources() {
    IntStream.Builder targets = IntStream.builder();
    IntStream.Builder sources = IntStream.builder();
    for (int k = 0; k < schedule.panels.size(); k++) {
      Panel panel = schedule.panels.get(k);
      if (panel.skipped() > 0) {
        Panel previous = schedule.panels.get(k - 1);
        for (int row = 0; row < panel.rows(); row++) {
          targets.add(panel.slot() + row);
          sources.add(previous.slot() + previous.width() + row);
        }
        continue;
      }
      for (int child : schedule.children(panel.front())) {
        Panel last = schedule.lastPanel(child);
        for (int row = 0; row < last.below(); row++) {
          targets.add(panel.slot() + fronts.parentIndex()[fronts.updateStart()[child] + row]);
          sources.add(last.slot() + last.width() + row);
        }
      }
    }
    return Groups.of(schedule.slots(), targets.build().toArray(), sources.build().toArray());
  }

  /** Returns for each entry of both triangles its row in its front, or -1 above the diagonal. */
  int[] frontRows(LowerTriangle lower, Groups rows) {
    int[] frontRows = new int[rows.items().length];
    Arrays.fill(frontRows, -1);
    for (int i = 0; i < rows.count(); i++) {
      // A row ends with the mirror image of its column in the lower triangle.
      int first = lower.columnStart()[i];
      int count = lower.columnStart()[i + 1] - first;
      System.arraycopy(fronts.slotIndex(), first, frontRows, rows.start()[i + 1] - count, count);
    }
    return frontRows;
  }
}
