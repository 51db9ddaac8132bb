package dev.tiller.internal.format.sif;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;

/**
 * The function of one element or group type, as the straight-line program that its F card needs.
 * Each use copies the same steps into the graph, so that all uses have one shape.
 */
final class Formula {
  private static final int UNMADE = -1;

  private final Term[] steps;
  private final int[][] operands;

  /** The node of each step in the latest copy. Constants are made once. */
  private final int[] nodes;

  Formula(Term result) {
    List<Term> order = new ArrayList<>();
    Map<Term, Integer> positions = new HashMap<>();
    Deque<Term> pending = new ArrayDeque<>(List.of(result));
    while (!pending.isEmpty()) {
      Term term = pending.getFirst();
      Term next =
          term.operands.stream().filter(t -> !positions.containsKey(t)).findFirst().orElse(null);
      if (next != null) {
        pending.push(next);
      } else {
        positions.put(pending.pop(), order.size());
        order.add(term);
      }
    }
    steps = order.toArray(Term[]::new);
    operands = new int[steps.length][];
    nodes = new int[steps.length];
    for (int k = 0; k < steps.length; k++) {
      operands[k] = steps[k].operands.stream().mapToInt(positions::get).toArray();
      nodes[k] = UNMADE;
    }
  }

  int size() {
    return steps.length;
  }

  /** Returns the node of this function at some argument nodes, always in the same graph. */
  int copyInto(Graph graph, int[] arguments, IntToDoubleFunction parameters) {
    for (int k = 0; k < steps.length; k++) {
      Term step = steps[k];
      int[] from = operands[k];
      Operator operator = step.operator;
      nodes[k] =
          switch (operator) {
            case CONSTANT -> nodes[k] == UNMADE ? graph.constant(step.value) : nodes[k];
            case VARIABLE -> arguments[(int) step.value];
            case PARAMETER -> graph.constant(parameters.applyAsDouble((int) step.value));
            case IF -> graph.ifThenElse(nodes[from[0]], nodes[from[1]], nodes[from[2]]);
            default ->
                from.length == 1
                    ? graph.unary(operator, nodes[from[0]])
                    : graph.binary(operator, nodes[from[0]], nodes[from[1]]);
          };
    }
    return nodes[steps.length - 1];
  }
}
