package dev.tiller.internal.model.expression;

import java.util.function.IntUnaryOperator;

/** The nodes of a graph that some roots reach. Operands come before their users. Immutable. */
public final class Excerpt {
  private final Graph graph;
  private final int[] roots;
  private final int[] nodes;

  /** A bit for each node up to the last root, and for each word of them the nodes before it. */
  private final long[] bits;

  private final int[] before;

  /** Collects the nodes, in time proportional to their number. */
  public Excerpt(Graph graph, int... roots) {
    this.graph = graph;
    this.roots = roots;
    int last = 0;
    for (int root : roots) {
      last = Math.max(last, root);
    }
    bits = new long[last / Long.SIZE + 1];
    for (int root : roots) {
      bits[root / Long.SIZE] |= 1L << root;
    }
    int count = 0;
    for (int word = bits.length - 1; word >= 0; word--) {
      count += markOperands(word);
    }
    nodes = new int[count];
    before = new int[bits.length];
    for (int word = 0, k = 0; word < bits.length; word++) {
      before[word] = k;
      for (long rest = bits[word]; rest != 0; rest &= rest - 1) {
        nodes[k++] = word * Long.SIZE + Long.numberOfTrailingZeros(rest);
      }
    }
  }

  /** Marks the operands of a word's nodes, and returns the number of those nodes. */
  private int markOperands(int word) {
    for (int bit = Long.SIZE - 1; bit >= 0 && bits[word] != 0; bit--) {
      int node = word * Long.SIZE + bit;
      for (int k = (bits[word] >>> bit & 1) == 0 ? 0 : graph.operandCount(node); k > 0; k--) {
        int operand = graph.operand(node, k - 1);
        bits[operand / Long.SIZE] |= 1L << operand;
      }
    }
    return Long.bitCount(bits[word]);
  }

  /** Returns the graph. */
  public Graph graph() {
    return graph;
  }

  /** Returns the number of nodes. */
  public int size() {
    return nodes.length;
  }

  /** Returns the node at a position. */
  public int node(int position) {
    return nodes[position];
  }

  /** Returns the position of a node, or -1 if the roots do not reach it. */
  public int position(int node) {
    int word = node / Long.SIZE;
    return word < bits.length && (bits[word] >>> node & 1) != 0
        ? before[word] + Long.bitCount(bits[word] & ((1L << node) - 1))
        : -1;
  }

  /**
   * Copies the nodes into a model that has the same variables, and returns the roots' copies.
   *
   * @param parameters gives the node that stands for the parameter with an index
   */
  public int[] copyInto(ModelData target, IntUnaryOperator parameters) {
    int[] copies = new int[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      copies[k] = copy(nodes[k], copies, target, parameters);
    }
    int[] tops = new int[roots.length];
    for (int k = 0; k < tops.length; k++) {
      tops[k] = copies[position(roots[k])];
    }
    return tops;
  }

  private int copy(int node, int[] copies, ModelData model, IntUnaryOperator parameters) {
    Operator operator = graph.operator(node);
    Graph target = model.graph();
    return switch (operator) {
      case CONSTANT -> target.constant(graph.constantValue(node));
      case VARIABLE -> model.variables().node(graph.index(node));
      case PARAMETER -> parameters.applyAsInt(graph.index(node));
      case IF, CALL, SUM -> copyList(node, copies, target);
      default -> {
        int left = copies[position(graph.left(node))];
        yield operator.arity() == 1
            ? target.unary(operator, left)
            : target.binary(operator, left, copies[position(graph.right(node))]);
      }
    };
  }

  private int copyList(int node, int[] copies, Graph target) {
    Operator operator = graph.operator(node);
    int[] operands = new int[graph.operandCount(node)];
    double[] weights = new double[operands.length];
    for (int p = 0; p < operands.length; p++) {
      operands[p] = copies[position(graph.operand(node, p))];
      weights[p] = graph.weight(node, p);
    }
    return switch (operator) {
      case IF -> target.ifThenElse(operands[0], operands[1], operands[2]);
      case CALL -> target.call(graph.function(node), operands);
      default -> target.weightedSum(weights, operands, 0, operands.length);
    };
  }
}
