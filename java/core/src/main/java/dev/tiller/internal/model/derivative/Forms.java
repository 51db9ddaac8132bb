package dev.tiller.internal.model.derivative;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * Dense linear forms z = A x, as in a regression or a neural layer. The rows see each as one more
 * independent variable, so that its coefficients need no indices, and the chain rule for all of
 * them is a few matrix products. A is block diagonal. It does not change once the plan stands.
 */
final class Forms {
  /** The forms {@code from..to}, and their variables in ascending order. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Block(int[] variables, int from, int to) {
    int width() {
      return variables.length;
    }
  }

  /** The column of form 0. */
  final int firstColumn;

  final List<Block> blocks;

  /** For each form, a coefficient for each variable of its block. */
  final double[][] coefficients;

  /** The forms that are one dense sum, whose weights they use with no copy. */
  final BitSet borrowed = new BitSet();

  final int[] blockOfForm;

  // For each variable: its block or -1, and its place there.
  private final int[] blockOfVariable;
  private final int[] places;

  /** For each intermediate, the form that its variables make, or -1. */
  private final int[] formOfIntermediate;

  Forms(int firstColumn, List<Block> blocks, int variableCount, int intermediateCount) {
    this.firstColumn = firstColumn;
    this.blocks = blocks;
    boolean none = blocks.isEmpty();
    coefficients = new double[none ? 0 : blocks.get(blocks.size() - 1).to][];
    blockOfForm = new int[coefficients.length];
    blockOfVariable = new int[none ? 0 : variableCount];
    places = new int[blockOfVariable.length];
    formOfIntermediate = new int[none ? 0 : intermediateCount];
    Arrays.fill(blockOfVariable, -1);
    Arrays.fill(formOfIntermediate, -1);
  }

  void placeVariable(int variable, int block, int place) {
    blocks.get(block).variables[place] = variable;
    blockOfVariable[variable] = block;
    places[variable] = place;
  }

  int placeForm(int intermediate, int block, int place) {
    int form = blocks.get(block).from + place;
    formOfIntermediate[intermediate] = form;
    blockOfForm[form] = block;
    return form;
  }

  int count() {
    return coefficients.length;
  }

  long coefficientCount() {
    long total = 0;
    for (Block block : blocks) {
      total += (long) (block.to - block.from) * block.width();
    }
    return total;
  }

  /** Returns the form that holds the variables of a cut node, or -1. */
  int ofIntermediate(int k) {
    return k < formOfIntermediate.length ? formOfIntermediate[k] : -1;
  }

  /** Returns the block of a variable's or parameter's column, or -1. */
  int blockOf(int column) {
    return column < blockOfVariable.length ? blockOfVariable[column] : -1;
  }

  int place(int variable) {
    return places[variable];
  }
}
