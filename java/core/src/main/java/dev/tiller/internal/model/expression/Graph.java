package dev.tiller.internal.model.expression;

import dev.tiller.internal.support.store.IntList;
import dev.tiller.problem.InvalidProblemException;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An append-only store of expressions, nine bytes a node. A node is an int, and its operands have
 * smaller numbers, so a loop over ascending numbers needs no recursion. Using a node twice shares
 * it. The factories fold constants and trivial powers, so they may return an existing node.
 */
public final class Graph {
  private static final Operator[] OPERATORS = Operator.values();
  private static final int LIMIT = 1 << 30;

  /** A shorter list is no larger than an array of its own for the weights would make it. */
  private static final int SHORTEST_DENSE = 8;

  /** Lists that are remembered, as a power of 2: more than a layer has neurons. */
  private static final int REMEMBERED_BITS = 10;

  /** An odd number with well mixed bits: 2^32 over the golden ratio. */
  private static final int MIXER = 0x9E3779B9;

  /** Nodes in one call of a scan: a short loop that is called often is compiled soonest. */
  private static final int SCAN = 64;

  /** Room for fewer nodes is not worth a copy. */
  private static final int MOST_SPARE = 1 << 21;

  private byte[] operators = new byte[64];

  // Two operands; or an index; or the halves of a constant; or a list's offset and length.
  // A dense sum has the complement of its number in place of an offset.
  private int[] firsts = new int[64];
  private int[] seconds = new int[64];
  private int size;
  private final boolean[] used = new boolean[OPERATORS.length];

  private int[] listed = new int[16];
  private double[] weights = new double[16];
  private int listedSize;

  // For each dense sum: the offset of the list that it shares, and its own weights.
  private final IntList denseLists = new IntList(0);
  private final List<double[]> denseWeights = new ArrayList<>();

  /** The last weighted sum for each hash of a list, or 0; empty until there is a long one. */
  private int[] lastSums = {};

  private final List<ExternalFunction> functions = new ArrayList<>();
  private final Map<ExternalFunction, Integer> functionIndices = new HashMap<>();

  Graph() {}

  /** Returns a node for a number. */
  public int constant(double value) {
    long bits = Double.doubleToRawLongBits(value);
    return append(Operator.CONSTANT, (int) (bits >>> 32), (int) bits);
  }

  /** Returns a node for an operator of one operand. */
  public int unary(Operator operator, int operand) {
    if (operator.arity() != 1) {
      throw new IllegalArgumentException(operator + " does not take one operand");
    }
    return isConstant(operand)
        ? constant(operator.apply(constantValue(operand)))
        : append(operator, operand, operand);
  }

  /** Returns a node for an operator of two operands. */
  public int binary(Operator operator, int left, int right) {
    if (operator.arity() != 2) {
      throw new IllegalArgumentException(operator + " does not take two operands");
    }
    if (isConstant(right)) {
      double value = constantValue(right);
      if (isConstant(left)) {
        return constant(operator.apply(constantValue(left), value));
      } else if (operator == Operator.POWER && value == 0) {
        return constant(1);
      } else if (operator == Operator.POWER && value == 1) {
        return left;
      } else if (operator == Operator.POWER && value == 2) {
        return unary(Operator.SQUARE, left);
      }
    }
    return append(operator, left, right);
  }

  /** Returns the sum of {@code terms[from..to)}. */
  public int sum(int[] terms, int from, int to) {
    if (to - from <= 1) {
      return to == from ? constant(0) : terms[from];
    }
    int offset = list(terms, from, to);
    Arrays.fill(weights, offset, listedSize, 1);
    return append(Operator.SUM, offset, to - from);
  }

  /**
   * Returns the sum of {@code factors[k] terms[k]} over {@code from..to}: the cheapest linear form.
   */
  public int weightedSum(double[] factors, int[] terms, int from, int to) {
    if (to == from) {
      return constant(0);
    }
    if (to - from < SHORTEST_DENSE) {
      return listedSum(factors, terms, from, to);
    }
    if (lastSums.length == 0) {
      lastSums = new int[1 << REMEMBERED_BITS];
    }
    int slot = ((terms[from] + to - from) * MIXER) >>> (Integer.SIZE - REMEMBERED_BITS);
    int last = lastSums[slot];
    if (last > 0 && hasVariables(last, terms, from, to) && isMostlyFilled(factors, from, to)) {
      denseLists.add(offset(last));
      denseWeights.add(Arrays.copyOfRange(factors, from, to));
      lastSums[slot] = append(Operator.SUM, ~(denseWeights.size() - 1), to - from);
    } else {
      lastSums[slot] = listedSum(factors, terms, from, to);
    }
    return lastSums[slot];
  }

