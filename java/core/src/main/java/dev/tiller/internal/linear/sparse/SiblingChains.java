package dev.tiller.internal.linear.sparse;

/**
 * Rearranges an assembly tree so that no front can inherit many more delayed pivots than it has
 * rows. Where many children share few update rows, as under a dense row, some become the parents of
 * the siblings before them. The delays then meet a batch at a time, and each batch is mixed down to
 * about as many columns as there are shared rows before the next joins it.
 */
final class SiblingChains {
  private final Fronts fronts;
  private final int[] parent;
  private final int[] updates;

  /** The columns in each front's subtree. */
  private final int[] columns;

  /** For each row, the last front among whose children it was seen. */
  private final int[] seenUnder;

  private SiblingChains(Fronts fronts) {
    this.fronts = fronts;
    parent = fronts.parent().clone();
    updates = new int[fronts.count()];
    columns = new int[fronts.count()];
    seenUnder = Indices.none(fronts.firstColumn()[fronts.count()]);
  }

  /** Returns the same supernodes in the same order, with new parents. */
  static Supernodes of(int[] order, Fronts fronts) {
    var chains = new SiblingChains(fronts);
    for (int front = 0; front < fronts.count(); front++) {
      chains.linkChildren(front);
    }
    return new Supernodes(order, fronts.firstColumn(), chains.parent, chains.updates);
  }

  private void linkChildren(int front) {
    updates[front] = fronts.updates(front);
    columns[front] = fronts.pivots(front);
    int batchStart = fronts.childStart()[front];
    int shared = 0;
    long delays = 0;
    for (int c = batchStart; c < fronts.childStart()[front + 1]; c++) {
      int child = fronts.children()[c];
      columns[front] += columns[child];
      shared += newRows(child, front);
      // A child cannot delay more than its subtree holds, nor, after mixing, far more than its
      // rows.
      delays += Math.min(columns[child], fronts.updates(child));
      if (delays >= Fronts.CROWD + 2L * shared) {
        for (; batchStart < c; batchStart++) {
          parent[fronts.children()[batchStart]] = child;
        }
        updates[child] = shared;
        delays = 0;
      }
    }
  }

  private int newRows(int child, int front) {
    int count = 0;
    for (int p = fronts.updateStart()[child]; p < fronts.updateStart()[child + 1]; p++) {
      int row = fronts.updateRows()[p];
      count += seenUnder[row] == front ? 0 : 1;
      seenUnder[row] = front;
    }
    return count;
  }
}
