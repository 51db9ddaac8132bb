package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts the fixed values into a model's expressions, to find those that have become affine. */
final class Folder {
  /** Rows may share their subexpressions, so the visits to a node are limited, on average. */
  private static final int VISITS = 8;

  final Formulas formulas;
  final Graph graph;
  final Groups groups;

  /** The nodes known to be constant, which they stay. */
  private final Map<Integer, Folded> constants = new HashMap<>();

  // Of the last expression: its other nodes, and the roots of its two groups or -1.
  private Map<Integer, Folded> varying = new HashMap<>();
  private int first;
  private int second;

  private long budget;

  Folder(Formulas formulas, Groups groups) {
    this.formulas = formulas;
    this.groups = groups;
    graph = formulas.graph();
    budget = 1000 + (long) VISITS * graph.size();
  }

  /** Folds an expression. Returns false if it has over two groups, or the budget is spent. */
  boolean fold(int top) {
    varying = new HashMap<>();
    first = -1;
    second = -1;
    var pending = new ArrayDeque<Integer>();
    pending.push(top);
    while (!pending.isEmpty() && budget > 0) {
      int node = pending.peek();
      if (isKnown(node)) {
        pending.pop();
      } else if (!pushUnknownOperands(node, pending)) {
        Folded value = graph.operator(node) == Operator.VARIABLE ? variable(node) : compute(node);
        if (value == null) {
          return false;
        }
        (value.isConstant() ? constants : varying).put(node, value);
      }
    }
    return pending.isEmpty();
  }

  /** Returns what a node of the last expression comes to. */
  Folded at(int node) {
    return switch (graph.operator(node)) {
      case CONSTANT -> Folded.of(graph.constantValue(node));
      case PARAMETER -> Folded.of(formulas.parameters().applyAsDouble(graph.index(node)));
      default -> constants.getOrDefault(node, varying.getOrDefault(node, Folded.CURVED));
    };
  }

  /** Returns the same as a row, or null if it is not affine. */
  @Nullable LinearRow linear(int node) {
    Folded value = at(node);
    if (!value.isAffine()) {
      return null;
    }
    int[] roots = {first, second};
    double[] slopes = {value.first(), value.second()};
    int from = slopes[0] == 0 ? 1 : 0;
    int to = slopes[1] == 0 ? 1 : 2;
    boolean cancelled = Math.abs(value.constant()) < Interval.ROUND_OFF * value.size();
    return new LinearRow(
        Arrays.copyOfRange(roots, from, to),
        Arrays.copyOfRange(slopes, from, to),
        cancelled ? 0 : value.constant(),
        value.size());
  }

  private boolean isKnown(int node) {
    Operator operator = graph.operator(node);
    return operator == Operator.CONSTANT
        || operator == Operator.PARAMETER
        || varying.containsKey(node)
        || constants.containsKey(node);
  }

  private boolean pushUnknownOperands(int node, ArrayDeque<Integer> pending) {
    int before = pending.size();
    for (int k = 0; k < graph.operandCount(node); k++) {
      if (!isKnown(graph.operand(node, k))) {
        pending.push(graph.operand(node, k));
      }
    }
    budget -= 1 + graph.operandCount(node) / 2;
    return pending.size() > before;
  }

  private @Nullable Folded variable(int node) {
    Groups.Tie tie = groups.tie(graph.index(node));
    if (groups.isFixed(tie.root())) {
      return Folded.of(groups.value(graph.index(node)));
    }
    if (first < 0 || first == tie.root()) {
      first = tie.root();
      return new Folded(tie.factor(), 0, tie.offset(), Math.abs(tie.offset()));
    }
    if (second < 0 || second == tie.root()) {
      second = tie.root();
      return new Folded(0, tie.factor(), tie.offset(), Math.abs(tie.offset()));
    }
    return null;
  }

  private Folded compute(int node) {
    Operator operator = graph.operator(node);
    if (operator == Operator.SUM) {
      Folded sum = Folded.of(0);
      for (int k = 0; k < graph.operandCount(node); k++) {
        double weight = graph.weight(node, k);
        sum = weight == 0 ? sum : sum.plus(at(graph.operand(node, k)).times(weight));
      }
      return sum;
    }
    if (operator == Operator.CALL) {
      return Folded.CURVED; // the user's code runs only where the solve counts and guards it
    }
    Folded a = at(graph.operand(node, 0));
    if (operator == Operator.IF) {
      return a.isConstant() ? at(graph.operand(node, a.constant() != 0 ? 1 : 2)) : Folded.CURVED;
    }
    Folded b = at(graph.right(node));
    return switch (operator) {
      case NEGATE -> a.times(-1);
      case ADD -> a.plus(b);
      case SUBTRACT -> a.plus(b.times(-1));
      case MULTIPLY ->
          a.isConstant()
              ? b.times(a.constant())
              : b.isConstant() ? a.times(b.constant()) : Folded.CURVED;
      case DIVIDE -> b.isConstant() ? a.over(b.constant()) : Folded.CURVED;
      default ->
          a.isConstant() && b.isConstant()
              ? Folded.of(
                  operator.arity() == 1
                      ? operator.apply(a.constant())
                      : operator.apply(a.constant(), b.constant()))
              : Folded.CURVED;
    };
  }
}
