package dev.tiller.internal.part.hessian;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import java.util.Arrays;

/** The problem's own Hessian. */
public final class ExactHessian implements HessianModel {
  private final SparseForm form;
  private final RowPattern pattern;

  /** Reads the form's pattern. */
  public ExactHessian(SparseForm form) {
    this.form = form;
    pattern = form.hessianPattern();
  }

  @Override
  public int entries() {
    return pattern.size();
  }

  @Override
  public void list(int[] rows, int[] columns) {
    for (int i = 0; i < pattern.rowCount; i++) {
      Arrays.fill(rows, pattern.start[i], pattern.start[i + 1], i);
    }
    System.arraycopy(pattern.column, 0, columns, 0, entries());
  }

  @Override
  public boolean update(Iterate point, double objectiveWeight, double[] y, double[] values) {
    boolean finite = form.hessian(point.x, objectiveWeight, y, values);
    for (int k = 0; !finite && k < entries(); k++) {
      values[k] = Double.isFinite(values[k]) ? values[k] : 0;
    }
    return finite;
  }

  @Override
  public void times(double[] values, double[] x, double[] result) {
    pattern.symmetricTimes(values, x, result);
  }
}
