package dev.tiller.internal.reformulation.lifting;

import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.lifting.Lift.Form;
import dev.tiller.problem.Problem;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds multipliers for the new rows at a point, from those of the user's rows. Each term's weight
 * in the Lagrangian goes to the piece that holds there, or in equal shares to those that tie.
 */
final class PieceMultipliers {
  /** Pieces this close, relative to the sizes in their rows, tie. */
  private static final double TIE = 1e-6;

  private final UserStage.Matrices stage;
  private final RowPattern pattern;
  private final double[] x;
  private final double[] y;
  private final double[] values;
  private final double[] jacobian;

  /** The objective's gradient less J'y, over the multipliers that are known so far. */
  private final double[] weights;

  /** Takes a point whose new variables are exact, and multipliers whose new ones are zero. */
  PieceMultipliers(Problem lifted, double[] x, double[] y) {
    this.x = x;
    this.y = y;
    stage = new UserStage.Matrices(lifted, new DerivativePatterns(lifted));
    pattern = stage.jacobianPattern();
    values = new double[y.length];
    jacobian = new double[pattern.size()];
    weights = new double[x.length];
    lifted.constraints(x, values);
    lifted.gradient(x, weights);
    stage.jacobian(x, jacobian);
    for (int i = 0; i < y.length; i++) {
      assign(i, y[i]);
    }
  }

  /** Fills in the multipliers, the outer terms first, since they weigh the inner ones. */
  void share(List<Lift> lifts) {
    for (int k = lifts.size() - 1; k >= 0; k--) {
      Lift lift = lifts.get(k);
      int j = lift.variable();
      if (lift.form() == Form.SPLIT) {
        double side = Math.abs(x[j] - x[j + 1]) <= tie(lift.row()) ? 0.5 : x[j] > 0 ? 1 : 0;
        assign(lift.row(), (1 - side) * weights[j + 1] - side * weights[j]);
      } else {
        int[] holding =
            IntStream.range(lift.row(), lift.row() + lift.rowCount())
                .filter(i -> Math.abs(values[i]) <= tie(i))
                .toArray();
        double weight = weights[j];
        for (int row : holding) {
          assign(row, -weight / holding.length);
        }
      }
    }
  }

  private double tie(int row) {
    double terms = 0;
    for (int p = pattern.start[row]; p < pattern.start[row + 1]; p++) {
      terms += Math.abs(jacobian[p] * x[pattern.column[p]]);
    }
    return TIE * terms;
  }

  private void assign(int row, double multiplier) {
    y[row] = Double.isFinite(multiplier) ? multiplier : 0;
    for (int p = pattern.start[row]; p < pattern.start[row + 1] && y[row] != 0; p++) {
      weights[pattern.column[p]] -= y[row] * jacobian[p];
    }
  }
}
