package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.DoubleList;
import dev.tiller.internal.support.store.IntList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Splits each function into linear terms and elements, and sorts the elements into groups. */
final class Decomposer {
  private final Functions functions;
  private final Graph graph;
  private final Cuts cuts;
  private final Intermediates intermediates;
  private final Element element;
  private final Rows rows;
  private final DoubleList coefficients;
  private final List<ElementGroup> groups = new ArrayList<>();
  private final Map<Shape, ElementGroup> latestOfShape = new HashMap<>();
  private final Map<Shape, Map<Integer, ElementGroup>> levelsOfShape = new HashMap<>();

  /** One more than the last entry that each column had. */
  private final int[] entryAfter;

  private final IntList pendingNodes = new IntList();
  private final DoubleList pendingWeights = new DoubleList();
  private final IntList elementNodes = new IntList();
  private final DoubleList elementWeights = new DoubleList();
  private final IntList elementEntries = new IntList();

  private int row;
  private int rowLevel;

  /** Whether the row is a linear constraint. */
  private boolean linear;

  /** The coefficients of the form that takes the row's variables, if they are to be added up. */
  private double @Nullable [] form;

  private int formIndex;

  private Decomposer(Cuts cuts) {
    this.cuts = cuts;
    functions = cuts.functions;
    graph = functions.graph();
    Forms forms = FormFinder.find(functions, cuts);
    rows = new Rows(functions, forms, cuts.intermediates().size(), cuts.inputUses(), groups);
    coefficients = new DoubleList(rows.columns.array().length);
    intermediates = new Intermediates(cuts.intermediates().size(), forms);
    element = new Element(cuts, intermediates, rows.base);
    entryAfter = new int[rows.width()];
  }

  static Rows decompose(Cuts cuts) {
    return new Decomposer(cuts).addAllRows();
  }

  private Rows addAllRows() {
    for (int k = 0, count = intermediates.columns.length; k < count; k++) {
      addIntermediate(k);
    }
    rows.keepIntermediates(row);
    formIndex = -1;
    addRow(functions.objective(), -1);
    for (int i = 0, count = functions.constraintCount(); i < count; i++) {
      addConstraint(i);
    }
    rows.columns.trim();
    rows.coefficients = new Coefficients(coefficients);
    Collections.sort(groups);
    for (int g = 0; g < groups.size(); g++) {
      groups.get(g).position = g;
    }
    return rows;
  }

  private void addIntermediate(int k) {
    int node = cuts.intermediates().get(k);
    int start = rows.starts[row];
    formIndex = rows.forms.ofIntermediate(k);

    addRow(node, node);
    int formColumn = rows.forms.firstColumn + formIndex;
    if (formIndex >= 0
        && elementNodes.size() == 0
        && rows.columns.size() == start + 1
        && rows.columns.get(start) == formColumn) {
      row--;
      intermediates.columns[k] = rows.columns.removeLast();
      intermediates.factors[k] = coefficients.removeLast();
      intermediates.shifts[k] = rows.constants[row];
      rows.constants[row] = 0;
      entryAfter[formColumn] = 0;
    } else {
      intermediates.columns[k] = rows.base + row - 1;
      rows.levels[row - 1] = rowLevel;
    }
  }

  private void addConstraint(int i) {
    int node = functions.constraints().node(i);
    linear = !cuts.isCurved(node);
    rows.linear[i] = linear;
    addRow(node, -1);
  }

  /** Adds the row of a node; {@code defined} is that node again if the row is an intermediate. */
  private void addRow(int root, int defined) {
    rowLevel = 0;
    elementNodes.clear();
    elementWeights.clear();

    form =
        formIndex < 0 || rows.forms.borrowed.get(formIndex)
            ? null
            : rows.forms.coefficients[formIndex];
    if (form != null) {
      addLinear(rows.forms.firstColumn + formIndex, 1);
    }
    if (root != defined) {
      addTerm(root, 1);
    } else if (cuts.isLinear(root)) {
      expand(root, 1);
    } else {
      deferElement(root, 1);
    }
    while (pendingNodes.size() > 0) {
      expand(pendingNodes.removeLast(), pendingWeights.removeLast());
    }
    rows.linearEnds[row] = rows.columns.size();
    for (int k = 0; k < elementNodes.size(); k++) {
      addElement(elementNodes.get(k), elementWeights.get(k), elementNodes.get(k) == defined);
    }
    rows.starts[++row] = rows.columns.size();
  }

