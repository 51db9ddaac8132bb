package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.IntList;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The operands that must stay within a domain, and that are affine in the free variables as their
 * formulas stand. They depend on which variables are fixed, and not on their values, so one search
 * serves a controller's every step. Immutable.
 */
final class Hazards {
  /** The operators that are not defined everywhere. */
  private static final boolean[] PARTIAL =
      Graph.among(
          Operator.LOG,
          Operator.LOG10,
          Operator.LOG1P,
          Operator.XLOGX,
          Operator.SQRT,
          Operator.POWER,
          Operator.DIVIDE,
          Operator.ASIN,
          Operator.ACOS,
          Operator.ATANH,
          Operator.ACOSH);

  /** The first look goes so many operations into an operand: enough for 1 + c exp(x). */
  private static final int SIGHT = 2;

  // The degree of a node in the free variables.
  private static final byte AFFINE = 1;
  private static final byte CURVED = 2;

  /** The operations that are defined for only some values of their first operand. */
  final IntList restricting = new IntList();

  /** The nodes that must not be zero. */
  final int[] divisors;

  private final Formulas formulas;
  private final Graph graph;
  private final boolean[] fixed;
  private final boolean[] curvedRows;
  private boolean readsParameters;

  private Hazards(Formulas formulas, boolean[] fixed, boolean[] curvedRows) {
    this.formulas = formulas;
    this.fixed = fixed;
    this.curvedRows = curvedRows;
    graph = formulas.graph();
    byte[] degrees = new byte[graph.size()];
    for (int node = 0; node < degrees.length; node++) {
      degrees[node] = (byte) Math.min(CURVED, degree(node, degrees));
    }
    BitSet nonzero = search(degrees);
    var affine = new IntList(0);
    for (int node = nonzero.nextSetBit(0); node >= 0; node = nonzero.nextSetBit(node + 1)) {
      if (degrees[node] == AFFINE) {
        affine.add(node);
      }
    }
    divisors = affine.toArray();
  }

  /** Returns those of a reducer's rows, or null if no operand could be one. */
  static @Nullable Hazards of(Reducer reducer, Formulas formulas, @Nullable Hazards earlier) {
    if (earlier == null && !mayExist(formulas.graph())) {
      return null;
    }
    boolean[] fixed = new boolean[reducer.groups.parent.length];
    for (int j = 0; j < fixed.length; j++) {
      fixed[j] = reducer.groups.isFixed(reducer.groups.root(j));
    }
    boolean[] curvedRows = new boolean[reducer.removed.length];
    for (int i = 0; i < curvedRows.length; i++) {
      curvedRows[i] = !reducer.linear.contains(i) && reducer.isLive(i);
    }
    boolean same =
        earlier != null
            && Arrays.equals(fixed, earlier.fixed)
            && Arrays.equals(curvedRows, earlier.curvedRows)
            && (!earlier.readsParameters
                || Arrays.equals(formulas.parameters(), earlier.formulas.parameters()));
    return same ? earlier : new Hazards(formulas, fixed, curvedRows);
  }

  /** Returns whether a graph could have any, whichever variables are fixed. */
  static boolean mayExist(Graph graph) {
    for (int node = graph.first(PARTIAL); node >= 0; node = graph.next(node + 1, PARTIAL)) {
      if (mayRestrict(graph, node)) {
        return true;
      }
    }
    return false;
  }

  private static boolean mayRestrict(Graph graph, int node) {
    Operator operator = graph.operator(node);
    int right = graph.right(node);
    if (operator == Operator.POWER && graph.isConstant(right)) {
      double exponent = graph.constantValue(right);
      if (exponent > 0 && exponent == Math.rint(exponent)) {
        return false;
      }
    }
    return mayHaveAffineFactor(
        graph, operator == Operator.DIVIDE ? right : graph.left(node), SIGHT);
  }

  private static boolean mayHaveAffineFactor(Graph graph, int node, int depth) {
    return switch (graph.operator(node)) {
      case VARIABLE, SUM, IF -> true;
      case ADD, SUBTRACT, NEGATE, MULTIPLY, DIVIDE, SQUARE, POWER ->
          depth == 0
              || mayHaveAffineFactor(graph, graph.left(node), depth - 1)
              || mayHaveAffineFactor(graph, graph.right(node), depth - 1);
      default -> false;
    };
  }

