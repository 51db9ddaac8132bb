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
    int size = graph.size();
    byte[] side = new byte[size];
    Arrays.fill(side, RIGHT);
    var separator = new Separator(graph, side);
    separator.move(seed, MIDDLE);
    queue[0] = seed;
    int tail = 1;
    int unreached = 0;
    int bestHead = 0;
    int bestTail = 1;
    double bestCost = Double.POSITIVE_INFINITY;
    for (int head = 0; head < size; head++) {
      if (head == tail) {
        while (side[unreached] != RIGHT) {
          unreached++;
        }
        separator.move(unreached, MIDDLE);
        queue[tail++] = unreached;
      }
      tail = separator.expand(queue[head], queue, tail);
      double cost = separator.cost();
      if (cost < bestCost) {
        bestCost = cost;
        bestHead = head + 1;
        bestTail = tail;
      }
    }
    for (int i = bestHead; i < size; i++) {
      separator.move(queue[i], i < bestTail ? MIDDLE : RIGHT);
    }
    return separator;
  }

  private int expand(int vertex, int[] queue, int tail) {
    int[] start = graph.graph().start();
    int[] adjacent = graph.graph().adjacent();
    move(vertex, LEFT);
    for (int p = start[vertex]; p < start[vertex + 1]; p++) {
      if (side[adjacent[p]] == RIGHT) {
        move(adjacent[p], MIDDLE);
        queue[tail++] = adjacent[p];
      }
    }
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
