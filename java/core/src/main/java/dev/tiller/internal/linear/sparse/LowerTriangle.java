package dev.tiller.internal.linear.sparse;

import org.jspecify.annotations.Nullable;

/**
 * The pattern of the permuted matrix's lower triangle, by columns and without duplicates. Rows
 * ascend, and every column starts with its diagonal entry.
 */
public final class LowerTriangle {
  private final int[] columnStart;
  private final int[] entrySlot;
  private final Fronts fronts;
  private int @Nullable [] rowIndex;

  LowerTriangle(int[] columnStart, int[] entrySlot, Fronts fronts) {
    this.columnStart = columnStart;
    this.entrySlot = entrySlot;
    this.fronts = fronts;
  }

  /** Returns the first slot of each column, and then the number of slots. */
  public int[] columnStart() {
    return columnStart;
  }

  /** Returns the slot to which each entry of the caller's pattern adds. */
  public int[] entrySlot() {
    return entrySlot;
  }

  /** Returns the number of slots. */
  public int size() {
    return columnStart[columnStart.length - 1];
  }

  /** Returns the row of each slot. The native backend never asks, and so spares the memory. */
  public synchronized int[] rowIndex() {
    if (rowIndex == null) {
      int[] rows = new int[size()];
      for (int front = 0; front < fronts.count(); front++) {
        listRows(front, rows);
      }
      rowIndex = rows;
    }
    return rowIndex;
  }

  private void listRows(int front, int[] rows) {
    int first = fronts.firstColumn()[front];
    int pivots = fronts.pivots(front);
    int updateOffset = fronts.updateStart()[front] - pivots;
    for (int slot = columnStart[first]; slot < columnStart[first + pivots]; slot++) {
      int index = fronts.slotIndex()[slot];
      rows[slot] = index < pivots ? first + index : fronts.updateRows()[updateOffset + index];
    }
  }
}
