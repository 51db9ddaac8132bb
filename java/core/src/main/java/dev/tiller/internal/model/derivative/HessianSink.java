package dev.tiller.internal.model.derivative;

/**
 * Where a group's Hessians go: entry k of element e is added to {@code sums[targets[offset + e *
 * pairs + k]]}.
 */
final class HessianSink {
  final int[] targets;
  final double[] adjoints;
  double[] sums = new double[0];
  int offset;

  HessianSink(int[] targets, double[] adjoints) {
    this.targets = targets;
    this.adjoints = adjoints;
  }
}
