package dev.tiller.internal.method.newton;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.solve.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The one point that all blocks work on. Independent blocks step together, and share each
 * evaluation of the model. Rows that wait for their turn may be undefined, so a block checks its
 * own.
 */
final class Equations {
  final SparseForm form;
  final Run run;
  final Iterate point;

  /** The typical size of each variable. */
  final double[] sizes;

  /** Work space for numbering a block's variables; -1 between uses. */
  final int[] place;

  private @Nullable Outcome ending;
  private int budget;

  /** Prepares to take at most so many iterations. */
  Equations(SparseForm form, double[] sizes, Run run, int budget) {
    this.form = form;
    this.run = run;
    this.sizes = sizes;
    this.budget = budget;
    point = form.newIterate();
    place = new int[form.n];
    Arrays.fill(place, -1);
  }

  /** Returns the run's reason to end, if it has given one. */
  @Nullable Outcome ending() {
    return ending;
  }

  boolean mayGoOn() {
    return ending == null && budget > 0;
  }

  double residual(int row) {
    return point.constraints[row] - form.rows.lower[row];
  }

  /** Evaluates and differentiates, after the point was moved by other means than a step. */
  void refresh() {
    run.limits.poll();
    form.evaluate(point);
    form.differentiate(point);
  }

  /** Shows the point to the run. */
  void show(Step step) {
    ending = run.record(point, step);
  }

  /**
   * Runs the searches of blocks that do not depend on each other to their ends.
   *
   * @param tag the letter for the log
   */
  void pursue(List<Search> searches, char tag) {
    List<Search> moving = new ArrayList<>(searches);
    while (!moving.isEmpty()) {
      moving.removeIf(search -> !search.aim(mayGoOn()));
      int trials = 0;
      for (List<Search> trying = new ArrayList<>(moving); !trying.isEmpty(); trials++) {
        run.limits.poll();
        trying.forEach(Search::place);
        form.evaluate(point);
        trying.removeIf(Search::settles);
      }
      double norm = 0;
      double length = 0;
      for (Search search : moving) {
        norm = Math.max(norm, search.norm());
        length = Math.max(length, search.length());
      }
      if (length > 0) {
        form.differentiate(point);
        budget--;
        show(new Step(Method.FLEXIBLE, 0, 0, norm, 0, 0, length, tag, trials));
      }
    }
  }
}
