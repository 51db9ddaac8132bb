package dev.tiller.internal.form;

import dev.tiller.internal.support.work.Vectors;

/**
 * What a link of the chain maps between its two problems. The objective is minimized, and the
 * Lagrangian is {@code f + y'c - z'x}. A certificate of infeasibility is a point whose multipliers
 * are its weights, and a set of sizes is a point with no multipliers. Nobody writes to the arrays,
 * and those of a part that is absent are empty.
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Point(double[] x, double[] constraints, double objective, double[] y, double[] z) {
  private static final double[] ABSENT = {};

  /** Returns a point with the given values, and no multipliers. */
  public static Point ofValues(double[] x, double[] constraints, double objective) {
    return new Point(x, constraints, objective, ABSENT, ABSENT);
  }

  /** Returns copies of x and y, as a point whose values are not known. */
  public static Point of(double[] x, double[] y) {
    return new Point(x.clone(), ABSENT, 0, y.clone(), ABSENT);
  }

  /** Returns sizes of 1 for everything in a stage. */
  public static Point ones(Stage stage) {
    Point kept = stage instanceof UserStage.Matrices user ? user.keptOnes() : null;
    return kept != null ? kept : ones(stage.variables().size(), stage.rows().size());
  }

  static Point ones(int variables, int rows) {
    return ofValues(Vectors.filled(variables, 1), Vectors.filled(rows, 1), 1);
  }
}
