package dev.tiller.internal.model.expression;

import java.util.Locale;

/** Writes the beginning of an expression, for messages and debugging. */
public final class Printer {
  private static final int LONGEST = 200;
  private static final int DEEPEST = 12;

  private final ModelData data;
  private final Graph graph;
  private final StringBuilder text = new StringBuilder();

  private Printer(ModelData data) {
    this.data = data;
    graph = data.graph();
  }

  /** Returns a node as a formula, with "..." for what is too long or too deep. */
  public static String print(ModelData data, int node) {
    var printer = new Printer(data);
    printer.write(node, 0);
    return printer.text.toString();
  }

  private void write(int node, int depth) {
    if (depth > DEEPEST) {
      text.append("...");
      return;
    }
    switch (graph.operator(node)) {
      case CONSTANT -> text.append(graph.constantValue(node));
      case VARIABLE -> text.append(data.variables().name(graph.index(node)));
      case PARAMETER -> text.append(data.parameterName(graph.index(node)));
      case ADD, SUM -> writeOperands("", " + ", node, depth);
      case SUBTRACT -> writeOperands("", " - ", node, depth);
      case MULTIPLY -> writeOperands("", " * ", node, depth);
      case DIVIDE -> writeOperands("", " / ", node, depth);
      case POWER -> writeOperands("", " ^ ", node, depth);
      case CALL -> writeOperands(graph.function(node).name(), ", ", node, depth);
      default ->
          writeOperands(graph.operator(node).name().toLowerCase(Locale.ROOT), ", ", node, depth);
    }
  }

  private void writeOperands(String function, String separator, int node, int depth) {
    boolean enclosed = depth > 0 || !function.isEmpty();
    text.append(function).append(enclosed ? "(" : "");
    for (int k = 0; k < graph.operandCount(node); k++) {
      text.append(k > 0 ? separator : "");
      if (text.length() > LONGEST) {
        text.append("...");
        break;
      }
      if (graph.operator(node) == Operator.SUM && graph.weight(node, k) != 1) {
        text.append(graph.weight(node, k)).append(" * ");
      }
      write(graph.operand(node, k), depth + 1);
    }
    text.append(enclosed ? ")" : "");
  }
}
