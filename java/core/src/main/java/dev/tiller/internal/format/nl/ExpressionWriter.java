package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import java.io.IOException;
import java.io.Writer;

/** Writes expressions in prefix order, a node a line. */
final class ExpressionWriter {
  /** Some readers refuse a list sum of fewer terms. */
  private static final int SHORTEST_LIST = 3;

  private static final double LARGEST_WHOLE = 1e15;

  private final NlLayout layout;
  private final Graph graph;
  private final Writer out;

  /** For each operator whose operands are being written: its node, and the next operand's place. */
  private final IntStack open = new IntStack();

  ExpressionWriter(NlLayout layout, Writer out) {
    this.layout = layout;
    this.graph = layout.graph;
    this.out = out;
  }

  /** Writes a node in full, even if it is a defined variable. */
  void write(int root) throws IOException {
    begin(root);
    while (open.size() > 0) {
      int place = open.pop();
      int node = open.pop();
      if (place < graph.operandCount(node)) {
        open.push(node);
        open.push(place + 1);
        writeOperand(node, place);
      } else if (graph.operator(node) == Operator.SQUARE) {
        constant(2);
      }
    }
  }

  private void writeOperand(int node, int place) throws IOException {
    double weight = graph.operator(node) == Operator.SUM ? graph.weight(node, place) : 1;
    if (weight == -1) {
      item("o", Opcodes.NEGATE);
    } else if (weight != 1) {
      item("o", Opcodes.MULTIPLY);
      constant(weight);
    }
    int operand = graph.operand(node, place);
    int number = layout.defined.number(operand);
    if (number >= 0) {
      item("v", layout.variableOrder.length + number);
    } else {
      begin(operand);
    }
  }

  private void begin(int node) throws IOException {
    Operator operator = graph.operator(node);
    int count = graph.operandCount(node);
    switch (operator) {
      case CONSTANT -> constant(graph.constantValue(node));
      case VARIABLE -> item("v", layout.variablePlaces[graph.index(node)]);
      case SQUARE -> item("o", Opcodes.POWER);
      case IF -> item("o", Opcodes.IF);
      case MIN -> list(Opcodes.MIN_LIST, count);
      case MAX -> list(Opcodes.MAX_LIST, count);
      case SUM -> {
        if (count >= SHORTEST_LIST) {
          list(Opcodes.SUM_LIST, count);
        } else if (count == 2) {
          item("o", Opcodes.ADD);
        }
      }
      default -> item("o", Opcodes.code(operator));
    }
    open.push(node);
    open.push(0);
  }

  /** Writes a constant node. Folding can leave NaN in a branch never taken; it is written 0/0. */
  void constant(double value) throws IOException {
    if (Double.isNaN(value)) {
      item("o", Opcodes.DIVIDE);
      out.write("n0\nn0\n");
    } else {
      out.append('n').append(number(value)).append('\n');
    }
  }

  private void list(int code, int count) throws IOException {
    item("o", code);
    item("", count);
  }

  private void item(String letter, int value) throws IOException {
    out.append(letter).append(Integer.toString(value)).append('\n');
  }

  /** Returns text that reads back as exactly this number. */
  static String number(double value) {
    boolean whole = value == Math.rint(value) && Math.abs(value) < LARGEST_WHOLE;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }
}
