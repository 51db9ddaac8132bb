package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.BackendException;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;

/**
 * An undirected graph without loops or repeated edges. The neighbours of v are {@code
 * adjacent[start[v]..start[v + 1])}; the array may be longer than its contents.
 */
@SuppressWarnings("ArrayRecordComponent")
record Graph(int[] start, int[] adjacent) {
  /** Leaves room for both triangles and for the workspace of the ordering. */
  private static final int MAX_ENTRIES = 800_000_000;

  /** Returns the graph of a symmetric matrix. */
  static Graph of(int order, SparsePattern entries) {
    if ((long) entries.size() + order > MAX_ENTRIES) {
      throw new BackendException(
          "a matrix of order "
              + order
              + " with "
              + entries.size()
              + " entries is beyond the limit of "
              + MAX_ENTRIES
              + " for their sum");
    }
    int[] start = countEnds(order, entries);
    var graph = new Graph(start, new int[start[order]]);
    graph.fill(entries);
    graph.removeRepeats();
    return graph;
  }

  int size() {
    return start.length - 1;
  }

  int degree(int vertex) {
    return start[vertex + 1] - start[vertex];
  }

  /** Returns twice the number of edges. */
  int ends() {
    return start[size()];
  }

  /** Returns the degree above which a row is set aside and ordered last. */
  int denseDegree() {
    return Math.max(16, (int) (10 * Math.sqrt(size())));
  }

  /** Returns the subgraph on the given vertices, numbered in their order. */
  Graph induced(int[] vertices) {
    int[] number = Indices.none(size());
    int ends = 0;
    for (int i = 0; i < vertices.length; i++) {
      number[vertices[i]] = i;
      ends += degree(vertices[i]);
    }
    var result = new Graph(new int[vertices.length + 1], new int[ends]);
    int end = 0;
    for (int i = 0; i < vertices.length; i++) {
      for (int p = start[vertices[i]], to = start[vertices[i] + 1]; p < to; p++) {
        if (number[adjacent[p]] != Indices.NONE) {
          result.adjacent[end++] = number[adjacent[p]];
        }
      }
      result.start[i + 1] = end;
    }
    return result;
  }

  private static int[] countEnds(int order, SparsePattern entries) {
    int[] start = new int[order + 1];
    for (int k = 0, size = entries.size(); k < size; k++) {
      int row = entries.row(k);
      int column = entries.column(k);
      if (row != column) {
        start[row + 1]++;
        start[column + 1]++;
      }
    }
    Indices.accumulate(start);
    return start;
  }

  private void fill(SparsePattern entries) {
    int[] next = Arrays.copyOf(start, size());
    for (int k = 0, size = entries.size(); k < size; k++) {
      int row = entries.row(k);
      int column = entries.column(k);
      if (row != column) {
        adjacent[next[row]++] = column;
        adjacent[next[column]++] = row;
      }
    }
  }

  private void removeRepeats() {
    int[] seenFrom = Indices.none(size());
    int end = 0;
    for (int vertex = 0; vertex < seenFrom.length; vertex++) {
      int from = start[vertex];
      start[vertex] = end;
      for (int p = from; p < start[vertex + 1]; p++) {
        int other = adjacent[p];
        if (seenFrom[other] != vertex) {
          seenFrom[other] = vertex;
          adjacent[end++] = other;
        }
      }
    }
    start[size()] = end;
  }
}
