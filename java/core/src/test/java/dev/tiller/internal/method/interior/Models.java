package dev.tiller.internal.method.interior;

import static dev.tiller.model.Expressions.product;
import static dev.tiller.model.Expressions.sum;

import dev.tiller.model.Constraint;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;

/** Problems of Hock and Schittkowski's collection, and the PIPAL paper's variants of them. */
final class Models {
  private Models() {}

  static Model hs14() {
    var model = new Model();
    Variable[] x = model.variables("x", 2, v -> v.start(2));
    model.minimize(x[0].minus(2).square().plus(x[1].minus(1).square()));
    model.require(x[0].square().dividedBy(4).plus(x[1].square()).atMost(1));
    model.require(x[0].minus(x[1].times(2)).equalTo(-1));
    return model;
  }

  static Model hs24() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.atLeast(0).start(1));
    Variable y = model.variable("y", v -> v.atLeast(0).start(0.5));
    double root = Math.sqrt(3);
    model.minimize(x.minus(3).square().minus(9).times(y.pow(3)).dividedBy(27 * root));
    model.require(x.dividedBy(root).minus(y).atLeast(0));
    model.require(x.plus(y.times(root)).between(0, 6));
    return model;
  }

  static Model hs35() {
    var model = new Model();
    Variable[] x = model.variables("x", 3, v -> v.atLeast(0).start(0.5));
    Expression linear = sum(x[0].times(-8), x[1].times(-6), x[2].times(-4)).plus(9);
    Expression squares = sum(x[0].square().times(2), x[1].square().times(2), x[2].square());
    model.minimize(sum(linear, squares, x[0].times(x[1].plus(x[2])).times(2)));
    model.require(sum(x[0], x[1], x[2].times(2)).atMost(3));
    return model;
  }

  static Model hs65() {
    var model = new Model();
    Variable x = model.variable("x", v -> v.between(-4.5, 4.5).start(-5));
    Variable y = model.variable("y", v -> v.between(-4.5, 4.5).start(5));
    Variable z = model.variable("z", v -> v.between(-5, 5));
    model.minimize(
        sum(x.minus(y).square(), x.plus(y).minus(10).square().dividedBy(9), z.minus(5).square()));
    model.require(sum(x.square(), y.square(), z.square()).atMost(48));
    return model;
  }

  static Model hs71() {
    var model = new Model();
    Variable[] x = model.variables("x", 4, v -> v.between(1, 5).start(v.index() % 3 == 0 ? 1 : 5));
    model.require(product(x).atLeast(25));
    model.require(sum(4, i -> x[i].square()).equalTo(40));
    model.minimize(x[0].times(x[3]).times(sum(x[0], x[1], x[2])).plus(x[2]));
    return model;
  }

  /** Adds {@code -c^2 <= 0} for each constraint c, which changes no solution. */
  static Model degenerate(Model model) {
    for (int i = model.constraintCount() - 1; i >= 0; i--) {
      model.require(excess(model.constraintAt(i)).square().negate().atMost(0));
    }
    return model;
  }

  /** Adds {@code c^2 <= -1} for each constraint c. */
  static Model infeasible(Model model) {
    for (int i = model.constraintCount() - 1; i >= 0; i--) {
      model.require(excess(model.constraintAt(i)).square().atMost(-1));
    }
    return model;
  }

  private static Expression excess(Constraint row) {
    return row.body().minus(Double.isFinite(row.upper()) ? row.upper() : row.lower());
  }
}
