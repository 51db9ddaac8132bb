package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Indices.NONE;

import java.util.Arrays;
import java.util.SplittableRandom;

/** A graph whose vertices and edges each stand for several of a finer one. */
@SuppressWarnings("ArrayRecordComponent")
record WeightedGraph(Graph graph, int[] vertexWeight, int[] edgeWeight) {
  /** Vertices are matched in random order, but only within blocks that fit the cache. */
  private static final int SHUFFLE_BLOCK = 256;

  static WeightedGraph unit(Graph graph) {
    int[] ones = new int[Math.max(graph.size(), graph.ends())];
    Arrays.fill(ones, 1);
    return new WeightedGraph(graph, ones, ones);
  }

  int size() {
    return graph.size();
  }

  /**
   * Contracts a heavy-edge matching (Karypis and Kumar 1998).
   *
   * @param coarse receives each vertex's number in the result
   */
  WeightedGraph coarsen(int[] coarse, int maxWeight, SplittableRandom random) {
    int size = size();
    int[] mate = Indices.none(size);
    int[] visit = new int[size];
    for (int i = 0; i < size; i++) {
      int j = i - random.nextInt(i % SHUFFLE_BLOCK + 1);
      visit[i] = visit[j];
      visit[j] = i;
    }
    for (int vertex : visit) {
      if (mate[vertex] == NONE) {
        match(vertex, mate, maxWeight);
      }
    }
    return contract(mate, coarse);
  }

  private void match(int vertex, int[] mate, int maxWeight) {
    int[] adjacent = graph.adjacent();
    int best = vertex;
    float bestRating = 0;
    for (int p = graph.start()[vertex], to = graph.start()[vertex + 1]; p < to; p++) {
      int other = adjacent[p];
      if (mate[other] == NONE && vertexWeight[other] + vertexWeight[vertex] <= maxWeight) {
        float rating = (float) edgeWeight[p] / vertexWeight[other];
        if (rating > bestRating) {
          bestRating = rating;
          best = other;
        }
      }
    }
    mate[vertex] = best;
    mate[best] = vertex;
  }

  /**
   * Merges each vertex with its mate, and numbers the results in the order of their first parts.
   */
  WeightedGraph contract(int[] mate, int[] coarse) {
    int count = 0;
    for (int vertex = 0; vertex < mate.length; vertex++) {
      coarse[vertex] = mate[vertex] >= vertex ? count++ : coarse[mate[vertex]];
    }
    int[] start = new int[count + 1];
    var result =
        new WeightedGraph(
            new Graph(start, new int[graph.ends()]), new int[count], new int[graph.ends()]);
    int[] place = Indices.none(count);
    for (int vertex = 0; vertex < mate.length; vertex++) {
      if (mate[vertex] >= vertex) {
        start[coarse[vertex] + 1] = start[coarse[vertex]];
        addTo(result, vertex, coarse, place);
        if (mate[vertex] != vertex) {
          addTo(result, mate[vertex], coarse, place);
        }
      }
    }
    return result;
  }

  /** Adds a vertex and its edges to the last vertex of the coarse graph. */
  private void addTo(WeightedGraph result, int vertex, int[] coarse, int[] place) {
    int[] adjacent = graph.adjacent();
    int target = coarse[vertex];
    int first = result.graph.start()[target];
    int end = result.graph.start()[target + 1];
    for (int p = graph.start()[vertex], to = graph.start()[vertex + 1]; p < to; p++) {
      int other = coarse[adjacent[p]];
      if (other != target) {
        if (place[other] < first) {
          place[other] = end;
          result.graph.adjacent()[end++] = other;
        }
        result.edgeWeight[place[other]] += edgeWeight[p];
      }
    }
    result.graph.start()[target + 1] = end;
    result.vertexWeight[target] += vertexWeight[vertex];
  }
}
