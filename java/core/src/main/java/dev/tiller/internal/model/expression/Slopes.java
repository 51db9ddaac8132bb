package dev.tiller.internal.model.expression;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;

/** Estimates the gradient of any one node, with no set-up, to about eight digits. */
public final class Slopes {
  /** The relative step of a central difference over one operation. */
  private static final double STEP = 1e-6;

  private Slopes() {}

  /** Returns the slopes that are finite and not zero, by the index of their variable. */
  public static Map<Integer, Double> of(Graph graph, Valuation at, int root) {
    Map<Integer, Double> gradient = new TreeMap<>();
    var adjoints = new TreeMap<>(Map.of(root, 1.0));
    while (!adjoints.isEmpty()) {
      Map.Entry<Integer, Double> last = adjoints.pollLastEntry();
      int node = last.getKey();
      if (graph.operator(node) == Operator.VARIABLE) {
        gradient.put(graph.index(node), last.getValue());
      }
      double[] partials = partials(graph, at, node);
      for (int k = 0; k < partials.length; k++) {
        if (at.varies(graph.operand(node, k)) && at.matters(node, k) && partials[k] != 0) {
          adjoints.merge(graph.operand(node, k), last.getValue() * partials[k], Double::sum);
        }
      }
    }
    gradient.values().removeIf(slope -> slope == 0 || !Double.isFinite(slope));
    return gradient;
  }

  private static double[] partials(Graph graph, Valuation at, int node) {
    Operator operator = graph.operator(node);
    double[] operands = at.operands(node);
    double[] partials = new double[operands.length];
    if (operator == Operator.CALL) {
      graph.function(node).gradient(operands, partials);
    } else if (!operator.isPiecewiseConstant()) {
      Arrays.setAll(
          partials,
          k ->
              switch (operator) {
                case SUM -> graph.weight(node, k);
                case IF -> k == 0 ? 0 : 1;
                case ADD -> 1;
                case SUBTRACT -> k == 0 ? 1 : -1;
                default -> difference(operator, operands, k);
              });
    }
    return partials;
  }

  private static double difference(Operator operator, double[] operands, int k) {
    double step = STEP * (operands[k] == 0 ? 1 : Math.abs(operands[k]));
    return (shifted(operator, operands, k, step) - shifted(operator, operands, k, -step))
        / (2 * step);
  }

  private static double shifted(Operator operator, double[] operands, int k, double shift) {
    return operands.length == 1
        ? operator.apply(operands[0] + shift)
        : operator.apply(operands[0] + (k == 0 ? shift : 0), operands[1] + (k == 1 ? shift : 0));
  }
}