  private int listedSum(double[] factors, int[] terms, int from, int to) {
    int offset = list(terms, from, to);
    System.arraycopy(factors, from, weights, offset, to - from);
    return append(Operator.SUM, offset, to - from);
  }

  /** Returns whether a sum has these terms, and they are variables in ascending order. */
  private boolean hasVariables(int sum, int[] terms, int from, int to) {
    if (!Arrays.equals(terms, from, to, listed, offset(sum), offset(sum) + seconds[sum])) {
      return false;
    }
    for (int k = from; k < to && firsts[sum] >= 0; k++) {
      if (operator(terms[k]) != Operator.VARIABLE || (k > from && terms[k] <= terms[k - 1])) {
        return false;
      }
    }
    return true;
  }

  private static boolean isMostlyFilled(double[] factors, int from, int to) {
    int missing = (to - from + 1) / 2;
    for (int k = from; k < to && missing > 0; k++) {
      missing -= factors[k] == 0 ? 0 : 1;
    }
    return missing == 0;
  }

  /** Returns a choice. Errors in the branch not taken have no effect. */
  public int ifThenElse(int condition, int ifTrue, int ifFalse) {
    if (isConstant(condition) && !Double.isNaN(constantValue(condition))) {
      return constantValue(condition) != 0 ? ifTrue : ifFalse;
    }
    return append(Operator.IF, list(new int[] {condition, ifTrue, ifFalse}, 0, 3), 3);
  }

  /** Returns a call of a function. */
  public int call(ExternalFunction function, int[] arguments) {
    int id = functionIndices.computeIfAbsent(function, added -> functions.size());
    if (id == functions.size()) {
      functions.add(function);
    }
    list(new int[] {id}, 0, 1);
    return append(Operator.CALL, list(arguments, 0, arguments.length), arguments.length);
  }

  /**
   * Returns the continuous function of an argument that is zero at zero and has {@code slopes[k]}
   * between the ascending {@code breakpoints[k - 1]} and {@code breakpoints[k]}.
   */
  public int piecewiseLinear(double[] breakpoints, double[] slopes, int argument) {
    return PiecewiseLinear.build(this, breakpoints, slopes, argument);
  }

  /** Gives back the spare room of a large graph. Other threads may read it meanwhile. */
  public void trim() {
    if (operators.length - size > MOST_SPARE) {
      byte[] exactOperators = Arrays.copyOf(operators, size);
      int[] exactFirsts = Arrays.copyOf(firsts, size);
      int[] exactSeconds = Arrays.copyOf(seconds, size);
      VarHandle.releaseFence();
      operators = exactOperators;
      firsts = exactFirsts;
      seconds = exactSeconds;
    }
  }

  /** Returns the number of nodes. */
  public int size() {
    return size;
  }

  /** Returns whether any node has an operator. */
  public boolean uses(Operator operator) {
    return used[operator.ordinal()];
  }

  /** Returns the first node from one on that has one of some operators, or -1. */
  public int next(int from, boolean[] wanted) {
    for (int node = from; node < size; node++) {
      if (wanted[operators[node]]) {
        return node;
      }
    }
    return -1;
  }

  /** Returns the same from the start, with no search if none of the operators is used. */
  public int first(boolean[] wanted) {
    for (int code = 0; code < used.length; code++) {
      if (used[code] && wanted[code]) {
        return next(0, wanted);
      }
    }
    return -1;
  }

  /** Returns operators in the form in which {@link #first} and {@link #next} take them. */
  public static boolean[] among(Operator... operators) {
    boolean[] wanted = new boolean[OPERATORS.length];
    for (Operator operator : operators) {
      wanted[operator.ordinal()] = true;
    }
    return wanted;
  }

  /** Returns what a node computes. */
  public Operator operator(int node) {
    return OPERATORS[operators[node]];
  }

  /** Returns whether a node is a number. */
  public boolean isConstant(int node) {
    return OPERATORS[operators[node]] == Operator.CONSTANT;
  }

  /** Returns the number in a constant node. */
  public double constantValue(int node) {
    return Double.longBitsToDouble((long) firsts[node] << 32 | (seconds[node] & 0xffffffffL));
  }

  /** Returns the index of a variable or parameter node. */
  public int index(int node) {
    return firsts[node];
  }

