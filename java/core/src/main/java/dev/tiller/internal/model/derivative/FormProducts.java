package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.parallel.Team;
import java.util.Arrays;

/** One evaluator's products of the {@link Forms} with vectors. */
final class FormProducts {
  /** The coefficients in one task: some tens of microseconds of work. */
  private static final int TASK = 1 << 15;

  private final Forms forms;
  private final double[] values;
  private final Team team;
  private final int tasks;
  private final Team.Job job = (task, member) -> multiply(task);

  /** For each block, an entry for each of its variables. */
  private final double[][] packed;

  private final Panel panel = new Panel();

  FormProducts(Forms forms, double[] values, Team team) {
    this.forms = forms;
    this.values = values;
    this.team = team;
    tasks = (int) (forms.coefficientCount() / TASK) + 1;
    packed = new double[forms.blocks.size()][];
    for (int b = 0; b < packed.length; b++) {
      packed[b] = new double[forms.blocks.get(b).width()];
    }
  }

  /** Gives the forms' columns their values, from those of the variables. */
  void evaluate() {
    for (int b = 0; b < packed.length; b++) {
      Loops.gather(values, forms.blocks.get(b).variables(), packed[b], packed[b].length);
    }
    team.run(tasks, job);
  }

  private void multiply(int task) {
    int end = (int) ((task + 1L) * forms.count() / tasks);
    for (int form = (int) ((long) task * forms.count() / tasks); form < end; form++) {
      double[] x = packed[forms.blockOfForm[form]];
      values[forms.firstColumn + form] = Loops.dot(forms.coefficients[form], x, x.length);
    }
  }

  /** Passes the adjoints of the forms' columns on to their variables. */
  void passBack(double[] adjoints) {
    for (int b = 0; b < packed.length; b++) {
      Forms.Block block = forms.blocks.get(b);
      Arrays.fill(packed[b], 0);
      for (int from = block.from(); from < block.to(); from += Panel.SIZE) {
        passBack(from, Math.min(block.to(), from + Panel.SIZE), adjoints, packed[b]);
      }
      panel.flushTo(packed[b]);
      for (int k = 0; k < block.width(); k++) {
        adjoints[block.variables()[k]] += packed[b][k];
      }
    }
  }

  private void passBack(int from, int to, double[] adjoints, double[] sum) {
    for (int form = from; form < to; form++) {
      panel.addTo(sum, adjoints[forms.firstColumn + form], forms.coefficients[form]);
    }
  }
}
