package dev.tiller.internal.model.derivative;

/** Elements of one formula, evaluated a block at a time. */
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

  @Override
  void addValues(double[] values, Workers workers) {
    for (int block = 0; block < blockCount(); block++) {
      addToRows(kernel.value, block, values, values, 0, workers);
    }
  }

  @Override
  void addPartials(double[] values, double[] partials, Workers workers) {
    for (int block = 0; block < blockCount() && activeCount > 0; block++) {
      addToRows(kernel.gradient, block, values, partials, entryOffset, workers);
    }
  }

  /**
   * Adds output k of each element, weighted, to the sum that its index at {@code offset + k} names.
   */
  private void addToRows(
      Program program, int block, double[] values, double[] sums, int offset, Workers workers) {
    int length = blockLength(block);
    double[][] outputs = workers.outputs(program, this, values, block);
    double[] weights = workers.weights();
    Loops.copyStrided(numbers[block], 0, numberStride, weights, length);
    for (int k = 0; k < program.signs.length; k++) {
      if (program.signs[k] != 0) {
        Loops.scatter(
            program.signs[k],
            weights,
            outputs[k],
            length,
            indices[block],
            offset + k,
            indexStride,
            sums);
      }
    }
  }

  @Override
  void addHessians(double[] values, HessianSink sink, Workers workers) {
    Program program = kernel.hessian;
    int pairs = program.signs.length;
    for (int block = 0; block < blockCount() && pairs > 0; block++) {
      int length = blockLength(block);
      double[][] outputs = workers.outputs(program, this, values, block);
      double[] weights = workers.weights();
      boolean someUnused = weighByAdjoints(sink.adjoints, block, weights);
      for (int k = 0; k < pairs; k++) {
        if (someUnused) {
          Loops.clearUnweighted(weights, outputs[k], length);
        }
        int start = sink.offset + block * BLOCK * pairs + k;
        Loops.scatter(
            program.signs[k], weights, outputs[k], length, sink.targets, start, pairs, sink.sums);
      }
    }
  }

  /**
   * Returns whether some weight is zero: that element's Hessian must not count, even if it is NaN.
   */
  private boolean weighByAdjoints(double[] adjoints, int block, double[] weights) {
    int[] index = indices[block];
    double[] number = numbers[block];
    int length = blockLength(block);
    boolean someZero = false;
    for (int i = 0; i < length; i++) {
      double adjoint = adjoints[index[i * indexStride]];
      weights[i] = adjoint == 0 ? 0 : adjoint * number[i * numberStride];
      someZero |= weights[i] == 0;
    }
    return someZero;
  }
}
