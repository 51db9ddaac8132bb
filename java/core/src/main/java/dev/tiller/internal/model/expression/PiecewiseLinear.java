package dev.tiller.internal.model.expression;

import dev.tiller.problem.InvalidProblemException;

/**
 * Writes a piecewise-linear function as a balanced tree of choices between its pieces. A convex one
 * is their maximum and a concave one their minimum, which lifting can make smooth.
 */
final class PiecewiseLinear {
  private final Graph graph;
  private final double[] breakpoints;
  private final double[] slopes;
  private final double[] intercepts;
  private final int argument;
  private final Operator choice;

  private PiecewiseLinear(Graph graph, double[] breakpoints, double[] slopes, int argument) {
    this.graph = graph;
    this.breakpoints = breakpoints;
    this.slopes = slopes;
    this.argument = argument;
    choice = choiceAmong(slopes);
    intercepts = new double[slopes.length];
    int origin = 0;
    while (origin < breakpoints.length && breakpoints[origin] < 0) {
      origin++;
    }
    for (int k = origin; k < breakpoints.length; k++) {
      intercepts[k + 1] = intercepts[k] + (slopes[k] - slopes[k + 1]) * breakpoints[k];
    }
    for (int k = origin - 1; k >= 0; k--) {
      intercepts[k] = intercepts[k + 1] + (slopes[k + 1] - slopes[k]) * breakpoints[k];
    }
  }

  private static Operator choiceAmong(double[] slopes) {
    boolean rises = false;
    boolean falls = false;
    for (int k = 1; k < slopes.length; k++) {
      rises |= !(slopes[k] <= slopes[k - 1]);
      falls |= !(slopes[k] >= slopes[k - 1]);
    }
    return !falls ? Operator.MAX : !rises ? Operator.MIN : Operator.IF;
  }

  static int build(Graph graph, double[] breakpoints, double[] slopes, int argument) {
    if (slopes.length != breakpoints.length + 1) {
      throw new InvalidProblemException(
          "a piecewise-linear function with "
              + breakpoints.length
              + " breakpoints needs one slope more, but has "
              + slopes.length);
    }
    for (int k = 1; k < breakpoints.length; k++) {
      if (breakpoints[k] < breakpoints[k - 1]) {
        throw new InvalidProblemException(
            "the breakpoints of a piecewise-linear function must ascend, but "
                + breakpoints[k]
                + " follows "
                + breakpoints[k - 1]);
      }
    }
    return new PiecewiseLinear(graph, breakpoints, slopes, argument).pieces(0, breakpoints.length);
  }

  private int pieces(int first, int last) {
    if (first == last) {
      int line = graph.binary(Operator.MULTIPLY, graph.constant(slopes[first]), argument);
      return graph.binary(Operator.ADD, line, graph.constant(intercepts[first]));
    }
    int middle = (first + last) >>> 1;
    if (choice != Operator.IF) { // a tie goes to the first operand, so to the later piece
      return graph.binary(choice, pieces(middle + 1, last), pieces(first, middle));
    }
    int below = graph.binary(Operator.LESS_THAN, argument, graph.constant(breakpoints[middle]));
    return graph.ifThenElse(below, pieces(first, middle), pieces(middle + 1, last));
  }
}
