package dev.tiller.internal.model.expression;

import java.util.function.IntToDoubleFunction;

/**
 * What is left of each expression when all variables are zero, and how much of that may be
 * round-off: 0.1 + 0.2 misses 0.3, and only the terms show that the difference means nothing.
 */
public final class ConstantTerms {
  /** The round-off of a short sum, as a share of its terms. */
  private static final double ROUND_OFF = 0x1p-51;

  private final Graph graph;
  private final double[] values;
  private final double[] sizes;

  /** Evaluates the first nodes of a graph that calls no function. */
  public ConstantTerms(Graph graph, int nodeCount, double[] parameters) {
    this.graph = graph;
    values = new double[nodeCount];
    sizes = new double[nodeCount];
    IntToDoubleFunction known = node -> values[node];
    for (int node = 0; node < nodeCount; node++) {
      values[node] =
          switch (graph.operator(node)) {
            case VARIABLE -> 0;
            case CONSTANT -> graph.constantValue(node);
            case PARAMETER -> parameters[graph.index(node)];
            default -> Interpreter.compute(graph, node, known);
          };
      sizes[node] = size(node);
    }
  }

  private double size(int node) {
    return switch (graph.operator(node)) {
      case ADD, SUBTRACT -> sizes[graph.left(node)] + sizes[graph.right(node)];
      case NEGATE -> sizes[graph.left(node)];
      case MULTIPLY -> sizes[graph.left(node)] * sizes[graph.right(node)];
      case DIVIDE -> sizes[graph.left(node)] / Math.abs(values[graph.right(node)]);
      case SUM -> {
        double sum = 0;
        for (int k = 0; k < graph.operandCount(node); k++) {
          sum += Math.abs(graph.weight(node, k)) * sizes[graph.operand(node, k)];
        }
        yield sum;
      }
      default -> Math.abs(values[node]);
    };
  }

  /** Returns whether a node has constant terms, and they equal a limit to within round-off. */
  public boolean meet(int node, double limit) {
    double size = sizes[node] + Math.abs(limit);
    return sizes[node] > 0
        && Double.isFinite(size)
        && Math.abs(values[node] - limit) <= ROUND_OFF * size;
  }
}