  /** Returns the first operand of a node of one or two. */
  public int left(int node) {
    return firsts[node];
  }

  /** Returns the last operand of a node of one or two. */
  public int right(int node) {
    return seconds[node];
  }

  /** Returns the number of operands of any node. */
  public int operandCount(int node) {
    int arity = OPERATORS[operators[node]].arity();
    return arity < 0 ? seconds[node] : arity;
  }

  /** Returns an operand of any node. */
  public int operand(int node, int position) {
    if (OPERATORS[operators[node]].arity() < 0) {
      return listed[offset(node) + position];
    }
    return position == 0 ? firsts[node] : seconds[node];
  }

  /** Returns the weight of an operand of a sum. */
  public double weight(int node, int position) {
    return firsts[node] < 0 ? denseWeights(node)[position] : weights[firsts[node] + position];
  }

  /**
   * Returns whether a node is a dense sum: one of variables in ascending order, at least half of
   * them with a weight, that has the terms of an earlier sum. A search need not visit each again.
   */
  public boolean isDenseSum(int node) {
    return firsts[node] < 0 && operator(node) == Operator.SUM;
  }

  /** Returns the weights of a dense sum, which nobody may change. */
  public double[] denseWeights(int node) {
    return denseWeights.get(~firsts[node]);
  }

  /** Returns where a node's list of operands lies. Dense sums of the same terms share theirs. */
  public int offset(int node) {
    return firsts[node] < 0 ? denseLists.get(~firsts[node]) : firsts[node];
  }

  /** Returns all lists of operands, for a loop from an {@link #offset}. Nobody may change them. */
  public int[] lists() {
    return listed;
  }

  /** Returns the weights beside those lists, which hold for every sum that is not dense. */
  public double[] listedWeights() {
    return weights;
  }

  /** Returns the function of a call. */
  public ExternalFunction function(int node) {
    return functions.get(functionIndex(node));
  }

  /** Returns the functions that any node calls. */
  public List<ExternalFunction> functions() {
    return List.copyOf(functions);
  }

  /** Returns a number that is the same for all calls of the same function. */
  public int functionIndex(int node) {
    return listed[firsts[node] - 1];
  }

  /** Returns for each node whether it is one of some roots, or lies below one. */
  boolean[] reach(int[] roots) {
    boolean[] reached = new boolean[size];
    var seenLists = new BitSet();
    for (int root : roots) {
      reached[root] = true;
    }
    for (int to = size; to > 0; to -= SCAN) {
      reachFrom(Math.max(0, to - SCAN), to, reached, seenLists);
    }
    return reached;
  }

  private void reachFrom(int from, int to, boolean[] reached, BitSet seenLists) {
    for (int node = to - 1; node >= from; node--) {
      int arity = reached[node] ? OPERATORS[operators[node]].arity() : 0;
      if (arity > 0) {
        reached[firsts[node]] = true;
        reached[seconds[node]] = true;
      } else if (arity < 0 && !seenLists.get(offset(node))) {
        if (isDenseSum(node)) {
          seenLists.set(offset(node));
        }
        for (int k = offset(node), end = k + seconds[node]; k < end; k++) {
          reached[listed[k]] = true;
        }
      }
    }
  }

  int leaf(Operator operator, int index) {
    return append(operator, index, 0);
  }

  private int append(Operator operator, int first, int second) {
    if (size == operators.length) {
      int capacity = grown(size, size + 1L);
      operators = Arrays.copyOf(operators, capacity);
      firsts = Arrays.copyOf(firsts, capacity);
      seconds = Arrays.copyOf(seconds, capacity);
    }
    operators[size] = (byte) operator.ordinal();
    used[operator.ordinal()] = true;
    firsts[size] = first;
    seconds[size] = second;
    return size++;
  }

  private int list(int[] nodes, int from, int to) {
    int offset = listedSize;
    long needed = (long) offset + to - from;
    if (needed > listed.length) {
      listed = Arrays.copyOf(listed, grown(listed.length, needed));
      weights = Arrays.copyOf(weights, listed.length);
    }
    System.arraycopy(nodes, from, listed, offset, to - from);
    listedSize += to - from;
    return offset;
  }

  private static int grown(int capacity, long needed) {
    if (needed > LIMIT) {
      throw new InvalidProblemException("a model holds at most " + LIMIT + " operations");
    }
    return (int) Math.min(LIMIT, Math.max(needed, capacity + (capacity >> 1)));
  }
}
