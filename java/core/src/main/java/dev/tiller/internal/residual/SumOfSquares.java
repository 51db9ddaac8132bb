package dev.tiller.internal.residual;

import dev.tiller.internal.model.expression.Excerpt;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.DoubleList;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Sense;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * An objective that is, with the sign of a minimization, a constant plus squares with constant
 * positive weights.
 *
 * @param roots the square root of each weight; null if all are 1
 * @param linear whether the residuals are plainly linear
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record SumOfSquares(
    ExpressionSource residuals, double @Nullable [] roots, double constant, boolean linear) {
  /** Returns a model's objective as such a sum, or null at the first term that does not fit. */
  public static @Nullable SumOfSquares find(ModelData data) {
    var walk = new Walk(data.graph());
    walk.push(data.objective(), data.sense() == Sense.MAXIMIZE ? -1 : 1);
    // Sums that share sums could otherwise unfold into exponentially many terms.
    for (long visits = 4L * data.graph().size(); walk.pending.size() > 0; visits--) {
      if (visits == 0 || !walk.step()) {
        return null;
      }
    }
    int[] nodes = walk.squared.toArray();
    if (nodes.length == 0) {
      return null;
    }
    double[] roots = Arrays.copyOf(walk.roots.array(), nodes.length);
    return new SumOfSquares(
        ExpressionSource.of(data, nodes),
        Vectors.areOnes(roots) ? null : roots,
        walk.constant,
        isLinear(new Excerpt(data.graph(), nodes)));
  }

  private static boolean isLinear(Excerpt residuals) {
    Graph graph = residuals.graph();
    var varies = new BitSet();
    for (int k = 0; k < residuals.size(); k++) {
      int node = residuals.node(k);
      int varying = 0;
      for (int p = 0; p < graph.operandCount(node); p++) {
        varying += varies.get(graph.operand(node, p)) ? 1 : 0;
      }
      boolean linear =
          switch (graph.operator(node)) {
            case SUM, ADD, SUBTRACT, NEGATE -> true;
            case MULTIPLY -> varying < 2;
            case DIVIDE -> !varies.get(graph.right(node));
            default -> varying == 0;
          };
      if (!linear) {
        return false;
      }
      varies.set(node, varying > 0 || graph.operator(node) == Operator.VARIABLE);
    }
    return true;
  }

  /** Unfolds the objective's linear operations from left to right. */
  private static final class Walk {

    private final Graph graph;
    private final IntList pending = new IntList();
    private final DoubleList weights = new DoubleList();
    private final IntList squared = new IntList();
    private final DoubleList roots = new DoubleList();
    private double constant;

    Walk(Graph graph) {
      this.graph = graph;
    }

    boolean push(int node, double weight) {
      if (weight != 0) {
        pending.add(node);
        weights.add(weight);
      }
      return Double.isFinite(weight);
    }

    boolean step() {
      int node = pending.removeLast();
      double weight = weights.removeLast();
      int left = graph.left(node);
      int right = graph.right(node);
      return switch (graph.operator(node)) {
        case CONSTANT -> {
          constant += weight * graph.constantValue(node);
          yield true;
        }
        case SUM -> pushAll(node, weight);
        case SQUARE -> square(left, weight);
        case NEGATE -> push(left, -weight);
        case ADD -> push(right, weight) && push(left, weight);
        case SUBTRACT -> push(right, -weight) && push(left, weight);
        case DIVIDE -> graph.isConstant(right) && push(left, weight / graph.constantValue(right));
        case MULTIPLY ->
            left == right
                ? square(left, weight)
                : scaled(left, right, weight) || scaled(right, left, weight);
        default -> false;
      };
    }

    private boolean pushAll(int sum, double weight) {
      boolean fits = true;
      for (int k = graph.operandCount(sum) - 1; k >= 0 && fits; k--) {
        int term = graph.operand(sum, k);
        double share = weight * graph.weight(sum, k);
        fits = push(term, share) && (share == 0 || !isFunction(graph.operator(term)));
      }
      return fits;
    }

    /** Ends the search of a long sum of logarithms, say, at its first term. */
    private static boolean isFunction(Operator operator) {
      return operator.arity() == 1 && operator != Operator.SQUARE && operator != Operator.NEGATE;
    }

    private boolean scaled(int factor, int node, double weight) {
      return graph.isConstant(factor) && push(node, weight * graph.constantValue(factor));
    }

    private boolean square(int node, double weight) {
      squared.add(node);
      roots.add(Math.sqrt(weight));
      return weight > 0;
    }
  }
}
