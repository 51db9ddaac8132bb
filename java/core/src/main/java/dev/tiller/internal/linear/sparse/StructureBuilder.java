package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Indices.NONE;

import dev.tiller.backend.BackendException;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/**
 * Builds the permuted matrix and the fronts' index lists in one sweep over the rows. Each row is
 * appended to the columns and fronts that hold it, so every list comes out sorted.
 */
final class StructureBuilder {
  private final SparsePattern entries;
  private final int[] position;
  private final int[] owner;
  private final LowerTriangle matrix;
  private final Fronts fronts;
  private final int[] nextSlot;
  private final int[] nextUpdate;
  private final int[] lastRow;

  StructureBuilder(SparsePattern entries, Graph graph, Supernodes nodes) {
    this.entries = entries;
    position = Indices.inverse(nodes.order());
    owner = new int[position.length];
    for (int node = 0; node < nodes.count(); node++) {
      for (int k = nodes.firstColumn()[node]; k < nodes.firstColumn()[node + 1]; k++) {
        owner[k] = node;
      }
    }
    int[] columnStart = columnStarts(graph);
    int slots = columnStart[position.length];
    fronts = emptyFronts(nodes, slots);
    matrix = new LowerTriangle(columnStart, new int[entries.size()], fronts);
    nextSlot = columnStart.clone();
    nextUpdate = fronts.updateStart().clone();
    lastRow = Indices.none(nodes.count());
  }

  LowerTriangle matrix() {
    return matrix;
  }

  Fronts fronts() {
    return fronts;
  }

  void build(Cancellation cancellation) {
    // The entries of a row are chained through the array that will hold their slots.
    int[] link = matrix.entrySlot();
    int[] head = Indices.none(position.length);
    for (int k = 0; k < link.length; k++) {
      int row = Math.max(position[entries.row(k)], position[entries.column(k)]);
      link[k] = head[row];
      head[row] = k;
    }
    for (int row = 0; row < head.length; row++) {
      cancellation.advance(appendRow(row, head[row]));
    }
  }

  private int appendRow(int row, int firstEntry) {
    int[] link = matrix.entrySlot();
    appendSlot(row, row, indexIn(owner[row], row));
    int work = 1;
    for (int k = firstEntry; k != NONE; work += 8) {
      int column = Math.min(position[entries.row(k)], position[entries.column(k)]);
      int index = indexIn(owner[column], row);
      if (fronts.slotIndex()[nextSlot[column] - 1] != index) {
        appendSlot(row, column, index);
      }
      int following = link[k];
      link[k] = nextSlot[column] - 1;
      k = following;
    }
    return work;
  }

  /** Adds the row to a column, and to every front between that column's and its own. */
  private void appendSlot(int row, int column, int index) {
    fronts.slotIndex()[nextSlot[column]++] = index;
    int node = owner[column];
    while (node != owner[row] && lastRow[node] != row) {
      int place = nextUpdate[node]++;
      lastRow[node] = row;
      node = fronts.parent()[node];
      fronts.updateRows()[place] = row;
      fronts.parentIndex()[place] = indexIn(node, row);
    }
  }

  /** Returns the index that the current row has, or is about to have, in a front. */
  private int indexIn(int node, int row) {
    if (node == owner[row]) {
      return row - fronts.firstColumn()[node];
    }
    int next = fronts.pivots(node) + nextUpdate[node] - fronts.updateStart()[node];
    return lastRow[node] == row ? next - 1 : next;
  }

  private int[] columnStarts(Graph graph) {
    int[] start = new int[position.length + 1];
    int[] adjacent = graph.adjacent();
    for (int vertex = 0; vertex < position.length; vertex++) {
      int column = position[vertex];
      int count = 1;
      for (int p = graph.start()[vertex], to = graph.start()[vertex + 1]; p < to; p++) {
        count += (column - position[adjacent[p]]) >>> 31;
      }
      start[column + 1] = count;
    }
    Indices.accumulate(start);
    return start;
  }

  private static Fronts emptyFronts(Supernodes nodes, int slots) {
    int count = nodes.count();
    int[] parent = nodes.parent();
    int[] updateStart = new int[count + 1];
    int[] childStart = new int[count + 1];
    long rows = 0;
    for (int node = 0; node < count; node++) {
      rows += nodes.updates()[node];
      updateStart[node + 1] = (int) rows;
      if (parent[node] != NONE) {
        childStart[parent[node] + 1]++;
      }
    }
    if (rows > Indices.MAX_LENGTH) {
      throw new BackendException("the factors need " + rows + " row indices, too many for memory");
    }
    Indices.accumulate(childStart);
    int[] children = new int[childStart[count]];
    int[] next = Arrays.copyOf(childStart, count);
    for (int node = 0; node < count; node++) {
      if (parent[node] != NONE) {
        children[next[parent[node]]++] = node;
      }
    }
    return new Fronts(
        nodes.firstColumn(),
        parent,
        childStart,
        children,
        updateStart,
        new int[(int) rows],
        new int[(int) rows],
        new int[slots]);
  }
}
