package dev.tiller.internal.reformulation.lifting;

import dev.tiller.internal.model.expression.Entries;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.reformulation.lifting.Lift.Form;
import dev.tiller.internal.support.store.IntList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Finds the sums that are worth a variable of their own. A nonlinear function of a sum over k
 * variables makes a dense block of the Hessian, whose factorization costs k³/3 flops. With a new
 * variable, the sum is one more row of the Jacobian instead.
 */
final class LongSums {
  /** A dense block of a lower order costs no more than a few rows do. */
  private static final int SHORTEST = 100;

  /** Fewer flops than these, over all blocks, take milliseconds: the stated form is then kept. */
  private static final double LEAST_FLOPS = 3e8;

  /**
   * Sums over the same variables share a block. Their rows pay while this much fewer than those.
   */
  private static final int FEWER = 4;

  /**
   * The chain rule pairs the sums within a sum even if their variables are few. From this many on,
   * that takes tens of megabytes.
   */
  private static final int MANY_NESTED = 1000;

  /** A sum of fewer terms is evaluated in line, and takes no part in that. */
  private static final int SHORTEST_NESTED = 5;

  /** Finding the variables of the sums may take this many passes over the graph. */
  private static final int MOST_PASSES = 8;

  /**
   * A sum with its own variables, which are those outside any sums within it.
   *
   * @param order the order of its block, counting those sums' variables too
   * @param nesting whether it has many sums within it
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Sum(int node, Form form, int[] variables, double order, boolean nesting) {}

  private final Graph graph;
  private final int variableCount;
  private final Map<Integer, Sum> sums = new LinkedHashMap<>();

  /** How many terms that vary each node adds up, as far as {@link #SHORTEST}. */
  private final byte[] terms;

  /** The operands of a logSumExp. One that is itself a logSumExp is lifted with its root. */
  private final BitSet branches = new BitSet();

  private final BitSet lifted = new BitSet();
  private final IntList pending = new IntList();
  private final IntList variables = new IntList();
  private int[] visits = {};
  private int visit;
  private long budget;

  private LongSums(ModelData data) {
    graph = data.graph();
    variableCount = data.variables().size();
    terms = new byte[graph.size()];
  }

  /** Returns the sums to lift, each with its form. A lifted norm has no dense block. */
  static Map<Integer, Form> find(ModelData data, BitSet kinks) {
    var finder = new LongSums(data);
    if ((finder.variableCount < SHORTEST && finder.terms.length < MANY_NESTED)
        || !finder.hasCandidate()) {
      return Map.of();
    }
    BitSet reached = finder.alwaysEvaluated(data);
    for (int node = reached.nextSetBit(0); node >= 0; node = reached.nextSetBit(node + 1)) {
      if (finder.count(node) && !kinks.get(node)) {
        finder.examineOperands(node);
      }
      if (finder.isLongLogSumExp(node) && !finder.branches.get(node) && finder.budget > 0) {
        finder.examine(node, Form.LOG_SUM_EXP);
      }
    }
    return finder.sums.isEmpty() ? Map.of() : finder.choose();
  }

  /** Returns the rows with a finite limit: all that {@link #find} reads of a model's inputs. */
  static BitSet limitedRows(ModelData data) {
    Entries rows = data.constraints();
    var limited = new BitSet(rows.size());
    limited.set(0, rows.size());
    for (int i = 0; i < rows.size(); i++) {
      if (rows.lower(i) == Double.NEGATIVE_INFINITY && rows.upper(i) == Double.POSITIVE_INFINITY) {
        limited.clear(i);
      }
    }
    return limited;
  }

  /** Most models have no function of a long sum, which one light pass shows. */
  private boolean hasCandidate() {
    for (int node = 0; node < terms.length; node++) {
      if ((count(node) && firstCurvedOperand(node) >= 0) || isLongLogSumExp(node)) {
        return true;
      }
    }
    return false;
  }

  /** A branch may be undefined where it is not taken, so a sum in it can have no row. */
  private BitSet alwaysEvaluated(ModelData data) {
    var reached = new BitSet(graph.size());
    reached.set(data.objective());
    Entries rows = data.constraints();
    limitedRows(data).stream().forEach(i -> reached.set(rows.node(i)));
    for (int node = reached.length() - 1; node >= 0; node = reached.previousSetBit(node - 1)) {
      Operator operator = graph.operator(node);
      int count =
          operator == Operator.IF || operator.isPiecewiseConstant() ? 0 : graph.operandCount(node);
      for (int k = 0; k < count; k++) {
        if (operator != Operator.SUM || graph.weight(node, k) != 0) {
          reached.set(graph.operand(node, k));
        }
        if (operator == Operator.LOG_SUM_EXP) {
          branches.set(graph.operand(node, k));
        }
      }
      budget += MOST_PASSES * (1L + count);
    }
    return reached;
  }

