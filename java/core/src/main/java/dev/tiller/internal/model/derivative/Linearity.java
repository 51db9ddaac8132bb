package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import java.util.BitSet;

/**
 * Finds the constraints whose formulas are linear in the variables, whatever the parameters are. An
 * empty Hessian would not show it: abs and floor have one too.
 */
final class Linearity {
  private static final int NONLINEAR = 2;

  private Linearity() {}

  static BitSet linearConstraints(Functions functions) {
    byte[] degrees = new byte[functions.nodeCount()];
    for (int node = 0; node < degrees.length; node++) {
      degrees[node] = (byte) Math.min(NONLINEAR, degree(functions.graph(), node, degrees));
    }
    var linear = new BitSet();
    for (int i = 0; i < functions.constraintCount(); i++) {
      linear.set(i, degrees[functions.constraints().node(i)] < NONLINEAR);
    }
    return linear;
  }

  private static int degree(Graph graph, int node, byte[] degrees) {
    Operator operator = graph.operator(node);
    int highest = 0;
    for (int k = 0; k < graph.operandCount(node); k++) {
      if (operator != Operator.SUM || graph.weight(node, k) != 0) {
        highest = Math.max(highest, degrees[graph.operand(node, k)]);
      }
    }
    return switch (operator) {
      case VARIABLE -> 1;
      case ADD, SUBTRACT, NEGATE, SUM -> highest;
      case MULTIPLY -> degrees[graph.left(node)] + degrees[graph.right(node)];
      case DIVIDE -> degrees[graph.right(node)] == 0 ? highest : NONLINEAR;
      case IF -> degrees[graph.operand(node, 0)] == 0 ? highest : NONLINEAR;
      default -> highest * NONLINEAR;
    };
  }
}
