package dev.tiller.internal.linear.sparse;

import java.util.Arrays;

/** A split of a graph into two sides with no edge between them, and the vertices that part them. */
final class Separator {
  static final byte LEFT = 0;
  static final byte RIGHT = 1;
  static final byte MIDDLE = 2;

  /** Neither side may hold more than this share of the two. */
  private static final double MAX_SHARE = 0.8;

  final WeightedGraph graph;
  final byte[] side;

  /** The weight of the left side, the right side and the middle. */
  final int[] weight = new int[3];

  Separator(WeightedGraph graph, byte[] side) {
    this.graph = graph;
    this.side = side;
    for (int vertex = 0; vertex < side.length; vertex++) {
      weight[side[vertex]] += graph.vertexWeight()[vertex];
    }
  }

  /**
   * Searches breadth first, and returns the best of the frontiers on the way.
   *
   * @param queue receives the vertices in the order reached, so its last is far from the seed
   */
  static Separator grow(WeightedGraph graph, int seed, int[] queue) {
    byte[] side = new byte[graph.size()];
    Arrays.fill(side, RIGHT);
    var separator = new Separator(graph, side);
    separator.move(seed, MIDDLE);
    queue[0] = seed;
    separator.sweep(queue);
    return separator;
  }

  /** Passes every vertex to the left, from the seed on, and then returns to the best split. */
  private void sweep(int[] queue) {
    int tail = 1;
    int unreached = 0;
    int bestHead = 0;
    int bestTail = 1;
    double bestCost = Double.POSITIVE_INFINITY;
    for (int head = 0; head < side.length; head++) {
      if (head == tail) {
        while (side[unreached] != RIGHT) {
          unreached++;
        }
        move(unreached, MIDDLE);
        queue[tail++] = unreached;
      }
      tail = expand(queue[head], queue, tail);
      double cost = cost();
      if (cost < bestCost) {
        bestCost = cost;
        bestHead = head + 1;
        bestTail = tail;
      }
    }
    for (int i = bestHead; i < side.length; i++) {
      move(queue[i], i < bestTail ? MIDDLE : RIGHT);
    }
  }

  private int expand(int vertex, int[] queue, int tail) {
    int[] start = graph.graph().start();
    int[] adjacent = graph.graph().adjacent();
    int[] vertexWeight = graph.vertexWeight();
    int reached = 0;
    for (int p = start[vertex], end = start[vertex + 1]; p < end; p++) {
      int other = adjacent[p];
      if (side[other] == RIGHT) {
        side[other] = MIDDLE;
        reached += vertexWeight[other];
        queue[tail++] = other;
      }
    }
    side[vertex] = LEFT;
    weight[LEFT] += vertexWeight[vertex];
    weight[MIDDLE] += reached - vertexWeight[vertex];
    weight[RIGHT] -= reached;
    return tail;
  }

  void move(int vertex, byte to) {
    int vertexWeight = graph.vertexWeight()[vertex];
    weight[side[vertex]] -= vertexWeight;
    weight[to] += vertexWeight;
    side[vertex] = to;
  }

  /** Returns the same split of the graph of which this one's is a contraction. */
  Separator project(WeightedGraph finer, int[] coarse) {
    byte[] finerSide = new byte[coarse.length];
    for (int vertex = 0; vertex < coarse.length; vertex++) {
      finerSide[vertex] = side[coarse[vertex]];
    }
    return new Separator(finer, finerSide);
  }

  boolean isBalanced() {
    return Math.max(weight[LEFT], weight[RIGHT]) < MAX_SHARE * (weight[LEFT] + weight[RIGHT]);
  }

  /** Returns the middle's weight over the product of the sides'; balanced splits all cost less. */
  double cost() {
    double product = (double) weight[LEFT] * weight[RIGHT];
    return (isBalanced() ? weight[MIDDLE] + 0.5 : Integer.MAX_VALUE) / product;
  }

  Separator cheaper(Separator other) {
    return other.cost() < cost() ? other : this;
  }
}
