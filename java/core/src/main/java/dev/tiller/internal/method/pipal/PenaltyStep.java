package dev.tiller.internal.method.pipal;

import dev.tiller.internal.part.barrier.Pairs;

/** A solution of (3.1), with the lengths that the boundary allows. */
final class PenaltyStep {
  final double[] dx;

  /** The Jacobian times dx. */
  final double[] dc;

  final Pairs.Step elastic;
  final double[] dz;

  /** The weights of the three solutions of (4.3) in this one. */
  final double[] weights = new double[3];

  double primalLength;
  double dualLength;

  /** The length that the variable bounds alone allow. */
  double boundLength;

  PenaltyStep(PenaltyState state) {
    dx = new double[state.form.n];
    dc = new double[state.form.m];
    elastic = new Pairs.Step(state.elastic);
    dz = new double[state.sides.count];
  }
}
