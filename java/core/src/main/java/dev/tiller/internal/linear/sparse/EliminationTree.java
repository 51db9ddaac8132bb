package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Indices.NONE;

import java.util.Arrays;

/**
 * An elimination order, rearranged into a postorder of its tree, with the size of each column of L.
 *
 * @param order the vertex at each position
 * @param parent each position's parent, or -1
 * @param below the entries below the diagonal in each position's column
 */
@SuppressWarnings("ArrayRecordComponent")
record EliminationTree(int[] order, int[] parent, int[] below) {
  /** Analyses an order in nearly linear time, whatever its fill. */
  static EliminationTree of(Graph graph, int[] order, Cancellation cancellation) {
    int[] position = Indices.inverse(order);
    int[] ancestor = Indices.none(order.length);
    int[] parent = parents(graph, order, position, ancestor, cancellation);
    int[] postorder = Indices.postorder(parent);
    int[] newOrder = Indices.gather(order, postorder);
    for (int k = 0; k < order.length; k++) {
      position[newOrder[k]] = k;
    }
    int[] newParent = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      int above = parent[postorder[k]];
      newParent[k] = above == NONE ? NONE : position[order[above]];
    }
    var counts =
        new ColumnCounts(
            graph, newOrder, newParent, position, new int[][] {ancestor, parent, postorder});
    return new EliminationTree(newOrder, newParent, counts.count(cancellation));
  }

  /** Returns the operations of a factorization in this order without delays. */
  double flops() {
    double flops = 0;
    for (int count : below) {
      flops += FactorCost.flops(1, count);
    }
    return flops;
  }

  /** Returns the columns on the longest path to a root. */
  int height() {
    int[] depth = new int[parent.length];
    int height = 0;
    for (int k = parent.length - 1; k >= 0; k--) {
      depth[k] = parent[k] == NONE ? 1 : depth[parent[k]] + 1;
      height = Math.max(height, depth[k]);
    }
    return height;
  }

  /** Liu's algorithm, with path compression. */
  private static int[] parents(
      Graph graph, int[] order, int[] position, int[] ancestor, Cancellation cancellation) {
    int[] parent = Indices.none(order.length);
    for (int k = 0; k < order.length; k++) {
      adoptSubtrees(graph, order[k], position, parent, ancestor);
      cancellation.advance(graph.degree(order[k]));
    }
    return parent;
  }

  private static void adoptSubtrees(
      Graph graph, int vertex, int[] position, int[] parent, int[] ancestor) {
    int[] adjacent = graph.adjacent();
    int k = position[vertex];
    for (int p = graph.start()[vertex], to = graph.start()[vertex + 1]; p < to; p++) {
      int node = position[adjacent[p]];
      while (node < k) {
        int above = ancestor[node];
        ancestor[node] = k;
        if (above == NONE) {
          parent[node] = k;
          break;
        }
        node = above;
      }
    }
  }

  /**
   * The column counts of Gilbert, Ng and Peyton (1994). Row i of L is a subtree; it adds 1 at each
   * of its leaves and takes 1 away where consecutive leaves meet and at i itself, so that the sum
   * over a column's descendants counts the rows below its diagonal.
   */
  private static final class ColumnCounts {
    private final Graph graph;
    private final int[] order;
    private final int[] parent;
    private final int[] position;
    private final int[] firstDescendant;
    private final int[] lastColumn;
    private final int[] lastLeaf;
    private final int[] set;
    private final int[] count;

    /** Takes three spent arrays of the order's length as work space. */
    ColumnCounts(Graph graph, int[] order, int[] parent, int[] position, int[][] spent) {
      this.graph = graph;
      this.order = order;
      this.parent = parent;
      this.position = position;
      lastColumn = spent[0];
      lastLeaf = spent[1];
      Arrays.fill(lastColumn, NONE);
      Arrays.fill(lastLeaf, NONE);
      set = Indices.identity(order.length);
      firstDescendant = spent[2];
      System.arraycopy(set, 0, firstDescendant, 0, set.length);
      count = new int[order.length];
    }

    int[] count(Cancellation cancellation) {
      for (int column = 0; column < order.length; column++) {
        visit(column);
        cancellation.advance(graph.degree(order[column]));
      }
      return count;
    }

    private void visit(int column) {
      int[] adjacent = graph.adjacent();
      int vertex = order[column];
      for (int p = graph.start()[vertex], to = graph.start()[vertex + 1]; p < to; p++) {
        int row = position[adjacent[p]];
        if (row > column) {
          if (lastColumn[row] < firstDescendant[column]) {
            count[column]++;
            count[lastLeaf[row] == NONE ? row : find(lastLeaf[row])]--;
            lastLeaf[row] = column;
          }
          lastColumn[row] = column;
        }
      }
      // Later leaves meet earlier ones only above this column, so its count is final.
      int above = parent[column];
      if (above != NONE) {
        set[column] = above;
        count[above] += count[column];
        firstDescendant[above] = Math.min(firstDescendant[above], firstDescendant[column]);
      }
    }

    private int find(int node) {
      while (set[node] != node) {
        set[node] = set[set[node]];
        node = set[node];
      }
      return node;
    }
  }
}