  /** Counts a node's terms, and returns whether it has a long operand. */
  private boolean count(int node) {
    Operator operator = graph.operator(node);
    if (operator.arity() == 0) {
      terms[node] = (byte) (operator == Operator.VARIABLE ? 1 : 0);
      return false;
    }
    int total = 0;
    int most = 0;
    if (operator.arity() > 0) {
      int left = terms[graph.left(node)];
      int right = operator.arity() == 2 ? terms[graph.right(node)] : 0;
      total = Math.min(SHORTEST, left + right);
      most = Math.max(left, right);
    } else if (graph.isDenseSum(node)) {
      total = Math.min(SHORTEST, graph.operandCount(node));
    } else {
      for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
        int ofOperand = terms[graph.operand(node, k)];
        total = Math.min(SHORTEST, total + ofOperand);
        most = Math.max(most, ofOperand);
      }
    }
    boolean adds =
        switch (operator) {
          case SUM, ADD, SUBTRACT, NEGATE, LOG_SUM_EXP -> true;
          case MULTIPLY -> terms[graph.left(node)] == 0 || terms[graph.right(node)] == 0;
          case DIVIDE -> terms[graph.right(node)] == 0;
          default -> false;
        };
    terms[node] = (byte) (adds ? total : Math.min(1, total));
    return most == SHORTEST;
  }

  /** Returns from which operand on a node has second derivatives, or -1 if it has none. */
  private int firstCurvedOperand(int node) {
    return switch (graph.operator(node)) {
      case SUM, ADD, SUBTRACT, NEGATE, IF, ABS, MIN, MAX, EXCESS, REMAINDER -> -1;
      case MULTIPLY -> isLong(graph.left(node)) && isLong(graph.right(node)) ? 0 : -1;
      case DIVIDE -> isLong(graph.right(node)) ? 1 : -1;
      default -> graph.operator(node).isPiecewiseConstant() ? -1 : 0;
    };
  }

  private void examineOperands(int node) {
    Form form = graph.operator(node) == Operator.LOG ? Form.LOGARITHM : Form.SUM;
    for (int k = firstCurvedOperand(node); k >= 0 && k < graph.operandCount(node); k++) {
      int operand = graph.operand(node, k);
      if (isLong(operand) && !isLongLogSumExp(operand) && budget > 0) {
        examine(operand, form);
      }
    }
  }

  private boolean isLongLogSumExp(int node) {
    return isLong(node) && graph.operator(node) == Operator.LOG_SUM_EXP;
  }

  private boolean isLong(int node) {
    return terms[node] == SHORTEST;
  }

  private void examine(int root, Form form) {
    if (visits.length == 0) {
      visits = new int[terms.length];
    }
    visit++;
    variables.clear();
    double inherited = 0;
    int nested = 0;
    pending.add(root);
    while (pending.size() > 0) {
      int node = pending.removeLast();
      Sum inner = lifted.get(node) ? sums.get(node) : null;
      int count = inner == null ? graph.operandCount(node) : 0;
      inherited += inner == null ? 0 : inner.order();
      nested += graph.operandCount(node) >= SHORTEST_NESTED ? 1 : 0;
      budget -= 1 + count;
      if (graph.operator(node) == Operator.VARIABLE) {
        variables.add(graph.index(node));
      }
      for (int k = 0; k < count; k++) {
        int operand = graph.operand(node, k);
        if (visits[operand] != visit) {
          visits[operand] = visit;
          pending.add(operand);
        }
      }
    }
    int[] own = variables.toArray();
    terms[root] = 1;
    if (own.length + Math.min(1, inherited) >= SHORTEST || nested > MANY_NESTED) {
      lifted.set(root);
      sums.put(
          root,
          new Sum(
              root,
              form,
              own,
              Math.min(variableCount, own.length + inherited),
              nested > MANY_NESTED));
    }
  }

  private Map<Integer, Form> choose() {
    int[] uses = new int[variableCount];
    for (Sum sum : sums.values()) {
      for (int j : sum.variables()) {
        uses[j]++;
      }
    }
    Map<Integer, Form> chosen = new HashMap<>();
    Map<Integer, Form> nesting = new HashMap<>();
    double flops = 0;
    for (Sum sum : sums.values()) {
      long total = 0;
      for (int j : sum.variables()) {
        total += uses[j];
      }
      double sharers = total == 0 ? 1 : (double) total / sum.variables().length;
      if (sum.nesting()) {
        nesting.put(sum.node(), sum.form());
      }
      if (FEWER * sharers <= sum.variables().length) {
        chosen.put(sum.node(), sum.form());
        flops += Math.pow(sum.order(), 3) / 3 / sharers;
      }
    }
    chosen.putAll(nesting);
    return flops >= LEAST_FLOPS && budget > 0 ? chosen : nesting;
  }
}
