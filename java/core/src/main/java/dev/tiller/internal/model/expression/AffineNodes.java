package dev.tiller.internal.model.expression;

import java.util.BitSet;

/**
 * Finds the expressions that are affine in the variables, wherever they are defined, at given
 * values of the parameters. A factor of zero, such as a switch that is off, makes any term a
 * constant.
 */
public final class AffineNodes {
  private final Graph graph;
  private final BitSet affine = new BitSet();

  /** The value of each node that is a constant; NaN for the others. */
  private final double[] values;

  /** Examines every node. */
  public AffineNodes(Graph graph, double[] parameters) {
    this.graph = graph;
    values = new double[graph.size()];
    for (int node = 0; node < values.length; node++) {
      values[node] = value(node, parameters);
      affine.set(node, isConstant(node) || keepsAffine(node));
    }
  }

  /** Returns whether a node is affine. */
  public boolean contains(int node) {
    return affine.get(node);
  }

  private boolean isConstant(int node) {
    return Double.isFinite(values[node]);
  }

  private double value(int node, double[] parameters) {
    Operator operator = graph.operator(node);
    return switch (operator) {
      case CONSTANT -> graph.constantValue(node);
      case PARAMETER -> parameters[graph.index(node)];
      case VARIABLE, CALL, IF -> Double.NaN;
      case SUM -> {
        double sum = 0;
        for (int k = 0; k < graph.operandCount(node); k++) {
          double weight = graph.weight(node, k);
          sum += weight == 0 ? 0 : weight * values[graph.operand(node, k)];
        }
        yield sum;
      }
      default -> {
        double a = values[graph.left(node)];
        double b = values[graph.right(node)];
        if (operator == Operator.MULTIPLY && (a == 0 || b == 0)) {
          yield 0;
        }
        yield Double.isFinite(a + b)
            ? operator.arity() == 1 ? operator.apply(a) : operator.apply(a, b)
            : Double.NaN;
      }
    };
  }

  private boolean keepsAffine(int node) {
    return switch (graph.operator(node)) {
      case VARIABLE -> true;
      case NEGATE, ADD, SUBTRACT -> contains(graph.left(node)) && contains(graph.right(node));
      case MULTIPLY ->
          (isConstant(graph.left(node)) && contains(graph.right(node)))
              || (contains(graph.left(node)) && isConstant(graph.right(node)));
      case DIVIDE -> contains(graph.left(node)) && isConstant(graph.right(node));
      case SUM -> {
        boolean all = true;
        for (int k = 0; k < graph.operandCount(node); k++) {
          all &= graph.weight(node, k) == 0 || contains(graph.operand(node, k));
        }
        yield all;
      }
      default -> false;
    };
  }
}
