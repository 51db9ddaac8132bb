package dev.tiller.internal.model.derivative;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.support.store.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Finds the intermediates whose variables make {@link Forms}. Those that share a variable are in
 * one block, and a block is kept if it is large and dense enough.
 */
final class FormFinder {
  /** A sum of fewer variables is no more than an element holds. */
  private static final int NARROWEST = 5;

  /** A matrix product takes four forms at a time. */
  private static final int FEWEST_FORMS = 4;

  /** With fewer coefficients, the sparse chain rule takes microseconds. */
  private static final int FEWEST_COEFFICIENTS = 2000;

  /** A dense product is some six times as fast, and a sparse one gains by this share squared. */
  private static final double LEAST_DENSITY = 0.4;

  private final Graph graph;
  private final Cuts cuts;
  private final int variableCount;
  private final IntList pending = new IntList();
  private final IntList found = new IntList();
  private final IntList denseSums = new IntList();
  private final BitSet joinedLists = new BitSet();

  // For each candidate: its intermediate, one of its variables, their number, and the dense sum
  // that holds them all, or -1.
  private final IntList candidates;
  private final IntList members;
  private final IntList widths;
  private final IntList wholes;

  /** Each variable's parent in the tree of its block, and the last node that had it. */
  private int[] parents = {};

  private int[] seenBy = {};

  private FormFinder(Functions functions, Cuts cuts) {
    this.cuts = cuts;
    graph = functions.graph();
    variableCount = functions.variableCount();
    int most = cuts.intermediates().size();
    candidates = new IntList(most);
    members = new IntList(most);
    widths = new IntList(most);
    wholes = new IntList(most);
  }

  /** Returns the forms. Those that do not borrow their coefficients have zeros for now. */
  static Forms find(Functions functions, Cuts cuts) {
    IntList intermediates = cuts.intermediates();
    if (intermediates.size() < FEWEST_FORMS) {
      return new Forms(functions.independentCount(), List.of(), 0, 0);
    }
    var finder = new FormFinder(functions, cuts);
    for (int k = 0, count = intermediates.size(); k < count; k++) {
      finder.consider(k);
    }
    return finder.choose(functions.independentCount());
  }

  private void consider(int intermediate) {
    int top = cuts.intermediates().get(intermediate);
    if (!cuts.isLinear(top)) {
      return;
    }
    found.clear();
    denseSums.clear();
    pending.add(top);
    while (pending.size() > 0) {
      int node = pending.removeLast();
      if (graph.isDenseSum(node)) {
        denseSums.add(node);
      } else {
        addOperands(node);
      }
    }
    int whole = found.size() == 0 && denseSums.size() == 1 ? denseSums.get(0) : -1;
    if (whole >= 0 && joinedLists.get(graph.offset(whole))) {
      add(intermediate, graph.index(graph.operand(whole, 0)), graph.operandCount(whole), whole);
      return;
    }
    for (int k = 0; k < denseSums.size(); k++) {
      int sum = denseSums.get(k);
      joinedLists.set(graph.offset(sum));
      for (int term = 0; term < graph.operandCount(sum); term++) {
        found.add(graph.index(graph.operand(sum, term)));
      }
    }
    if (found.size() >= NARROWEST) {
      add(intermediate, found.get(0), join(top), whole);
    }
  }

  /** Puts the variables found into one block, and returns how many differ. */
  private int join(int top) {
    if (parents.length == 0) {
      parents = new int[variableCount];
      Arrays.setAll(parents, j -> j);
      seenBy = new int[variableCount];
    }
    int root = root(found.get(0));
    int width = 0;
    for (int k = 0; k < found.size(); k++) {
      int j = found.get(k);
      width += seenBy[j] == top ? 0 : 1;
      seenBy[j] = top;
      if (parents[j] != root) {
        parents[root(j)] = root;
      }
    }
    return width;
  }

  private void add(int intermediate, int member, int width, int whole) {
    candidates.add(intermediate);
    members.add(member);
    wholes.add(whole);
    widths.add(width);
  }

  private void addOperands(int node) {
    boolean sum = graph.operator(node) == Operator.SUM;
    for (int k = 0, count = graph.operandCount(node); k < count; k++) {
      int operand = graph.operand(node, k);
      if (sum && graph.weight(node, k) == 0) {
        continue;
      }
      if (graph.operator(operand) == Operator.VARIABLE) {
        found.add(graph.index(operand));
      } else if (cuts.isLinear(operand) && !cuts.isCut(operand)) {
        pending.add(operand);
      }
    }
  }

  private int root(int variable) {
    int j = variable;
    while (parents[j] != j) {
      parents[j] = parents[parents[j]];
      j = parents[j];
    }
    return j;
  }

  private Forms choose(int firstColumn) {
    int[] sizes = new int[parents.length];
    int[] heights = new int[parents.length];
    long[] filled = new long[parents.length];
    for (int c = 0, count = candidates.size(); c < count; c++) {
      tally(c, heights, filled);
    }
    for (int j = 0; j < parents.length; j++) {
      sizes[root(j)]++;
    }
    int[] blockOfRoot = new int[parents.length];
    List<Forms.Block> blocks = new ArrayList<>();
    int formCount = 0;
    for (int j = 0; j < parents.length; j++) {
      boolean kept =
          heights[j] >= FEWEST_FORMS
              && filled[j] >= FEWEST_COEFFICIENTS
              && filled[j] >= LEAST_DENSITY * heights[j] * sizes[j];
      blockOfRoot[j] = kept ? blocks.size() : -1;
      if (kept) {
        blocks.add(new Forms.Block(new int[sizes[j]], formCount, formCount + heights[j]));
        formCount += heights[j];
      }
    }
    return fill(
        new Forms(firstColumn, blocks, variableCount, cuts.intermediates().size()), blockOfRoot);
  }

  private void tally(int candidate, int[] heights, long[] filled) {
    int root = root(members.get(candidate));
    heights[root]++;
    filled[root] += widths.get(candidate);
  }

  private Forms fill(Forms forms, int[] blockOfRoot) {
    int[] widthsSoFar = new int[forms.blocks.size()];
    for (int j = 0; j < parents.length; j++) {
      int block = blockOfRoot[root(j)];
      if (block >= 0) {
        forms.placeVariable(j, block, widthsSoFar[block]++);
      }
    }
    int[] heightsSoFar = new int[forms.blocks.size()];
    for (int c = 0, count = candidates.size(); c < count; c++) {
      place(c, forms, blockOfRoot, heightsSoFar);
    }
    return forms;
  }

  private void place(int c, Forms forms, int[] blockOfRoot, int[] heightsSoFar) {
    int block = blockOfRoot[root(members.get(c))];
    if (block >= 0) {
      int form = forms.placeForm(candidates.get(c), block, heightsSoFar[block]++);
      int width = forms.blocks.get(block).width();
      boolean borrowed = wholes.get(c) >= 0 && widths.get(c) == width;
      forms.borrowed.set(form, borrowed);
      forms.coefficients[form] = borrowed ? graph.denseWeights(wholes.get(c)) : new double[width];
    }
  }
}
