package dev.tiller.model;

import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.product;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Sense;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class ModelTest {
  private final Model model = new Model();
  private final Variable[] x = model.variables("x", 4, v -> v.between(1, 5).start(v.index() + 1));

  @Test
  void statesHockSchittkowski71() {
    Constraint volume = model.require("volume", product(x).atLeast(25));
    Constraint sphere = model.require(sum(4, i -> x[i].square()).equalTo(40));
    model.minimize(x[0].times(x[3]).times(sum(x[0], x[1], x[2])).plus(x[2]));
    var problem = model.toProblem();
    double[] start = new double[4];
    problem.start(start);
    var dense = new DenseDerivatives(problem);

    assertThat(dense.values(start)).containsExactly(24, 30, 27);
    assertThat(dense.gradients(start))
        .isDeepEqualTo(new double[][] {{24, 12, 8, 6}, {2, 4, 6, 8}, {28, 4, 5, 6}});
    assertThat(dense.hessian(start, 1, 10, 100)[3]).containsExactly(706, 103, 102, 20);
    assertThat(problem.constraintBounds().lower(0)).isEqualTo(25);
    assertThat(problem.constraintBounds().upper(0)).isInfinite();
    assertThat(volume.name()).isEqualTo("volume");
    assertThat(sphere.name()).isEqualTo("c[1]");
    assertThat(model.constraintAt(1)).isEqualTo(sphere);
    assertThat(model.variableAt(2)).isEqualTo(x[2]).hasToString("x[2]");
  }

  @Test
  void problemFollowsDataButNotStructure() {
    Parameter price = model.parameter("price", 2);
    Constraint limit = model.require(x[0].atMost(price));
    model.maximize(x[1].times(price.square()));
    var problem = (DifferentiatedModel) model.toProblem();
    double[] point = {1, 3, 0, 0};
    assertThat(new DenseDerivatives(problem).values(point)).containsExactly(-1, 12);

    price.setValue(5);
    x[0].setBounds(2, 2);
    x[0].setStart(7);
    limit.setBounds(-1, 1);
    assertThat(new DenseDerivatives(problem).values(point)).containsExactly(-4, 75);
    assertThat(problem.variableBounds().upper(0)).isEqualTo(2);
    assertThat(problem.constraintBounds().lower(0)).isEqualTo(-1);
    problem.start(point);
    assertThat(point).containsExactly(7, 2, 3, 4);
    assertThat(problem.isCurrent()).isTrue();

    model.minimize(model.variable("late").times(model.parameter("later", 1)));
    assertThat(problem.isCurrent()).isFalse();
    assertThat(problem.sense()).isEqualTo(Sense.MAXIMIZE);
    assertThat(problem.objective(point)).isEqualTo(50);
  }

  @Test
  void emptyPartsAreAllowed() {
    model.require(sum(0, i -> x[i]).plus(product()).atMost(2));
    var dense = new DenseDerivatives(model.toProblem());
    assertThat(dense.values(new double[4])).containsExactly(1, 0);
    assertThat(dense.hessian(new double[4], 1, 1)).isDeepEqualTo(new double[4][4]);
    assertThat(new Model().toProblem().objective(new double[0])).isZero();
  }

  @Test
  void patternsHoldOnlyWhatCanBeNonzero() {
    model.require(dot(new double[] {1, 0, 2, 0}, x).plus(x[0].times(x[2])).atMost(1));
    assertThat(model.toProblem().jacobianPattern().size()).isEqualTo(2);
    assertThat(model.toProblem().hessianPattern().size()).isEqualTo(1);
  }

  @Test
  void badNumbersAreNamed() {
    assertRefused(
        () -> model.variables("y", 3, v -> v.between(v.index(), 1)),
        "variable y[2] has lower bound 2.0 above upper bound 1.0");
    assertRefused(() -> model.variable("z", v -> v.start(Double.NaN)), "variable z starts at NaN");
    assertRefused(() -> x[1].setBounds(Double.NaN, 1), "variable x[1] has a bound that is NaN");
    assertRefused(
        () -> model.require("flow", 2, i -> x[i].between(i, 0)),
        "constraint flow[1] has lower bound 1.0 above upper bound 0.0");
    assertRefused(
        () -> model.require(x[0].equalTo(1 / 0.0)), "constraint c[0] has both bounds at Infinity");
    assertRefused(
        () -> x[0].plus(x[1]).times(Double.NaN), "the number combined with x[0] + x[1] is NaN");
    assertRefused(
        () -> dot(new double[] {1, Double.NaN}, x[0], x[3]), "coefficient 1, of x[3], is NaN");
    assertRefused(
        () -> model.parameter("p", 1).setValue(Double.NaN), "parameter p is given the value NaN");
    assertRefused(() -> model.variables("y", -1), "the size of y is negative: -1");
    assertThat(model).hasToString("Model with 4 variables and 0 constraints");
    assertThat(x[1].lower()).isEqualTo(1);
  }

  @Test
  void modelsDoNotMix() {
    var other = new Model();
    Variable stranger = other.variable("stranger");
    String message = "stranger belongs to another model";
    assertRefused(() -> x[0].plus(stranger), message);
    assertRefused(() -> sum(x[0], stranger), message);
    assertRefused(() -> ifThenElse(x[0].lessThan(0), x[1], stranger), message);
    assertRefused(() -> model.minimize(stranger), message);
    assertRefused(() -> model.require(stranger.atLeast(0)), message);
    assertThat(model.contains(stranger)).isFalse();
    assertThat(model.contains(other.require(stranger.atLeast(0)))).isFalse();
    assertThat(model.contains(constant(1))).isTrue();
  }

  static void assertRefused(ThrowingCallable action, String message) {
    assertThatThrownBy(action).isInstanceOf(InvalidProblemException.class).hasMessage(message);
  }
}
