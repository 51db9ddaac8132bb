package dev.tiller.internal.reformulation.lifting;

import dev.tiller.internal.model.expression.Entries;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.model.expression.Valuation;
import dev.tiller.problem.Sense;
import java.util.BitSet;

/**
 * Finds the kinks in a convex position: each maximum, absolute value or norm whose growth can only
 * harm the objective and the constraints, and each minimum whose fall can. Such a term may be
 * replaced by any bound on it, since a solution gains nothing from a loose one. The answer holds
 * for the present parameters and bounds.
 */
final class Positions {
  // What a node's users would have it be. With both bits, its exact value matters.
  private static final int SMALL = 1;
  private static final int LARGE = 2;
  private static final int EXACT = SMALL | LARGE;

  /** As in a Box, a limit of this size is absent. */
  private static final double NO_LIMIT = 1e19;

  private static final boolean[] KINKED =
      Graph.among(
          Operator.ABS,
          Operator.MAX,
          Operator.MIN,
          Operator.EXCESS,
          Operator.HYPOT,
          Operator.SQRT,
          Operator.POWER);

  private final Graph graph;
  private final Valuation fixed;
  private final Signs signs;
  private final byte[] wishes;

  private Positions(ModelData data) {
    graph = data.graph();
    fixed = Valuation.ofParameters(data);
    signs = new Signs(data, fixed);
    wishes = new byte[graph.size()];
  }

  /** Returns the nodes whose formulas could make them such a kink, whatever the inputs are. */
  static BitSet candidates(Graph graph) {
    var found = new BitSet();
    for (int node = graph.first(KINKED); node >= 0; node = graph.next(node + 1, KINKED)) {
      if (isCandidate(graph, node)) {
        found.set(node);
      }
    }
    return found;
  }

  private static boolean isCandidate(Graph graph, int node) {
    Operator operator = graph.operator(node);
    if (operator != Operator.SQRT && operator != Operator.POWER) {
      return true;
    }
    int exponent = graph.right(node);
    return (operator == Operator.SQRT
            || (graph.isConstant(exponent) && graph.constantValue(exponent) == 0.5))
        && mayBeSquares(graph, graph.left(node));
  }

  private static boolean mayBeSquares(Graph graph, int node) {
    return switch (graph.operator(node)) {
      case ADD -> !isNonzero(graph, graph.left(node)) && !isNonzero(graph, graph.right(node));
      case SUM, SQUARE, POWER, MULTIPLY, DIVIDE -> true;
      default -> false;
    };
  }

  private static boolean isNonzero(Graph graph, int node) {
    return graph.isConstant(node) && graph.constantValue(node) != 0;
  }

  /** Returns whether a node is a power of an absolute value that is smooth as it stands. */
  private static boolean isSmoothPower(Graph graph, int node) {
    Operator operator = graph.operator(node);
    boolean steep =
        operator == Operator.SQUARE
            || (operator == Operator.POWER
                && graph.isConstant(graph.right(node))
                && graph.constantValue(graph.right(node)) > 1);
    return steep && graph.operator(graph.left(node)) == Operator.ABS;
  }

  /**
   * Returns whether the objective or an inequality uses a candidate. An equation needs it exact.
   */
  static boolean mayHaveKinks(ModelData data, BitSet candidates) {
    if (candidates.isEmpty()) {
      return false;
    }
    Graph graph = data.graph();
    boolean[] reached = new boolean[graph.size()];
    reached[data.objective()] = true;
    Entries rows = data.constraints();
    for (int i = 0; i < rows.size(); i++) {
      reached[rows.node(i)] |= rows.lower(i) != rows.upper(i);
    }
    for (int node = reached.length - 1, last = candidates.nextSetBit(0); node >= last; node--) {
      if (reached[node]) {
        if (candidates.get(node)) {
          return true;
        }
        reachOperands(graph, node, reached);
      }
    }
    return false;
  }

  private static void reachOperands(Graph graph, int node, boolean[] reached) {
    int count =
        (graph.isDenseSum(node) || isSmoothPower(graph, node)) ? 0 : graph.operandCount(node);
    for (int k = 0; k < count; k++) {
      reached[graph.operand(node, k)] = true;
    }
  }