  private int degree(int node, byte[] degrees) {
    int a = graph.left(node);
    int b = graph.right(node);
    return switch (graph.operator(node)) {
      case CONSTANT, PARAMETER -> 0;
      case VARIABLE -> a < fixed.length && fixed[a] ? 0 : AFFINE;
      case ADD, SUBTRACT, NEGATE -> Math.max(degrees[a], degrees[b]);
      case MULTIPLY -> degrees[a] + degrees[b];
      case DIVIDE -> degrees[a] + CURVED * degrees[b];
      case SUM -> graph.isDenseSum(node) ? AFFINE : degreeOfSum(node, degrees);
      case IF -> degreeOfChoice(node, degrees);
      case CALL -> CURVED;
      default -> CURVED * (degrees[a] | degrees[b]);
    };
  }

  private int degreeOfSum(int node, byte[] degrees) {
    int highest = 0;
    for (int k = graph.operandCount(node) - 1; k >= 0; k--) {
      highest = Math.max(highest, graph.weight(node, k) == 0 ? 0 : degrees[graph.operand(node, k)]);
    }
    return highest;
  }

  /** Either branch may be taken, so the simpler counts; but only two constants make a constant. */
  private int degreeOfChoice(int node, byte[] degrees) {
    int first = degrees[graph.operand(node, 1)];
    int second = degrees[graph.operand(node, 2)];
    if (degrees[graph.operand(node, 0)] > 0 || Math.min(first, second) == CURVED) {
      return CURVED;
    }
    return first + second == 0 ? 0 : AFFINE;
  }

  /** Lists the restricting operations, and returns all the divisors. */
  private BitSet search(byte[] degrees) {
    boolean[] needed = new boolean[degrees.length]; // the nodes that every evaluation computes
    var nonzero = new BitSet();
    needed[formulas.objective()] = true;
    for (int i = 0; i < curvedRows.length; i++) {
      needed[formulas.rows().applyAsInt(i)] |= curvedRows[i];
    }
    for (int node = needed.length - 1; node >= 0; node--) {
      if (needed[node] && degrees[node] > 0) {
        visit(node, needed, nonzero, degrees);
      }
    }
    return nonzero;
  }

  private void visit(int node, boolean[] needed, BitSet nonzero, byte[] degrees) {
    Operator operator = graph.operator(node);
    if (operator.arity() > 0) {
      needed[graph.left(node)] = true;
      needed[graph.right(node)] = true;
      boolean partial = PARTIAL[operator.ordinal()];
      if (partial && operator != Operator.DIVIDE && degrees[graph.left(node)] == AFFINE) {
        restricting.add(node);
      }
      if (partial || nonzero.get(node)) {
        readsParameters |=
            operator == Operator.POWER && graph.operator(graph.right(node)) == Operator.PARAMETER;
        markDivisors(node, nonzero);
      }
    } else if (operator.arity() < 0 && !graph.isDenseSum(node)) {
      for (int k = operator == Operator.IF ? 0 : graph.operandCount(node) - 1; k >= 0; k--) {
        needed[graph.operand(node, k)] |= operator != Operator.SUM || graph.weight(node, k) != 0;
      }
    }
  }

  private void markDivisors(int node, BitSet nonzero) {
    Operator operator = graph.operator(node);
    boolean passesOn =
        nonzero.get(node)
            && switch (operator) {
              case MULTIPLY, DIVIDE, SQUARE, NEGATE -> true;
              case POWER -> exponent(formulas, node) > 0;
              default -> false;
            };
    if (passesOn
        || operator == Operator.LOG
        || operator == Operator.LOG10
        || (operator == Operator.POWER && exponent(formulas, node) < 0)) {
      nonzero.set(graph.left(node));
    }
    if (operator == Operator.DIVIDE || (passesOn && operator == Operator.MULTIPLY)) {
      nonzero.set(graph.right(node));
    }
    if (passesOn) {
      nonzero.clear(node);
    }
  }

  /** Returns a power's exponent if it is a number or a parameter, and otherwise NaN. */
  static double exponent(Formulas formulas, int power) {
    Graph graph = formulas.graph();
    int node = graph.right(power);
    return switch (graph.operator(node)) {
      case CONSTANT -> graph.constantValue(node);
      case PARAMETER -> formulas.parameters()[graph.index(node)];
      default -> Double.NaN;
    };
  }
}
