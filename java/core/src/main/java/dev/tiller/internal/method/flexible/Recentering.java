package dev.tiller.internal.method.flexible;

import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.support.parallel.Passes;
import java.util.Objects;

/**
 * Gondzio's centrality correctors, which trade solves for iterations: where a few products gap z
 * would stray far from mu on a longer step, their targets are shifted and the step is solved again.
 */
final class Recentering {
  // Each round costs a solve, about a tenth of an iteration, which a fourth seldom repays.
  private static final int MOST_ROUNDS = 3;
  private static final double LONG_ENOUGH = 0.9;

  /** A step shorter than this is blocked by the bounds as a whole, not by a few products. */
  private static final double HOPELESS = 1e-2;

  /** Raises beyond this share of all the products would bend the step, not centre it. */
  private static final double MOST_RAISE = 0.1;

  /** How much longer a step is aimed at; a tenth of that must be won. */
  private static final double ASPIRATION = 0.3;

  // Products between these multiples of mu are left alone. It is the small ones that block, so a
  // large one is lowered by no more than the second.
  private static final double LEAST_PRODUCT = 1.0 / 3;
  private static final double MOST_PRODUCT = 10;

  private final BarrierState state;
  private final NewtonSystem newton;
  private double[] spareOffsets = new double[0];

  Recentering(BarrierState state, NewtonSystem newton) {
    this.state = state;
    this.newton = newton;
  }

  /** Replaces the step that was solved last, for as long as that lengthens it. */
  void lengthen(Direction step) {
    double primal = step.effect.primalLimit(1);
    double dual = step.effect.dualLimit(1);
    if (primal < HOPELESS) {
      return;
    }
    double[] first = Objects.requireNonNull(step.offsets);
    for (int round = 0; round < MOST_ROUNDS && Math.min(primal, dual) < LONG_ENOUGH; round++) {
      if (spareOffsets.length == 0) {
        spareOffsets = state.form.vector(first.length);
      }
      double[] shifted = round % 2 == 0 ? spareOffsets : first;
      double primalAim = Math.min(1, primal + ASPIRATION);
      double dualAim = Math.min(1, dual + ASPIRATION);
      Passes.Search<Double> shifting =
          (from, to) -> shift(step, primalAim, dualAim, shifted, from, to);
      double raise = state.form.passes().sum(first.length, shifting) / first.length;
      Direction candidate = state.spare();
      if (raise > MOST_RAISE * state.sides.meanProduct()
          || !newton.solveAgain(step.barrier, shifted, candidate)) {
        return;
      }
      double before = primal + dual;
      primal = candidate.effect.primalLimit(1);
      dual = candidate.effect.dualLimit(1);
      if (primal + dual < before + ASPIRATION / 10) {
        return;
      }
      newton.measure(candidate);
      step.takeOver(candidate);
    }
  }

  /** Shifts the targets of the products that would stray, and returns the sum of the raises. */
  private double shift(
      Direction step, double primal, double dual, double[] shifted, int from, int to) {
    Sides sides = state.sides;
    double[] offsets = Objects.requireNonNull(step.offsets);
    double raise = 0;
    double least = LEAST_PRODUCT * step.barrier;
    double most = MOST_PRODUCT * step.barrier;
    for (int k = from; k < to; k++) {
      int entry = sides.index[k];
      double gap = sides.gap[k] + primal * sides.sign[k] * step.dv[entry];
      double product = gap * (sides.z[k] + dual * step.dz[k]);
      double lack = positivePart(least - product);
      double change = lack - positivePart(product - most) + positivePart(product - 2 * most);
      shifted[k] = offsets[k] + change;
      newton.force[entry] += sides.sign[k] * change / sides.gap[k];
      raise += lack;
    }
    return raise;
  }

  /** A comparison would be a branch that no processor can predict. */
  private static double positivePart(double value) {
    return (value + Math.abs(value)) / 2;
  }
}
