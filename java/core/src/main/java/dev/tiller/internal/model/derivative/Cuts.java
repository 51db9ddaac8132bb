package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.IntList;

/**
 * Chooses the nodes that become intermediates, so that every element is small and no large
 * subexpression is walked twice. A node's size is that of its tree down to the leaves and cuts.
 * Small shared nodes are not cut: computing them again is cheaper than the chain rule.
 */
final class Cuts {
  /** A variable outweighs an operation, since an element's Hessian grows with their square. */
  private static final int VARIABLE_SIZE = 3;

  private static final int LARGEST_SHARED = 24;
  private static final int LARGEST_LINEAR = 24;
  private static final int LARGEST_NONLINEAR = 56;
  private static final int HUGE = 100;

  private static final int USED = 1;
  private static final int SHARED = 2;
  private static final int ACTIVE = 4;
  private static final int LINEAR = 8;
  private static final int CUT = 16;
  private static final int VARYING = 32;
  private static final int CURVED = 64;

  /** What a node has if an operand has it. */
  private static final int INHERITED = ACTIVE | VARYING | CURVED;

  final Functions functions;
  private final Graph graph;
  private final byte[] flags;
  private final byte[] sizes;
  private final IntList intermediates = new IntList();
  private long inputUses;

  /** A bit for each node, and for each word of them the number of cuts before it. */
  private final long[] cutBits;

  private final int[] cutsBefore;

  Cuts(Functions functions) {
    this.functions = functions;
    graph = functions.graph();
    flags = new byte[functions.nodeCount()];
    sizes = new byte[functions.nodeCount()];
    cutBits = new long[flags.length / Long.SIZE + 1];
    cutsBefore = new int[cutBits.length];
    use(functions.objective());
    for (int i = 0; i < functions.constraintCount(); i++) {
      use(functions.constraints().node(i));
    }
    for (int node = flags.length - 1; node >= 0; node--) {
      useOperands(node);
    }
    for (int node = 0; node < flags.length; node++) {
      measure(node);
    }
    numberIntermediates();
  }

  /** Returns the intermediates' nodes, each after those that it depends on. */
  IntList intermediates() {
    return intermediates;
  }

  /**
   * Returns how often variables and intermediates are operands: an estimate of the rows' entries.
   */
  long inputUses() {
    return inputUses + intermediates.size();
  }

  boolean isCut(int node) {
    return (flags[node] & CUT) != 0;
  }

  /** Returns whether a node has a derivative that is not always zero. */
  boolean isActive(int node) {
    return (flags[node] & ACTIVE) != 0;
  }

  /** Returns whether a node combines its operands linearly, with constant coefficients. */
  boolean isLinear(int node) {
    return (flags[node] & LINEAR) != 0;
  }

  /**
   * Returns whether a node's formula is not linear in the variables, for some parameters. An empty
   * Hessian would not show it: abs and floor have one too.
   */
  boolean isCurved(int node) {
    return (flags[node] & CURVED) != 0;
  }

  /** Returns the place of a cut node among the intermediates. */
  int intermediate(int node) {
    int word = node / Long.SIZE;
    return cutsBefore[word] + Long.bitCount(cutBits[word] & ((1L << node) - 1));
  }

  private void use(int node) {
    flags[node] = (byte) (flags[node] == 0 ? USED : USED | SHARED);
  }

  private void useOperands(int node) {
    if (flags[node] == 0) {
      return;
    }
    int arity = graph.operator(node).arity();
    if (arity > 0) {
      use(graph.left(node));
      if (arity == 2) {
        use(graph.right(node));
      }
    } else if (arity < 0 && !graph.isDenseSum(node)) {
      int[] operands = graph.lists();
      for (int k = graph.offset(node), end = k + graph.operandCount(node); k < end; k++) {
        use(operands[k]);
      }
    }
  }

