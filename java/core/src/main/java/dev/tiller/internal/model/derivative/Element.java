package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.DoubleList;
import dev.tiller.internal.support.store.IntList;

/**
 * Reads one element at a time into its shape, inputs and constants. {@link Cuts} bounds the depth.
 */
final class Element {
  private static final int LARGEST_INTEGER_POWER = 16;

  final Shape shape = new Shape();

  /** The distinct columns by which the element is differentiated. */
  final IntList active = new IntList();

  final IntList passive = new IntList();
  final DoubleList data = new DoubleList();

  /** Whether an input is a cut node. */
  boolean usesCut;

  private final Graph graph;
  private final Cuts cuts;
  private final Intermediates intermediates;
  private final int variableCount;

  /** The column of the first intermediate. */
  private final int base;

  Element(Cuts cuts, Intermediates intermediates, int base) {
    graph = cuts.functions.graph();
    variableCount = cuts.functions.variableCount();
    this.intermediates = intermediates;
    this.cuts = cuts;
    this.base = base;
  }

  /** Reads a term of a row. If the term defines an intermediate, its own cut is ignored. */
  void read(int node, boolean defining) {
    shape.clear();
    active.clear();
    passive.clear();
    data.clear();
    usesCut = false;
    if (defining) {
      readOperation(node);
    } else {
      readOperand(node);
    }
  }

  private void readOperand(int node) {
    if (cuts.isCut(node)) {
      readCut(node);
    } else {
      readOperation(node);
    }
  }

  private void readCut(int node) {
    usesCut = true;
    int k = cuts.intermediate(node);
    if (intermediates.columns[k] < base) {
      shape.add(Operator.ADD);
      addDatum(intermediates.shifts[k]);
      shape.add(Operator.MULTIPLY);
      addDatum(intermediates.factors[k]);
    }
    addInput(intermediates.columns[k], cuts.isActive(node));
  }

  private void readOperation(int node) {
    Operator operator = graph.operator(node);
    switch (operator) {
      case CONSTANT -> addDatum(graph.constantValue(node));
      case VARIABLE -> addInput(graph.index(node), true);
      case PARAMETER -> addInput(variableCount + graph.index(node), cuts.isActive(node));
      case SUM -> readSum(node);
      case POWER -> readPower(graph.left(node), graph.right(node));
      case IF, CALL -> {
        shape.add(operator.ordinal(), operator == Operator.CALL ? graph.functionIndex(node) : 0);
        for (int k = 0; k < graph.operandCount(node); k++) {
          readOperand(graph.operand(node, k));
        }
      }
      default -> {
        shape.add(operator);
        readOperand(graph.left(node));
        if (operator.arity() == 2) {
          readOperand(graph.right(node));
        }
      }
    }
  }

  private void readSum(int node) {
    int count = graph.operandCount(node);
    int terms = 0;
    for (int k = 0; k < count; k++) {
      if (graph.weight(node, k) != 0 && terms++ > 0) {
        shape.add(Operator.ADD);
      }
    }
    if (terms == 0) {
      addDatum(0);
    }
    for (int k = 0; k < count; k++) {
      double weight = graph.weight(node, k);
      if (weight != 0) {
        if (weight != 1) {
          shape.add(Operator.MULTIPLY);
          addDatum(weight);
        }
        readOperand(graph.operand(node, k));
      }
    }
  }

  private void readPower(int base, int exponent) {
    double power = graph.isConstant(exponent) ? graph.constantValue(exponent) : Double.NaN;
    if (power == 0.5) {
      shape.add(Operator.SQRT);
      readOperand(base);
    } else if (power == Math.rint(power) && Math.abs(power) <= LARGEST_INTEGER_POWER) {
      shape.add(Shape.INTEGER_POWER, (int) power);
      readOperand(base);
    } else {
      shape.add(Operator.POWER);
      readOperand(base);
      readOperand(exponent);
    }
  }

  private void addDatum(double value) {
    shape.add(Shape.DATUM, 0);
    data.add(value);
  }

  private void addInput(int column, boolean differentiated) {
    if (!differentiated) {
      shape.add(Shape.PASSIVE, 0);
      passive.add(column);
      return;
    }
    int input = 0;
    while (input < active.size() && active.get(input) != column) {
      input++;
    }
    if (input == active.size()) {
      active.add(column);
    }
    shape.add(Shape.ACTIVE, input);
  }
}
