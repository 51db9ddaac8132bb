package dev.tiller.internal.linear.sparse;

import static dev.tiller.internal.linear.sparse.Separator.LEFT;
import static dev.tiller.internal.linear.sparse.Separator.MIDDLE;
import static dev.tiller.internal.linear.sparse.Separator.RIGHT;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Multilevel nested dissection. Only the top separators, which hold most of the flops, are
 * computed; minimum degree orders the parts between them, aware of the separators around each.
 */
final class NestedDissection {
  private static final int MIN_PART = 200;
  private static final int COARSEST = 100;
  private static final int SEEDS = 4;

  /**
   * A subgraph, with the number of each of its vertices in the whole graph. A gridlike one is cut
   * by search alone, since search has already beaten coarsening on a graph that contains it.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Part(Graph graph, int[] labels, boolean gridlike) {
    Part select(byte[] side, byte which, boolean searchWon) {
      int[] kept = new int[side.length];
      int count = 0;
      for (int vertex = 0; vertex < side.length; vertex++) {
        kept[count] = vertex;
        count += side[vertex] == which ? 1 : 0;
      }
      kept = Arrays.copyOf(kept, count);
      return new Part(graph.induced(kept), Indices.gather(labels, kept), searchWon);
    }
  }

  private final SplittableRandom random = new SplittableRandom(1);
  private final Cancellation cancellation;
  private final SeparatorRefiner refiner;
  private final int[] queue;

  private NestedDissection(int size, Cancellation cancellation) {
    this.cancellation = cancellation;
    refiner = new SeparatorRefiner(size, cancellation);
    queue = new int[size];
  }

  /** Returns the vertices in elimination order, cut into about this many parts at most. */
  static int[] order(Graph graph, int partCount, Cancellation cancellation) {
    int[] separators =
        new NestedDissection(graph.size(), cancellation).separators(graph, partCount);
    return MinimumDegree.order(graph, separators, cancellation);
  }

  /** Returns the vertices of the separators, each separator after those of its two sides. */
  private int[] separators(Graph graph, int partCount) {
    int dense = graph.denseDegree();
    int[] sparse = new int[graph.size()];
    int count = 0;
    for (int vertex = 0; vertex < sparse.length; vertex++) {
      sparse[count] = vertex;
      count += graph.degree(vertex) > 1 && graph.degree(vertex) <= dense ? 1 : 0;
    }
    sparse = Arrays.copyOf(sparse, count);
    int smallest = Math.max(MIN_PART, sparse.length / partCount);
    int[] result = new int[sparse.length];
    int first = result.length;
    Deque<Part> parts = new ArrayDeque<>();
    parts.push(new Part(graph.induced(sparse), sparse, false));
    while (!parts.isEmpty()) {
      Part part = parts.pop();
      if (part.labels.length <= smallest) {
        continue;
      }
      WeightedGraph weighted = WeightedGraph.unit(part.graph);
      Separator searched = search(weighted);
      Separator separator = part.gridlike ? searched : searched.cheaper(multilevel(weighted));
      if (separator.isBalanced()) {
        for (int vertex = part.labels.length - 1; vertex >= 0; vertex--) {
          if (separator.side[vertex] == MIDDLE) {
            result[--first] = part.labels[vertex];
          }
        }
        parts.push(part.select(separator.side, LEFT, separator == searched));
        parts.push(part.select(separator.side, RIGHT, separator == searched));
      }
    }
    return Arrays.copyOfRange(result, first, result.length);
  }

  /**
   * Cuts by breadth-first search. Coarsening finds the necks of irregular graphs, but hides the
   * diagonal planes of regular grids, which a search from a far corner finds at once.
   */
  private Separator search(WeightedGraph graph) {
    Separator best = Separator.grow(graph, 0, queue);
    for (int sweep = 0; sweep < 2; sweep++) {
      cancellation.advance(graph.graph().ends());
      best = best.cheaper(Separator.grow(graph, queue[graph.size() - 1], queue));
    }
    return refiner.refine(best);
  }

  private Separator multilevel(WeightedGraph finest) {
    List<WeightedGraph> graphs = new ArrayList<>();
    List<int[]> contractions = new ArrayList<>();
    WeightedGraph graph = finest;
    int maxWeight = Math.max(2, 2 * finest.size() / COARSEST);
    for (boolean shrinking = true; shrinking && graph.size() > COARSEST; ) {
      int[] coarse = new int[graph.size()];
      graphs.add(graph);
      contractions.add(coarse);
      graph = graph.coarsen(coarse, maxWeight, random);
      shrinking = graph.size() < 0.85 * coarse.length;
      cancellation.advance(graph.graph().ends());
    }
    Separator best = growFromRandomSeed(graph);
    for (int seed = 1; seed < SEEDS; seed++) {
      best = best.cheaper(growFromRandomSeed(graph));
    }
    for (int level = graphs.size() - 1; level >= 0; level--) {
      best = refiner.refine(best.project(graphs.get(level), contractions.get(level)));
    }
    return best;
  }

  private Separator growFromRandomSeed(WeightedGraph graph) {
    return refiner.refine(Separator.grow(graph, random.nextInt(graph.size()), queue));
  }
}
