package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.KktPattern;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * An elimination order and its 2x2 pivots. Minimum degree comes first; the costlier orderings are
 * tried only where its flops say that they will repay their time.
 *
 * @param leadsPair by row, whether it is to be eliminated together with the next in the order
 * @param stable whether most constraints are in pairs, so that careful pivoting will delay little
 * @param offered all that the ordering took from the values, or null if it had no use for them
 */
@SuppressWarnings("ArrayRecordComponent")
record Ordering(
    EliminationTree tree, boolean[] leadsPair, boolean stable, @Nullable Pairs offered) {
  /**
   * For each vertex and end of an edge, dissection takes about as long as it saves on this many
   * flops over the twenty or so factorizations of a solve.
   */
  private static final double FLOPS_THAT_REPAY_DISSECTION = 2000;

  /** Pairs may cost this many times the flops of a free order, whose delays tend to cost more. */
  private static final double PRICE_OF_PAIRS = 1.6;

  /** A free order would have to form such pairs by delays, which about double its fronts. */
  private static final double PRICE_OF_FORCED_PAIRS = 6;

  /** Below this many times the overhead of a factorization, delays are too cheap for that price. */
  private static final double LARGE_FRONTS = 4;

  /** The separators between this many parts hold nearly all the flops that dissection can save. */
  private static final int PARTS = 64;

  private static final int TALL = 500;
  private static final double PRICE_OF_HALVING = 5;

  static Ordering choose(
      KktPattern pattern, double @Nullable [] values, Graph graph, Cancellation cancellation) {
    EliminationTree free =
        EliminationTree.of(graph, MinimumDegree.order(graph, cancellation), cancellation);
    Pairs pairs = null;
    if (free.flops() > FactorCost.overhead(graph.size())) {
      pairs = Pairs.offeredBy(pattern, values, cancellation);
      if (pairs.count() > 0) {
        Graph contracted = pairs.contract(graph);
        int[] order = pairs.expand(MinimumDegree.order(contracted, cancellation));
        EliminationTree paired = EliminationTree.of(graph, order, cancellation);
        boolean needed =
            pairs.forced() && free.flops() > LARGE_FRONTS * FactorCost.overhead(graph.size());
        if (paired.flops() <= (needed ? PRICE_OF_FORCED_PAIRS : PRICE_OF_PAIRS) * free.flops()) {
          paired = orDissected(paired, graph, contracted, pairs::expand, cancellation);
          return new Ordering(paired, pairs.leaders(), true, pairs);
        }
      }
    }
    free = orDissected(free, graph, graph, UnaryOperator.identity(), cancellation);
    return new Ordering(free, new boolean[graph.size()], false, pairs);
  }

  /** Orders given pairs for a device that pays for each level of the tree. */
  static Ordering shallow(Pairs pairs, Graph graph, Cancellation cancellation) {
    Graph contracted = pairs.contract(graph);
    int[] order = pairs.expand(MinimumDegree.order(contracted, cancellation));
    EliminationTree tree = EliminationTree.of(graph, order, cancellation);
    int height = tree.height();
    if (height > TALL) {
      order = pairs.expand(NestedDissection.order(contracted, Integer.MAX_VALUE, cancellation));
      EliminationTree dissected = EliminationTree.of(graph, order, cancellation);
      double price = 2 * dissected.height() <= height ? PRICE_OF_HALVING : 1;
      tree = dissected.flops() < price * tree.flops() ? dissected : tree;
    }
    return new Ordering(tree, pairs.leaders(), false, pairs);
  }

  private static EliminationTree orDissected(
      EliminationTree tree,
      Graph graph,
      Graph contracted,
      UnaryOperator<int[]> expand,
      Cancellation cancellation) {
    if (tree.flops() <= FLOPS_THAT_REPAY_DISSECTION * (contracted.ends() + contracted.size())) {
      return tree;
    }
    int[] order = expand.apply(NestedDissection.order(contracted, PARTS, cancellation));
    EliminationTree dissected = EliminationTree.of(graph, order, cancellation);
    return dissected.flops() < tree.flops() ? dissected : tree;
  }
}
