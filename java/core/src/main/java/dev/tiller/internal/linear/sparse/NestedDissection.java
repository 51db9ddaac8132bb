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
  private record Part(Graph graph, int[] labels, int[] hubs, boolean gridlike) {
    Part select(byte[] side, byte[] hubSide, byte which, boolean searchWon) {
      int[] kept = on(side, which);
      return new Part(
          graph.induced(kept),
          Indices.gather(labels, kept),
          Indices.gather(hubs, on(hubSide, which)),
          searchWon);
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
    var hubs = new Hubs(graph);
    int[] separators =
        new NestedDissection(graph.size(), cancellation).separators(graph, hubs, partCount);
    return MinimumDegree.order(graph, separators, hubs.limit(), cancellation);
  }

  /** Returns the hubs and the vertices of the separators, each after those of its two sides. */
  private int[] separators(Graph graph, Hubs hubs, int partCount) {
    int[] sparse = hubs.between(1, hubs.limit());
    int[] allHubs = hubs.between(hubs.limit(), graph.denseDegree());
    int smallest = Math.max(MIN_PART, sparse.length / partCount);
    int[] result = new int[sparse.length + allHubs.length];
    int first = result.length;
    Deque<Part> parts = new ArrayDeque<>();
    parts.push(new Part(graph.induced(sparse), sparse, allHubs, false));
    int[] ones = WeightedGraph.unit(parts.element().graph).vertexWeight();
    while (!parts.isEmpty()) {
      Part part = parts.pop();
      if (part.labels.length > smallest) {
        WeightedGraph weighted = new WeightedGraph(part.graph, ones, ones);
        Separator searched = search(weighted);
        Separator separator = part.gridlike ? searched : searched.cheaper(multilevel(weighted));
        if (separator.isBalanced()) {
          byte[] hubSide = hubs.sides(part.hubs, part.labels, separator.side);
          first = prepend(Indices.gather(part.hubs, on(hubSide, MIDDLE)), result, first);
          first = prepend(Indices.gather(part.labels, on(separator.side, MIDDLE)), result, first);
          parts.push(part.select(separator.side, hubSide, LEFT, separator == searched));
          parts.push(part.select(separator.side, hubSide, RIGHT, separator == searched));
          continue;
        }
      }
      first = prepend(part.hubs, result, first);
    }
    return Arrays.copyOfRange(result, first, result.length);
  }

  private static int prepend(int[] vertices, int[] list, int first) {
    System.arraycopy(vertices, 0, list, first - vertices.length, vertices.length);
    return first - vertices.length;
  }

  /** Returns the vertices on one side. */
  private static int[] on(byte[] side, byte which) {
    int[] kept = new int[side.length];
    int count = 0;
    for (int vertex = 0; vertex < side.length; vertex++) {
      kept[count] = vertex;
      count += side[vertex] == which ? 1 : 0;
    }
    return Arrays.copyOf(kept, count);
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
