package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Indices.NONE;

/**
 * The columns of an elimination tree, gathered into fronts and renumbered in their postorder.
 *
 * @param order the vertex at each position
 * @param firstColumn the first position of each supernode, and then the order of the matrix
 * @param parent each supernode's parent, or -1
 * @param updates the rows below each supernode's pivots
 */
@SuppressWarnings("ArrayRecordComponent")
record Supernodes(int[] order, int[] firstColumn, int[] parent, int[] updates) {
  /**
   * Gathers columns from the leaves up.
   *
   * @param leadsPair by vertex, whether it must share a supernode with its parent
   */
  static Supernodes of(EliminationTree tree, boolean[] leadsPair, Amalgamation amalgamation) {
    int size = tree.order().length;
    int[] owner = new int[size];
    int count = number(tree.parent(), merge(tree, leadsPair, amalgamation), owner);

    // Columns are in postorder, so the supernodes, numbered by their last columns, are too.
    int[] firstColumn = new int[count + 1];
    int[] parent = new int[count];
    int[] updates = new int[count];
    for (int column = 0; column < size; column++) {
      int node = owner[column];
      int above = tree.parent()[column];
      firstColumn[node + 1]++;
      parent[node] = above == NONE ? NONE : owner[above];
      updates[node] = tree.below()[column];
    }
    Indices.accumulate(firstColumn);
    int[] next = firstColumn.clone();
    int[] order = new int[size];
    for (int column = 0; column < size; column++) {
      order[next[owner[column]]++] = tree.order()[column];
    }
    return new Supernodes(order, firstColumn, parent, updates);
  }

  int count() {
    return parent.length;
  }

  /** Returns for each column whether it joins its parent. */
  private static boolean[] merge(
      EliminationTree tree, boolean[] leadsPair, Amalgamation amalgamation) {
    int[] below = tree.below();
    int size = below.length;
    int[] firstChild = Indices.none(size);
    int[] sibling = new int[size];
    int[] pivots = new int[size];
    boolean[] merged = new boolean[size];
    for (int column = 0; column < size; column++) {
      pivots[column] = 1;
      int above = tree.parent()[column];
      // The first of a pair will take on the rows of its partner, and so will all that joins it.
      int rows =
          leadsPair[tree.order()[column]] && above != NONE ? below[above] + 1 : below[column];
      for (int child = firstChild[column]; child != NONE; child = sibling[child]) {
        if (leadsPair[tree.order()[child]]
            || amalgamation.merges(pivots[child], below[child], pivots[column] + rows)) {
          merged[child] = true;
          pivots[column] += pivots[child];
        }
      }
      // The child with the longest column adds the fewest zeros, so it is offered first.
      if (above != NONE) {
        int head = firstChild[above];
        if (head == NONE || below[column] >= below[head]) {
          sibling[column] = head;
          firstChild[above] = column;
        } else {
          sibling[column] = sibling[head];
          sibling[head] = column;
        }
      }
    }
    return merged;
  }

  /** Gives each column its supernode and returns how many there are. */
  private static int number(int[] parent, boolean[] merged, int[] owner) {
    int count = 0;
    for (boolean joins : merged) {
      count += joins ? 0 : 1;
    }
    for (int column = owner.length - 1, next = count; column >= 0; column--) {
      owner[column] = merged[column] ? owner[parent[column]] : --next;
    }
    return count;
  }
}
