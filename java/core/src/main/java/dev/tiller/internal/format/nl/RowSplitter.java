package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** Takes the linear terms out of expressions, so that other solvers see which rows are linear. */
final class RowSplitter {
  private record Term(int node, double weight) {}

  private final Graph graph;
  private final DefinedVariables defined;

  /** For each node, the last row that reached it. */
  private final int[] visitedBy;

  private final double[] coefficients;
  private final Deque<Term> pending = new ArrayDeque<>();
  private final List<Term> nonlinearTerms = new ArrayList<>();
  private final IntStack linearNodes = new IntStack();
  private final IntStack walk = new IntStack();
  private final IntStack variables = new IntStack();
  private double constant;
  private int row;

  RowSplitter(ModelData model, DefinedVariables defined) {
    this.graph = model.graph();
    this.defined = defined;
    visitedBy = new int[graph.size()];
    coefficients = new double[model.variables().size()];
  }

  Row split(int root) {
    row++;
    constant = 0;
    nonlinearTerms.clear();
    linearNodes.truncate(0);
    variables.truncate(0);
    pending.push(new Term(root, 1));
    while (!pending.isEmpty()) {
      Term term = pending.pop();
      if (defined.number(term.node()) >= 0 || !absorb(term.node(), term.weight())) {
        nonlinearTerms.add(term);
      }
    }
    for (Term term : nonlinearTerms) {
      collectVariables(term.node());
    }
    int nonlinearCount = variables.size();
    while (linearNodes.size() > 0) {
      collectVariables(linearNodes.pop());
    }
    int[] indices = Arrays.copyOf(variables.items(), variables.size());
    double[] values = new double[indices.length];
    for (int k = 0; k < indices.length; k++) {
      values[k] = coefficients[indices[k]];
      coefficients[indices[k]] = 0;
    }
    return nonlinearTerms.isEmpty()
        ? new Row(ExpressionReader.ABSENT, indices, 0, values, constant)
        : new Row(nonlinearSum(), indices, nonlinearCount, values, 0);
  }

  /** Accounts for a term that is linear in its operands, and returns false for any other. */
  private boolean absorb(int node, double weight) {
    switch (graph.operator(node)) {
      case CONSTANT -> {
        double sum = constant + weight * graph.constantValue(node);
        constant = Double.isFinite(sum) ? sum : constant;
        return Double.isFinite(sum);
      }
      case VARIABLE -> {
        double sum = coefficients[graph.index(node)] + weight;
        if (Double.isFinite(sum)) {
          coefficients[graph.index(node)] = sum;
          linearNodes.push(node);
        }
        return Double.isFinite(sum);
      }
      case SUM -> {
        for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
          pending.push(new Term(graph.operand(node, k), weight * graph.weight(node, k)));
        }
      }
      case ADD, SUBTRACT -> {
        boolean adds = graph.operator(node) == Operator.ADD;
        pending.push(new Term(graph.right(node), adds ? weight : -weight));
        pending.push(new Term(graph.left(node), weight));
      }
      case NEGATE -> pending.push(new Term(graph.left(node), -weight));
      case MULTIPLY -> {
        return scale(graph.left(node), weight * valueOrNaN(graph.right(node)))
            || scale(graph.right(node), weight * valueOrNaN(graph.left(node)));
      }
      case DIVIDE -> {
        return scale(graph.left(node), weight / valueOrNaN(graph.right(node)));
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  private double valueOrNaN(int node) {
    return graph.isConstant(node) ? graph.constantValue(node) : Double.NaN;
  }

  private boolean scale(int node, double weight) {
    if (Double.isFinite(weight)) {
      pending.push(new Term(node, weight));
    }
    return Double.isFinite(weight);
  }

  private void collectVariables(int root) {
    walk.push(root);
    while (walk.size() > 0) {
      int node = walk.pop();
      if (visitedBy[node] != row) {
        visitedBy[node] = row;
        if (graph.operator(node) == Operator.VARIABLE) {
          variables.push(graph.index(node));
        }
        for (int k = 0; k < graph.operandCount(node); k++) {
          walk.push(graph.operand(node, k));
        }
      }
    }
  }

  private int nonlinearSum() {
    if (constant != 0) {
      nonlinearTerms.add(new Term(graph.constant(constant), 1));
    }
    int[] nodes = new int[nonlinearTerms.size()];
    double[] weights = new double[nodes.length];
    for (int k = 0; k < nodes.length; k++) {
      nodes[k] = nonlinearTerms.get(k).node();
      weights[k] = nonlinearTerms.get(k).weight();
    }
    return graph.weightedSum(weights, nodes, 0, nodes.length);
  }
}