  /** Adds the operands of a linear node. */
  private void expand(int node, double weight) {
    int left = graph.left(node);
    int right = graph.right(node);
    switch (graph.operator(node)) {
      case SUM -> expandSum(node, weight);
      case ADD -> {
        addTerm(left, weight);
        addTerm(right, weight);
      }
      case SUBTRACT -> {
        addTerm(left, weight);
        addTerm(right, -weight);
      }
      case NEGATE -> addTerm(left, -weight);
      case DIVIDE -> addTerm(left, weight / graph.constantValue(right));
      default -> {
        boolean leftIsFactor = graph.isConstant(left);
        addTerm(
            leftIsFactor ? right : left, weight * graph.constantValue(leftIsFactor ? left : right));
      }
    }
  }

  private void expandSum(int node, double weight) {
    if (formIndex >= 0 && form == null && graph.isDenseSum(node)) {
      addLinear(rows.forms.firstColumn + formIndex, weight);
      return;
    }
    int[] operands = graph.lists();
    int offset = graph.offset(node);
    boolean dense = graph.isDenseSum(node);
    double[] weights = dense ? graph.denseWeights(node) : graph.listedWeights();
    int first = dense ? 0 : offset;
    for (int k = 0, count = graph.operandCount(node); k < count; k++) {
      addTerm(operands[offset + k], weight * weights[first + k]);
    }
  }

  private void addTerm(int node, double weight) {
    if (weight == 0) {
      return;
    }
    Operator operator = graph.operator(node);
    if (operator == Operator.VARIABLE && form != null) {
      form[rows.forms.place(graph.index(node))] += weight;
    } else if (operator == Operator.VARIABLE) {
      addLinear(graph.index(node), weight);
    } else if (operator == Operator.CONSTANT) {
      rows.constants[row] += weight * graph.constantValue(node);
    } else if (cuts.isCut(node) && cuts.isActive(node)) {
      addCut(cuts.intermediate(node), weight);
    } else if (cuts.isLinear(node) && !cuts.isCut(node)) {
      pendingNodes.add(node);
      pendingWeights.add(weight);
    } else {
      deferElement(node, weight);
    }
  }

  private void addCut(int k, double weight) {
    int column = intermediates.columns[k];
    rows.linearUsesIntermediates |= linear;
    if (column >= rows.base) {
      rowLevel = Math.max(rowLevel, rows.levels[column - rows.base]);
      addLinear(column, weight);
    } else {
      rows.constants[row] += weight * intermediates.shifts[k];
      addLinear(column, weight * intermediates.factors[k]);
    }
  }

  private void addLinear(int column, double weight) {
    int entry = entryOf(column);
    coefficients.array()[entry] += weight;
  }

  /** Elements wait until the row's linear entries, which come first, are all known. */
  private void deferElement(int node, double weight) {
    elementNodes.add(node);
    elementWeights.add(weight);
  }

  private int entryOf(int column) {
    if (entryAfter[column] <= rows.starts[row]) {
      rows.columns.add(column);
      coefficients.add(0);
      entryAfter[column] = rows.columns.size();
    }
    return entryAfter[column] - 1;
  }

  private void addElement(int node, double weight, boolean defining) {
    element.read(node, defining);
    int level = 0;
    if (element.usesCut) {
      level = Math.max(levelAfter(element.active), levelAfter(element.passive));
      rowLevel = Math.max(rowLevel, level);
    }
    elementEntries.clear();
    for (int k = 0; k < element.active.size(); k++) {
      elementEntries.add(entryOf(element.active.get(k)));
    }
    ElementGroup group = latestOfShape.get(element.shape);
    if (group == null || group.level != level) {
      group = findGroup(node, level, group);
    }
    group.inLinearRow |= linear;
    rows.linearUsesIntermediates |= linear && element.usesCut;
    group.add(rows.base + row, weight, element, elementEntries.array());
  }

  private int levelAfter(IntList inputs) {
    int level = 0;
    for (int k = 0; k < inputs.size(); k++) {
      if (inputs.get(k) >= rows.base) {
        level = Math.max(level, rows.levels[inputs.get(k) - rows.base] + 1);
      }
    }
    return level;
  }

  private ElementGroup findGroup(int node, int level, @Nullable ElementGroup sameShape) {
    Map<Integer, ElementGroup> byLevel = levelsOfShape.get(element.shape);
    if (byLevel == null) {
      byLevel = new HashMap<>();
      levelsOfShape.put(element.shape.copy(), byLevel);
    }
    ElementGroup group = byLevel.get(level);
    if (group == null) {
      if (Shape.code(element.shape.token(0)) == Operator.CALL.ordinal()) {
        group = new CallGroup(element, level, graph.function(node));
      } else if (sameShape instanceof FormulaGroup formula) {
        group = new FormulaGroup(element, level, formula.kernel);
      } else {
        group = new FormulaGroup(element, level, Kernels.of(element));
      }
      byLevel.put(level, group);
      groups.add(group);
    }
    latestOfShape.put(sameShape == null ? element.shape.copy() : element.shape, group);
    return group;
  }
}
