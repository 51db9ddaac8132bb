package dev.tiller.internal.linear.sparse;

/**
 * The assembly tree, in postorder: children come before their parent, and a subtree is a range. The
 * rows of a front are its pivots and then its update rows, all as positions in the permuted matrix.
 *
 * @param firstColumn the first pivot of each front, and then the order of the matrix
 * @param parent each front's parent, or -1
 * @param childStart where each front's list starts in {@code children}, and then the end
 * @param children the children of each front, ascending
 * @param updateStart where each front's list starts in {@code updateRows}, and then the end
 * @param updateRows the rows below each front's pivots, ascending
 * @param parentIndex for each of {@code updateRows}, its index among the rows of the parent
 * @param slotIndex for each slot of the {@link LowerTriangle}, its row's index in its column's
 *     front
 */
@SuppressWarnings("ArrayRecordComponent")
public record Fronts(
    int[] firstColumn,
    int[] parent,
    int[] childStart,
    int[] children,
    int[] updateStart,
    int[] updateRows,
    int[] parentIndex,
    int[] slotIndex) {
  /** Fewer delayed pivots than this cost less to carry along than to get rid of. */
  public static final int CROWD = 24;

  public int count() {
    return parent.length;
  }

  public int pivots(int front) {
    return firstColumn[front + 1] - firstColumn[front];
  }

  public int updates(int front) {
    return updateStart[front + 1] - updateStart[front];
  }
}
