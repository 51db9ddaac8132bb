package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.Iterate;
import java.util.Arrays;

/** No Hessian, and so no fill from one. */
public final class ZeroHessian implements HessianModel {
  @Override
  public int entries() {
    return 0;
  }

  @Override
  public void list(int[] rows, int[] columns) {}

  @Override
  public boolean update(Iterate point, double objectiveWeight, double[] y, double[] values) {
    return false;
  }

  @Override
  public void times(double[] values, double[] x, double[] result) {
    Arrays.fill(result, 0);
  }
}
