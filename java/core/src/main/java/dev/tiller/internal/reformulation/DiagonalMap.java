package dev.tiller.internal.reformulation;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.store.Subset;

/** The links that treat each variable and row on its own: they drop some, or change their units. */
public final class DiagonalMap implements Reformulation {
  final Axis variables;
  final Axis rows;
  final double objectiveUnit;

  /** An outer point that has the dropped variables at their values; the rest mean nothing. */
  final double[] origin;

  private final boolean identity;

  private DiagonalMap(Axis variables, Axis rows, double objectiveUnit, double[] origin) {
    this.variables = variables;
    this.rows = rows;
    this.objectiveUnit = objectiveUnit;
    this.origin = origin;
    identity = variables.isNeutral() && rows.isNeutral() && objectiveUnit == 1;
  }

  /** Returns the link that drops a stage's fixed variables, and its rows without limits. */
  public static DiagonalMap withoutFixed(Stage stage) {
    Box box = stage.variables();
    var fixed = new IntList(0);
    for (int j = 0; j < box.size(); j++) {
      if (!isMovable(box, j)) {
        fixed.add(j);
      }
    }
    Box limits = stage.rows();
    var free = new IntList(0);
    for (int i = 0; i < limits.size(); i++) {
      if (limits.isFree(i)) {
        free.add(i);
      }
    }
    var variables = new Axis(new Subset(box.size(), fixed.toArray()));
    return new DiagonalMap(
        variables, new Axis(new Subset(limits.size(), free.toArray())), 1, box.lower);
  }

  /** Returns whether a number lies strictly between a variable's bounds, as a barrier needs. */
  public static boolean isMovable(Box box, int j) {
    return box.upper[j] > Math.nextUp(box.lower[j]);
  }

  /** Returns the link that measures everything in the given units; powers of two keep it exact. */
  public static DiagonalMap scaling(Point units) {
    return new DiagonalMap(
        new Axis(units.x()), new Axis(units.constraints()), units.objective(), units.x());
  }

  @Override
  public Stage.Sparse offer(Stage.Sparse outer) {
    return identity ? outer : new MappedStage.Matrices(this, outer);
  }

  @Override
  public Stage.MatrixFree offer(Stage.MatrixFree outer) {
    return identity ? outer : new MappedStage.Operators(this, outer);
  }

  @Override
  public Point forward(Point outer) {
    if (identity) {
      return outer;
    }
    double perObjective = 1 / objectiveUnit;
    return new Point(
        variables.inward(outer.x(), variables.inverse, 1),
        rows.inward(outer.constraints(), rows.inverse, 1),
        outer.objective() * perObjective,
        rows.inward(outer.y(), rows.unit, perObjective),
        variables.inward(outer.z(), variables.unit, perObjective));
  }

  @Override
  public Point back(Point inner) {
    if (identity) {
      return inner;
    }
    return new Point(
        variables.kept.isWhole()
            ? variables.outward(inner.x(), variables.unit, 1)
            : variables.scatter(inner.x(), variables.unit, 1, origin.clone()),
        rows.outward(inner.constraints(), rows.unit, 1),
        inner.objective() * objectiveUnit,
        rows.outward(inner.y(), rows.inverse, objectiveUnit),
        variables.outward(inner.z(), variables.inverse, objectiveUnit));
  }
}
