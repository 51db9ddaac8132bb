package dev.tiller.internal.model.derivative;

/** Where the elements' Hessians go. */
final class HessianSink {
  /** For each group, block, entry of the Hessian, and element: the sum that it is added to. */
  final int[][][][] targets;

  /** For each column from {@link #firstAdjoint} on. */
  final double[] adjoints;

  final int firstAdjoint;
  final int size;
  double[] sums = new double[0];

  HessianSink(HessianStructure plan, double[] adjoints, int firstAdjoint) {
    targets = plan.targets;
    size = plan.slotCount();
    this.adjoints = adjoints;
    this.firstAdjoint = firstAdjoint;
  }
}
