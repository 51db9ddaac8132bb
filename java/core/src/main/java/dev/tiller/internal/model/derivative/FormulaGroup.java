package dev.tiller.internal.model.derivative;

/**
 * Elements of one formula, evaluated a block at a time. Each method takes the values of the
 * columns, and the block's saved values, which the methods before it have left there at the same
 * point.
 */
final class FormulaGroup extends ElementGroup {
  final Kernel kernel;

  FormulaGroup(Element first, int level, Kernel kernel) {
    super(first, level);
    this.kernel = kernel;
  }

  @Override
  long hessianSize() {
    return kernel.hessianPairs.length / 2;
  }

  @Override
  int[] hessianPairs() {
    return kernel.hessianPairs;
  }

  /** Returns a block's values, without weight or sign, in an array that the frame may use again. */
  double[] values(int block, double[] values, double[][] saved, Frame frame) {
    run(kernel.value, block, values, saved, frame);
    return frame.at(kernel.value.results[0]);
  }

  /** Adds such values, weighted, to their rows. */
  void addValues(int block, double[] terms, double[] values) {
    int length = blockLength(block);
    int[] rows = indices[block][0];
    double sign = kernel.value.signs[0];
    if (rows[0] == rows[length - 1]) {
      values[rows[0]] += sign * Loops.dot(numbers[block][0], terms, length);
    } else {
      Loops.scatter(sign, numbers[block][0], terms, 0, length, rows, values);
    }
  }

  /** Returns the first element whose row's column is not below the given one. */
  int firstFrom(int column) {
    int low = 0;
    int high = count;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (index(middle, 0) < column) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Adds the weighted gradients of the elements {@code from..to} to their rows' entries. */
  void addPartials(
      int from, int to, double[] values, double[][][] saved, Frame frame, double[] partials) {
    Program program = kernel.gradient;
    for (int block = from / BLOCK; from < to && block * BLOCK < to; block++) {
      run(program, block, values, saved[block], frame);
      int first = Math.max(0, from - block * BLOCK);
      int end = Math.min(BLOCK, to - block * BLOCK);
      for (int k = 0; k < activeCount; k++) {
        if (program.signs[k] != 0) {
          double[] terms = frame.at(program.results[k]);
          int[] entries = indices[block][entryOffset + k];
          Loops.scatter(program.signs[k], numbers[block][0], terms, first, end, entries, partials);
        }
      }
    }
  }

  /** Adds a block's Hessians, weighted also by their rows' adjoints. */
  void addHessians(int block, double[] values, double[][] saved, Frame frame, HessianSink sink) {
    Program program = kernel.hessian;
    int length = blockLength(block);
    int[] rows = indices[block][0];
    boolean oneRow = rows[0] == rows[length - 1];
    double common = oneRow ? sink.adjoints[rows[0] - sink.firstAdjoint] : 1;
    double[] weights = oneRow ? numbers[block][0] : frame.weights;
    int unused = common == 0 ? length : oneRow ? 0 : weighByAdjoints(sink, block, weights);
    if (unused == length) {
      return;
    }
    run(program, block, values, saved, frame);
    int[][] targets = sink.targets[position][block];
    for (int k = 0; k < targets.length; k++) {
      double[] terms = frame.at(program.results[k]);
      if (unused > 0) {
        Loops.scatterWeighted(program.signs[k], weights, terms, length, targets[k], sink.sums);
      } else {
        Loops.scatter(program.signs[k] * common, weights, terms, 0, length, targets[k], sink.sums);
      }
    }
  }

  private void run(Program program, int block, double[] values, double[][] saved, Frame frame) {
    frame.enter(numbers[block], saved);
    program.run(frame, indices[block], values, blockLength(block));
  }

  /** Returns how many weights are zero: such an element's Hessian must not count, even if NaN. */
  private int weighByAdjoints(HessianSink sink, int block, double[] weights) {
    double[] adjoints = sink.adjoints;
    int first = sink.firstAdjoint;
    int[] rows = indices[block][0];
    double[] own = numbers[block][0];
    int length = blockLength(block);
    int zeros = 0;
    for (int i = 0; i < length; i++) {
      double adjoint = adjoints[rows[i] - first];
      weights[i] = adjoint * own[i];
      if (adjoint == 0 || weights[i] == 0) {
        weights[i] = 0;
        zeros++;
      }
    }
    return zeros;
  }
}
