package dev.tiller.internal.part.barrier;

import dev.tiller.internal.support.work.Vectors;
import org.jspecify.annotations.Nullable;

/** A primal-dual step of the barrier problem. */
public final class Direction {
  /** The step in the variables, then in the slacks. */
  public double[] dv;

  public double[] dy;
  public double[] dz;

  /** The curvature of the shifted barrier Lagrangian along dv. */
  public double curvature;

  /** The 2-norm of the linearized constraints after the whole step. */
  public double linearResidual;

  /** The step aims each product gap z at this, plus its offset unless those are null. */
  public double barrier;

  public double @Nullable [] offsets;

  /** What dv and dz do to the bounds. */
  public Sides.Effect effect = Sides.Effect.NONE;

  public Direction(BarrierState state) {
    dv = state.form.vector(state.v.length);
    dy = state.form.vector(state.residual.length);
    dz = state.form.vector(state.sides.count);
  }

  /** Copies the vectors of another step. */
  public void set(Direction other) {
    Vectors.copy(other.dv, dv);
    Vectors.copy(other.dy, dy);
    Vectors.copy(other.dz, dz);
    describeAs(other);
  }

  private void describeAs(Direction other) {
    barrier = other.barrier;
    offsets = other.offsets;
    effect = other.effect;
    curvature = other.curvature;
    linearResidual = other.linearResidual;
  }

  /** Becomes another step, and leaves that one with no meaning. */
  public void takeOver(Direction other) {
    double[][] own = {dv, dy, dz};
    dv = other.dv;
    dy = other.dy;
    dz = other.dz;
    other.dv = own[0];
    other.dy = own[1];
    other.dz = own[2];
    describeAs(other);
  }
}
