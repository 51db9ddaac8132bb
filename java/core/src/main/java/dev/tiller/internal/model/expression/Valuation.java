package dev.tiller.internal.model.expression;

import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** The value at one point of every node that a model's objective and constraints use. */
public final class Valuation {
  private final Graph graph;
  private final double[] values;
  private final boolean[] used;
  private final boolean[] varying;
  private final IntUnaryOperator definitions;

  private Valuation(Graph graph, int[] roots, IntUnaryOperator definitions) {
    this.definitions = definitions;
    this.graph = graph;
    values = new double[graph.size()];
    used = new boolean[values.length];
    varying = new boolean[values.length];
    for (int root : roots) {
      used[root] = true;
    }
    for (int node = used.length - 1; node >= 0; node--) {
      if (used[node]) {
        useOperands(node);
      }
    }
  }

  private void useOperands(int node) {
    Operator operator = graph.operator(node);
    if (operator.arity() > 0) {
      used[graph.left(node)] = true;
      used[graph.right(node)] = true;
    } else if (operator.arity() < 0) {
      for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
        used[graph.operand(node, k)] = true;
      }
    } else if (operator == Operator.VARIABLE && definition(node) >= 0) {
      used[definition(node)] = true;
    }
  }

  private boolean dependsOnVariable(int node) {
    Operator operator = graph.operator(node);
    if (operator.arity() > 0) {
      return varying[graph.left(node)] || varying[graph.right(node)];
    }
    boolean varies = operator == Operator.VARIABLE;
    for (int k = graph.operandCount(node) - 1; k >= 0 && !varies; k--) {
      varies = varying[graph.operand(node, k)];
    }
    return varies;
  }

  /** Evaluates a model at a point, with some values of its parameters. */
  public static Valuation at(ModelData data, double[] x, double[] parameters) {
    return at(data.graph(), data.roots(), x, parameters);
  }

  /** Evaluates some nodes at a point, with some values of the parameters. */
  public static Valuation at(Graph graph, int[] roots, double[] x, double[] parameters) {
    return new Valuation(graph, roots, j -> -1).evaluate(x, parameters, true);
  }

  /**
   * Gives some variables the values of nodes that precede theirs, where those are finite.
   *
   * @param definitions the node for each variable, or -1 for one that keeps its value
   */
  public static void complete(ModelData data, double[] x, IntUnaryOperator definitions) {
    new Valuation(data.graph(), data.roots(), definitions)
        .evaluate(x, data.parameterValues(), true);
  }

  /** Evaluates the nodes that depend on no variable; the others are NaN. */
  public static Valuation ofParameters(ModelData data) {
    return new Valuation(data.graph(), data.roots(), j -> -1)
        .evaluate(new double[0], data.parameterValues(), false);
  }

  private Valuation evaluate(double[] x, double[] parameters, boolean whole) {
    IntToDoubleFunction known = this::value;
    for (int node = 0; node < used.length; node++) {
      if (used[node]) {
        varying[node] = dependsOnVariable(node);
        values[node] = varying[node] && !whole ? Double.NaN : compute(node, x, parameters, known);
      }
    }
    return this;
  }

  private double compute(int node, double[] x, double[] parameters, IntToDoubleFunction known) {
    return switch (graph.operator(node)) {
      case CONSTANT -> graph.constantValue(node);
      case VARIABLE -> variable(node, x);
      case PARAMETER -> parameters[graph.index(node)];
      default -> Interpreter.compute(graph, node, known);
    };
  }

  private int definition(int variable) {
    return definitions.applyAsInt(graph.index(variable));
  }

  private double variable(int node, double[] x) {
    if (definition(node) >= 0 && Double.isFinite(values[definition(node)])) {
      x[graph.index(node)] = values[definition(node)];
    }
    return x[graph.index(node)];
  }

  /** Returns the value of a node that is used. */
  public double value(int node) {
    return values[node];
  }

  /** Returns the values of a node's operands. */
  public double[] operands(int node) {
    return Interpreter.operands(graph, node, this::value);
  }

  /** Returns whether the objective or a constraint uses a node. */
  public boolean isUsed(int node) {
    return used[node];
  }

  /** Returns whether a node that is used depends on a variable. */
  public boolean varies(int node) {
    return varying[node];
  }

  /**
   * Returns whether an operand has any effect on its node: not so a branch that is not taken, a
   * guarded condition, or a term of weight zero.
   */
  public boolean matters(int node, int position) {
    double first = values[graph.operand(node, 0)];
    return switch (graph.operator(node)) {
      case SUM -> graph.weight(node, position) != 0;
      case IF -> position == 0 || Double.isNaN(first) || (position == 1) == (first != 0);
      case AND -> position == 0 || first != 0;
      case OR -> position == 0 || !(Math.abs(first) > 0);
      default -> true;
    };
  }

  /** Is told of each node that has an effect on some function. */
  public interface Visitor {
    /**
     * Takes a node.
     *
     * @param row the first constraint that it affects, or -1 if it affects the objective
     */
    void visit(int node, int row);
  }

  /** Visits each node that has an effect once: those of the objective, then of each constraint. */
  public void visit(ModelData data, Visitor visitor) {
    var seen = new BitSet();
    int[] pending = new int[used.length];
    for (int row = -1; row < data.constraints().size(); row++) {
      int root = row < 0 ? data.objective() : data.constraints().node(row);
      int count = seen.get(root) ? 0 : 1;
      pending[0] = root;
      seen.set(root);
      while (count > 0) {
        int node = pending[--count];
        visitor.visit(node, row);
        for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
          int operand = graph.operand(node, k);
          if (!seen.get(operand) && matters(node, k)) {
            seen.set(operand);
            pending[count++] = operand;
          }
        }
      }
    }
  }
}
