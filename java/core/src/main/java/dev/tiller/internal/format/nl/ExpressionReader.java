package dev.tiller.internal.format.nl;

import dev.tiller.internal.format.io.InputLimits;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** Reads expressions, which the format writes in prefix order, into a graph. */
final class ExpressionReader {
  /** Stands for a node that has not been read. */
  static final int ABSENT = -1;

  private static final int STRING_IF = 65;
  private static final int FRAME = 3;

  /** Stands for a call among the operators' codes, which are not negative. */
  private static final int CALL = -1;

  private final Tokens in;
  private final Graph graph;
  private final int[] variableNodes;
  private final Imports imports;

  /** For each operator that waits: its code, and where its operands start and end. */
  private final IntStack waiting = new IntStack();

  private final IntStack operands = new IntStack();

  /** For each piecewise-linear term that waits: its slopes above its breakpoints. */
  private final Deque<double[]> tables = new ArrayDeque<>();

  private double[] coefficients = new double[16];

  /** Takes the nodes of the variables and then of the defined variables, which the caller fills. */
  ExpressionReader(Tokens in, Graph graph, int[] variableNodes, Imports imports) {
    this.imports = imports;
    this.in = in;
    this.graph = graph;
    this.variableNodes = variableNodes;
  }

  int expression() {
    do {
      readNode();
      while (waiting.size() > 0 && waiting.peek() == operands.size()) {
        int end = waiting.pop();
        int start = waiting.pop();
        int node = apply(waiting.pop(), operands.items(), start, end);
        operands.truncate(start);
        operands.push(node);
      }
    } while (waiting.size() > 0);
    return operands.pop();
  }

  /** Reads lines of variable and coefficient, and returns their sum; absent if all are zero. */
  int linearTerms(int count, int variableLimit) {
    for (int k = 0; k < count; k++) {
      int node = variable(variableLimit);
      double coefficient = in.real("a coefficient");
      if (Double.isInfinite(coefficient)) {
        throw in.malformed("a coefficient is infinite");
      }
      in.endLine();
      if (coefficient != 0) {
        if (operands.size() == coefficients.length) {
          coefficients = Arrays.copyOf(coefficients, 2 * coefficients.length);
        }
        coefficients[operands.size()] = coefficient;
        operands.push(node);
      }
    }
    int terms = operands.size();
    operands.truncate(0);
    return terms == 0 ? ABSENT : graph.weightedSum(coefficients, operands.items(), 0, terms);
  }

  /** Returns the sum of an expression and a result of {@link #linearTerms}. */
  int plus(int expression, int linear) {
    if (linear == ABSENT) {
      return expression;
    }
    boolean zero = graph.isConstant(expression) && graph.constantValue(expression) == 0;
    return zero ? linear : graph.binary(Operator.ADD, expression, linear);
  }

  private void readNode() {
    int letter = in.letter();
    if (letter == 'o') {
      readOperator();
    } else if (letter == 'f') {
      await(CALL, imports.openCall(in));
    } else if (letter == 'h'
        && waiting.size() > 0
        && waiting.items()[waiting.size() - FRAME] == CALL) {
      imports.addString(in.string());
      operands.push(Imports.STRING);
      in.endLine();
    } else {
      operands.push(
          letter == 'v' ? variable(variableNodes.length) : graph.constant(constant(letter)));
      in.endLine();
    }
  }

  private int variable(int limit) {
    int index = in.index(limit, "variable");
    if (variableNodes[index] == ABSENT) {
      throw in.malformed("defined variable " + index + " is used before its definition");
    }
    return variableNodes[index];
  }

  private double constant(int letter) {
    return switch (letter) {
      case 'n' -> in.real("a constant");
      case 's', 'l' -> in.wholeConstant(letter);
      case 'h' -> throw in.unsupported("strings are supported only as a function's arguments");
      case Tokens.END -> throw in.truncated("an operand");
      default -> throw in.malformed("expected an operand, found " + Tokens.show(letter));
    };
  }

  private void readOperator() {
    int code = in.opcode();
    in.endLine();
    Operator operator = Opcodes.operator(code);
    await(code, operator != null ? operator.arity() : readOperandCount(code));
  }

  private void await(int code, int count) {
    if (waiting.size() == FRAME * InputLimits.NESTING) {
      throw in.malformed(
          "the expression is nested deeper than the limit of " + InputLimits.NESTING);
    }
    waiting.push(code);
    waiting.push(operands.size());
    waiting.push(operands.size() + count);
  }

  private int readOperandCount(int code) {
    return switch (code) {
      case Opcodes.IFF -> 2;
      case Opcodes.IF, Opcodes.IMPLIES_ELSE -> 3;
      case Opcodes.SUM_LIST, Opcodes.AND_LIST, Opcodes.OR_LIST -> readListSize("operands", 0);
      case Opcodes.MIN_LIST, Opcodes.MAX_LIST -> readListSize("operands", 1);
      case Opcodes.PIECEWISE_LINEAR -> {
        readPieces(readListSize("slopes", 1));
        yield 1;
      }
      case STRING_IF -> throw in.unsupported("strings in expressions are not supported");
      default -> {
        String name = Opcodes.countingOperator(code);
        throw name == null
            ? in.malformed("unknown operator o" + code)
            : in.unsupported("the counting operator " + name + " is not supported");
      }
    };
  }

  private int readListSize(String what, int least) {
    int count = in.count(what);
    if (count < least) {
      throw in.malformed("the list of " + what + " is empty");
    }
    in.endLine();
    return count;
  }

  private void readPieces(int count) {
    double[] slopes = new double[count];
    double[] breakpoints = new double[count - 1];
    for (int k = 0; k < count; k++) {
      slopes[k] = constant(in.letter());
      in.endLine();
      if (k < breakpoints.length) {
        breakpoints[k] = constant(in.letter());
        in.endLine();
      }
    }
    tables.push(breakpoints);
    tables.push(slopes);
  }

  private int apply(int code, int[] nodes, int start, int end) {
    if (code == CALL) {
      return imports.closeCall(graph, Arrays.copyOfRange(nodes, start, end));
    }
    Operator operator = Opcodes.operator(code);
    if (operator != null) {
      return end - start == 1
          ? graph.unary(operator, nodes[start])
          : graph.binary(operator, nodes[start], nodes[start + 1]);
    }
    return switch (code) {
      case Opcodes.SUM_LIST -> graph.sum(nodes, start, end);
      case Opcodes.MIN_LIST -> fold(Operator.MIN, nodes[start], nodes, start + 1, end);
      case Opcodes.MAX_LIST -> fold(Operator.MAX, nodes[start], nodes, start + 1, end);
      case Opcodes.AND_LIST -> fold(Operator.AND, graph.constant(1), nodes, start, end);
      case Opcodes.OR_LIST -> fold(Operator.OR, graph.constant(0), nodes, start, end);
      case Opcodes.IFF ->
          graph.binary(
              Operator.EQUAL,
              graph.unary(Operator.NOT, nodes[start]),
              graph.unary(Operator.NOT, nodes[start + 1]));
      case Opcodes.PIECEWISE_LINEAR -> {
        double[] slopes = tables.pop();
        yield graph.piecewiseLinear(tables.pop(), slopes, nodes[start]);
      }
      default -> graph.ifThenElse(nodes[start], nodes[start + 1], nodes[start + 2]);
    };
  }

  private int fold(Operator operator, int first, int[] nodes, int start, int end) {
    int result = first;
    for (int k = start; k < end; k++) {
      result = graph.binary(operator, result, nodes[k]);
    }
    return result;
  }
}