  /** Returns the nodes of the kinks in a convex position. */
  static BitSet convexKinks(ModelData data) {
    var positions = new Positions(data);
    positions.wish(data.objective(), data.sense() == Sense.MAXIMIZE ? LARGE : SMALL);
    Entries rows = data.constraints();
    for (int i = 0; i < rows.size(); i++) {
      int limited =
          (rows.upper(i) < NO_LIMIT ? SMALL : 0) | (rows.lower(i) > -NO_LIMIT ? LARGE : 0);
      positions.wish(rows.node(i), rows.lower(i) == rows.upper(i) ? EXACT : limited);
    }
    var kinks = new BitSet();
    for (int node = positions.wishes.length - 1; node >= 0; node--) {
      if (positions.wishes[node] != 0 && positions.fixed.varies(node)) {
        if (positions.isConvexKink(node)) {
          kinks.set(node);
        }
        positions.passDown(node);
      }
    }
    return kinks;
  }

  private boolean isConvexKink(int node) {
    return switch (graph.operator(node)) {
      case ABS -> wishes[node] == SMALL && signs.strict(graph.left(node)) == 0;
      case MAX, EXCESS -> wishes[node] == SMALL;
      case MIN -> wishes[node] == LARGE;
      default -> wishes[node] == SMALL && signs.isNorm(node);
    };
  }

  private void wish(int node, int wish) {
    wishes[node] = (byte) (wishes[node] | wish);
  }

  private void passDown(int node) {
    int wish = wishes[node];
    int opposite = wish == EXACT ? EXACT : EXACT - wish;
    for (int k = 0; k < graph.operandCount(node); k++) {
      if (!isIdle(node, k)) {
        double slope = slope(node, k);
        wish(graph.operand(node, k), slope > 0 ? wish : slope < 0 ? opposite : EXACT);
      }
    }
  }

  /** Returns whether an operand has no effect, as with a weight of zero. */
  private boolean isIdle(int node, int k) {
    return graph.operator(node) == Operator.MULTIPLY
        ? fixed.value(graph.operand(node, 1 - k)) == 0
        : !fixed.matters(node, k);
  }

  /** Returns a number with the sign of a node's slope in one operand, or 0 if that varies. */
  private double slope(int node, int k) {
    int left = graph.left(node);
    int right = graph.right(node);
    return switch (graph.operator(node)) {
      case SUM -> graph.weight(node, k);
      case ADD, MAX, MIN, SQRT, EXP, LOG, LOG10, SINH, ASINH, TANH, ATAN, LOGISTIC -> 1;
      case LOG1P, EXPM1, SOFTPLUS, ERF, LOG_SUM_EXP -> 1;
      case HYPOT -> slopeOfPower(graph.operand(node, k), 2);
      case SUBTRACT, EXCESS -> k == 0 ? 1 : -1;
      case NEGATE -> -1;
      case MULTIPLY -> signs.strict(k == 0 ? right : left);
      case DIVIDE ->
          k == 0 ? signs.strict(right) : signs.isNonnegative(right) ? -signs.strict(left) : 0;
      case SQUARE -> slopeOfPower(left, 2);
      case POWER -> k == 0 ? slopeOfPower(left, fixed.value(right)) : 0;
      // A branch that only some points take may be undefined at the others, so it can have no row.
      case IF -> k > 0 && !fixed.varies(graph.operand(node, 0)) ? 1 : 0;
      default -> 0;
    };
  }

  private double slopeOfPower(int base, double exponent) {
    if (exponent > 1 && hasKinkOnlyAtZero(base)) {
      return 0; // the power is smooth as it stands
    }
    boolean monotone = signs.isNonnegative(base) || exponent != Math.rint(exponent);
    return monotone || exponent % 2 == 1 ? exponent : 0;
  }

  private boolean hasKinkOnlyAtZero(int node) {
    return switch (graph.operator(node)) {
      case ABS, EXCESS -> true;
      case MAX, MIN -> isHinge(graph.left(node), graph.right(node));
      default -> signs.isNorm(node);
    };
  }

  private boolean isHinge(int left, int right) {
    Operator other = graph.operator(fixed.value(left) == 0 ? right : left);
    return (fixed.value(left) == 0 || fixed.value(right) == 0)
        && other != Operator.MAX
        && other != Operator.MIN;
  }
}
