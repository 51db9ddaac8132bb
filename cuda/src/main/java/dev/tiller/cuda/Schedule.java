package dev.tiller.cuda;

import dev.tiller.internal.linear.sparse.Fronts;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts the fronts into panels and sorts those into levels. A panel is one level above the previous
 * panel of its front, or above the last panels of its children. So the panels of a level are
 * independent, and each kernel takes a whole level at a time.
 */
final class Schedule {
  /**
   * Consecutive pivots of a front, with the front's rows from the first of them on.
   *
   * @param front its front
   * @param skipped the pivots in earlier panels of that front
   * @param width its pivots
   * @param rows its pivots and the rows below them
   * @param factor where its entries start in the factor
   * @param slot where its rows start in the work vector of a forward solve
   */
  record Panel(int front, int skipped, int width, int rows, long factor, int slot) {
    int below() {
      return rows - width;
    }
  }

  final Fronts fronts;
  final List<List<Panel>> levels = new ArrayList<>();

  /** By front, and so with children before their parents. */
  final List<Panel> panels = new ArrayList<>();

  private final int[] lastPanel;
  private final long[] offset;
  private final Workspace workspace = new Workspace();
  private long factorLength;
  private int slots;

  Schedule(SymbolicAnalysis analysis) {
    fronts = analysis.fronts();
    lastPanel = new int[fronts.count()];
    offset = new long[fronts.count()];
    int[] firstLevel = new int[fronts.count()];
    for (int front = 0; front < fronts.count(); front++) {
      int above = cut(front, firstLevel[front], analysis.paired());
      int parent = fronts.parent()[front];
      if (parent >= 0) {
        firstLevel[parent] = Math.max(firstLevel[parent], above);
      }
    }
    levels.forEach(this::place);
  }

  /** Adds a front's panels, never parting a pair, and returns the level above the last. */
  private int cut(int front, int firstLevel, boolean[] paired) {
    int level = firstLevel;
    for (int skipped = 0; skipped < fronts.pivots(front); level++) {
      int width = Math.min(Kernel.PANEL, fronts.pivots(front) - skipped);
      if (width == Kernel.PANEL && paired[fronts.firstColumn()[front] + skipped + width - 1]) {
        width--;
      }
      var panel = new Panel(front, skipped, width, order(front) - skipped, factorLength, slots);
      if (level == levels.size()) {
        levels.add(new ArrayList<>());
      }
      levels.get(level).add(panel);
      lastPanel[front] = panels.size();
      panels.add(panel);
      factorLength += (long) panel.rows() * width;
      slots = Math.addExact(slots, panel.rows());
      skipped += width;
    }
    return level;
  }

  /** A front needs its room from its first level until its parent's first. */
  private void place(List<Panel> level) {
    int[] starting = startingFronts(level);
    for (int front : starting) {
      offset[front] = workspace.claim(room(front));
    }
    for (int front : starting) {
      for (int child : children(front)) {
        workspace.release(offset[child], room(child));
      }
    }
  }

  static int[] startingFronts(List<Panel> level) {
    return level.stream().filter(panel -> panel.skipped() == 0).mapToInt(Panel::front).toArray();
  }

  /** Returns the room for a square front and its column of term sizes. */
  private long room(int front) {
    return order(front) * (order(front) + 1L);
  }

  int order(int front) {
    return fronts.pivots(front) + fronts.updates(front);
  }

  int[] children(int front) {
    return Arrays.copyOfRange(
        fronts.children(), fronts.childStart()[front], fronts.childStart()[front + 1]);
  }

  Panel lastPanel(int front) {
    return panels.get(lastPanel[front]);
  }

  /** Returns where a diagonal entry of a front lies in the workspace. */
  long diagonal(int front, int row) {
    return offset[front] + row * (order(front) + 1L);
  }

  /** Returns where that entry's term size lies. */
  long terms(int front, int row) {
    return offset[front] + (long) order(front) * order(front) + row;
  }

  long workspaceLength() {
    return workspace.length();
  }

  long factorLength() {
    return factorLength;
  }

  int slots() {
    return slots;
  }
}
