package dev.tiller.internal.start;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/** What is not finite at one point, and which variables could be to blame. */
final class Faults {
  final double[] x;
  final BitSet suspects = new BitSet();

  /** The largest size among the functions. */
  final double magnitude;

  private final boolean infinite;
  private int values;
  private int derivatives;

  /** Evaluates a form, and differentiates it only where all its values are finite. */
  Faults(StandardForm form, Iterate work, double[] x) {
    this.x = x;
    Vectors.copy(x, work.x);
    if (!form.evaluate(work)) {
      blameValues(form, work);
    } else if (!form.differentiate(work)) {
      blameDerivatives(form, work);
    }
    infinite =
        Double.isInfinite(work.objective)
            || Arrays.stream(work.constraints).anyMatch(Double::isInfinite);
    magnitude = Math.max(Math.abs(work.objective), Vectors.maxNorm(work.constraints));
  }

  boolean isDefined() {
    return values + derivatives == 0;
  }

  boolean hasInfinity() {
    return infinite;
  }

  boolean isBetterThan(Faults other) {
    return values < other.values || (values == other.values && derivatives < other.derivatives);
  }

  private void blameValues(StandardForm form, Iterate work) {
    if (!Double.isFinite(work.objective)) {
      values++;
      suspects.set(0, form.n);
    }
    for (int i = 0; i < form.m; i++) {
      if (Double.isFinite(work.constraints[i])) {
        continue;
      }
      values++;
      if (form instanceof SparseForm sparse) {
        RowPattern rows = sparse.jacobian;
        Arrays.stream(rows.column, rows.start[i], rows.start[i + 1]).forEach(suspects::set);
      } else {
        suspects.set(0, form.n);
      }
    }
  }

  private void blameDerivatives(StandardForm form, Iterate work) {
    for (int j = 0; j < form.n; j++) {
      blame(j, work.gradient[j]);
    }
    if (form instanceof SparseForm sparse) {
      for (int p = 0; p < sparse.jacobian.size(); p++) {
        blame(sparse.jacobian.column[p], work.jacobian[p]);
      }
    }
    if (derivatives == 0) { // an operator does not say where
      derivatives = form.n;
      suspects.set(0, form.n);
    }
  }

  private void blame(int variable, double derivative) {
    if (!Double.isFinite(derivative)) {
      derivatives++;
      suspects.set(variable);
    }
  }
}