  private void measure(int node) {
    Operator operator = graph.operator(node);
    if (flags[node] == 0 && operator != Operator.VARIABLE) { // dense sums do not mark theirs
      return;
    }
    switch (operator) {
      case CONSTANT -> {}
      case VARIABLE -> record(node, VARIABLE_SIZE, ACTIVE | VARYING);
      case PARAMETER ->
          record(node, 1, graph.index(node) == functions.activeParameter() ? ACTIVE : 0);
      case ADD, SUBTRACT -> measurePair(node, true, 0);
      case MULTIPLY -> {
        int left = graph.left(node);
        int right = graph.right(node);
        boolean linear = graph.isConstant(left) || graph.isConstant(right);
        measurePair(node, linear, curvedIf(flags[left] & flags[right]));
      }
      case DIVIDE ->
          measurePair(
              node, graph.isConstant(graph.right(node)), curvedIf(flags[graph.right(node)]));
      case SUM -> measureSum(node);
      case IF, CALL -> measureList(node, operator);
      default -> measureOperation(node, operator);
    }
  }

  private static int curvedIf(int operandFlags) {
    return (operandFlags & VARYING) != 0 ? CURVED : 0;
  }

  private void measurePair(int node, boolean linear, int curved) {
    int left = graph.left(node);
    int right = graph.right(node);
    int size = 1 + sizeAsOperand(left, linear) + sizeAsOperand(right, linear);
    record(node, size, ((flags[left] | flags[right]) & INHERITED) | curved | (linear ? LINEAR : 0));
  }

  private void measureSum(int node) {
    int count = graph.operandCount(node);
    if (graph.isDenseSum(node)) {
      inputUses += count;
      record(node, Math.min(HUGE, count) * (1 + VARIABLE_SIZE), ACTIVE | VARYING | LINEAR);
      return;
    }
    int[] operands = graph.lists();
    double[] weights = graph.listedWeights();
    long size = count;
    int inherited = 0;
    for (int k = graph.offset(node), end = k + count; k < end; k++) {
      size += sizeAsOperand(operands[k], true);
      inherited |= flags[operands[k]] & (weights[k] == 0 ? ACTIVE : INHERITED);
    }
    record(node, (int) Math.min(HUGE, size), inherited | LINEAR);
  }

  private void measureOperation(int node, Operator operator) {
    boolean linear = operator == Operator.NEGATE;
    int left = graph.left(node);
    int right = graph.right(node);
    int size = operator.arity() == 2 ? 1 + sizeAsOperand(right, false) : 0;
    size += 1 + sizeAsOperand(left, linear);
    int operandFlags = flags[left] | flags[right];
    int inherited = operandFlags & (operator.isPiecewiseConstant() ? VARYING | CURVED : INHERITED);
    record(node, size, inherited | (linear ? LINEAR : curvedIf(operandFlags)));
  }

  private void measureList(int node, Operator operator) {
    boolean call = operator == Operator.CALL;
    int size = call ? HUGE : 0;
    int operandFlags = 0;
    for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
      int operand = graph.operand(node, k);
      if (call && graph.operator(operand).arity() != 0) {
        cut(operand);
      }
      size = Math.min(HUGE, size + 1 + sizeAsOperand(operand, false));
      operandFlags |= flags[operand];
    }
    int curved = curvedIf(call ? operandFlags : flags[graph.operand(node, 0)]);
    record(node, size, (operandFlags & INHERITED) | curved);
  }

  /** A linear parent cuts nothing, so that a long chain of additions stays one row. */
  private int sizeAsOperand(int node, boolean ofLinear) {
    int size = sizes[node];
    // A small operation may be counted too, which an estimate can bear.
    inputUses += size == VARIABLE_SIZE ? 1 : 0;
    if (size > LARGEST_LINEAR && !ofLinear && (size > LARGEST_NONLINEAR || isLinear(node))) {
      cut(node);
    }
    return (flags[node] & CUT) != 0 ? VARIABLE_SIZE : size;
  }

  private void record(int node, int size, int properties) {
    sizes[node] = (byte) (size < HUGE ? size : HUGE);
    flags[node] = (byte) (flags[node] | properties);
    if (size > LARGEST_SHARED && (flags[node] & SHARED) != 0) {
      cut(node);
    }
  }

  private void cut(int node) {
    flags[node] = (byte) (flags[node] | CUT);
    cutBits[node / Long.SIZE] |= 1L << node;
  }

  private void numberIntermediates() {
    for (int word = 0; word < cutBits.length; word++) {
      cutsBefore[word] = intermediates.size();
      for (long bits = cutBits[word]; bits != 0; bits &= bits - 1) {
        intermediates.add(word * Long.SIZE + Long.numberOfTrailingZeros(bits));
      }
    }
  }
}
