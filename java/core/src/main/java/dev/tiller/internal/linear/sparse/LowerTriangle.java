package dev.tiller.internal.linear.sparse;

/**
 * The pattern of the permuted matrix's lower triangle, by columns and without duplicates. Rows
 * ascend, and every column starts with its diagonal entry.
 *
 * @param columnStart the first slot of each column, and then the number of slots
 * @param rowIndex the row of each slot
 * @param entrySlot the slot to which each entry of the caller's pattern adds
 */
@SuppressWarnings("ArrayRecordComponent")
public record LowerTriangle(int[] columnStart, int[] rowIndex, int[] entrySlot) {
  /** Returns the number of slots. */
  public int size() {
    return rowIndex.length;
  }
}
