package dev.tiller.internal.method.steering;

import dev.tiller.internal.part.elastic.WorkingSetSystem;
import dev.tiller.internal.support.work.Vectors;
import java.util.function.BooleanSupplier;

/**
 * Second-order corrections: they bend a rejected step back onto the constraints of its working set,
 * with the factorization that gave the step.
 */
final class Correction {
  private static final int MOST_CORRECTIONS = 4;

  private final Search search;
  private final double[] aim;
  private final double[] miss;
  private final double[] bend;
  private final double[] corrected;

  Correction(Search search) {
    this.search = search;
    aim = new double[search.form.m];
    miss = new double[search.form.m];
    bend = new double[search.form.n];
    corrected = new double[search.form.n];
  }

  /**
   * Corrects the trial point {@code x + length d} while that reduces the violation.
   *
   * @return whether a corrected point passed the test; it is then the trial point
   */
  boolean rescues(double[] d, double length, WorkingSetSystem system, BooleanSupplier test) {
    for (int j = 0; j < d.length; j++) {
      corrected[j] = length * d[j];
    }
    double linearChange = search.constraints.violation(corrected) - search.constraints.violation();
    search.constraints.times(corrected, aim);
    Vectors.add(search.point.constraints, 1, aim, aim);
    double largestBend = Vectors.maxNorm(corrected);
    double excess = search.violationChange() - linearChange;
    for (int k = 0; k < MOST_CORRECTIONS && excess > 0; k++) {
      Vectors.add(aim, -1, search.trial.constraints, miss);
      if (!system.shiftRows(miss, bend)) {
        return false;
      }
      double size = Vectors.maxNorm(bend);
      Vectors.add(corrected, 1, bend, corrected);
      if (size == 0 || size > largestBend || !search.evaluate(corrected, 1)) {
        return false;
      }
      if (test.getAsBoolean()) {
        return true;
      }
      double before = excess;
      excess = search.violationChange() - linearChange;
      if (excess > before / 2) {
        return false;
      }
    }
    return false;
  }
}
