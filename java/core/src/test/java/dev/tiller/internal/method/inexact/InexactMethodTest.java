package dev.tiller.internal.method.inexact;

import static dev.tiller.model.Expressions.product;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Count;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InexactMethodTest {
  private static Options.Builder inexact() {
    return Options.builder().set("method", "inexact").set("iteration_limit", "300");
  }

  private static Variable[] start(Model model, double... values) {
    Variable[] x = new Variable[values.length];
    for (int j = 0; j < x.length; j++) {
      double value = values[j];
      x[j] = model.variable("x" + j, v -> v.start(value));
    }
    return x;
  }

  /** Hock and Schittkowski's problem 71. */
  static Model boxedProduct() {
    var model = new Model();
    Variable[] x = model.variables("x", 4, v -> v.between(1, 5).start(3));
    model.require(product(x).atLeast(25));
    model.require(sum(4, i -> x[i].square()).equalTo(40));
    model.minimize(x[0].times(x[3]).times(sum(x[0], x[1], x[2])).plus(x[2]));
    return model;
  }

  @ParameterizedTest
  @CsvSource({
    "gmres, constraint",
    "gmres, diagonal",
    "gmres, none",
    "symqmr, constraint",
    "symqmr, diagonal",
    "minres, auto",
    "minres, none"
  })
  void solvesWithBoundsAndAnInequality(String krylov, String preconditioner) {
    Options options =
        inexact().set("krylov_method", krylov).set("preconditioner", preconditioner).build();
    Result result = Tiller.solve(boxedProduct(), options);

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(17.0140173, within(1e-5));
    assertThat(result.multipliers())
        .containsExactly(new double[] {0.552294, -0.161469}, within(1e-5));
    assertThat(result.count(Count.KRYLOV_ITERATIONS)).isPositive();
    assertThat(result.count(Count.FACTORIZATIONS) > 0)
        .isEqualTo(preconditioner.equals("constraint"));
  }

  @Test
  void refusesAnIndefinitePreconditionerForMinres() {
    Options options =
        inexact().set("krylov_method", "minres").set("preconditioner", "constraint").build();

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Tiller.solve(boxedProduct(), options))
        .withMessageContaining("positive definite");
  }

  /** The Newton step has positive curvature, and leads to the saddle point at the origin. */
  @Test
  void leavesASaddlePointThatTheWholeStepHides() {
    var model = new Model();
    Variable[] x = start(model, 1, 0.2, 1);
    model.require(x[0].minus(x[2]).equalTo(0));
    model.minimize(sum(x[0].square(), x[2].square(), x[1].square().minus(1).square()));
    Result result = Tiller.solve(model, inexact().build());

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(0, within(1e-10));
  }

  /** Problem 61, whose first step inflates the multipliers and the penalty parameter. */
  @Test
  void recoversFromARankDeficientStart() {
    var model = new Model();
    Variable[] x = start(model, 0, 0, 0);
    model.require(x[0].times(3).minus(x[1].square().times(2)).equalTo(7));
    model.require(x[0].times(4).minus(x[2].square()).equalTo(11));
    model.minimize(
        sum(
            x[0].times(x[0].times(4).minus(33)),
            x[1].times(x[1].times(2).plus(16)),
            x[2].times(x[2].times(2).minus(24))));
    Result result = Tiller.solve(model, inexact().build());

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(-143.646142, within(1e-5));
  }

  /** Waechter and Biegler's example, on which Newton steps jam against the bounds. */
  @Test
  void restoresFeasibilityWhereTheUnguardedMethodJams() {
    var model = new Model();
    Variable x = start(model, -2)[0];
    Variable[] slack = model.variables("s", 2, v -> v.atLeast(0).start(1));
    model.require(x.square().minus(slack[0]).equalTo(-1));
    model.require(x.minus(slack[1]).equalTo(1));
    model.minimize(x);

    assertThat(Tiller.solve(model, inexact().set("inexact_safeguards", "false").build()).status())
        .isEqualTo(Status.UNDECIDED);
    assertThat(Tiller.solve(model, inexact().build()).x())
        .containsExactly(new double[] {1, 2, 0}, within(1e-6));
  }

  @Test
  void certifiesInfeasibility() {
    var model = new Model();
    Variable[] x = start(model, 3, 1);
    model.require(x[0].square().plus(x[1].square()).atMost(1));
    model.require(x[0].plus(x[1]).atLeast(3));
    model.minimize(x[0]);
    Result result = Tiller.solve(model, inexact().build());

    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.conflicts()).hasSize(2);
  }

  @Test
  void certifiesInfeasibilityThoughLongStepsKeepImprovingTheObjective() {
    var model = new Model();
    Variable[] x = start(model, 0, 0);
    model.require(x[0].square().atMost(-1));
    model.maximize(x[1]);

    assertThat(Tiller.solve(model, inexact().build()).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void findsAnUnboundedRay() {
    var model = new Model();
    Variable[] x = start(model, 1, 2);
    model.require(x[1].equalTo(1));
    model.minimize(x[0].plus(x[1]));

    assertThat(Tiller.solve(model, inexact().build()).status()).isEqualTo(Status.UNBOUNDED);
  }

  @ParameterizedTest
  @CsvSource({"none", "diagonal", "constraint"})
  void leavesAStartWhereTheMatrixIsSingular(String preconditioner) {
    var model = new Model();
    Variable[] x = start(model, 0, 0);
    model.require(x[1].equalTo(0));
    model.minimize(x[0].pow(4).minus(x[0].times(4)).plus(x[1]));
    Result result = Tiller.solve(model, inexact().set("preconditioner", preconditioner).build());

    assertThat(result.objective()).isCloseTo(-3, within(1e-8));
    assertThat(result.iterations()).isLessThan(15);
  }

  /** The start's gradient of 1e10 scales the objective down, and its curvature with it. */
  @Test
  void doesNotMistakeAScaledObjectiveForAFlatOne() {
    var model = new Model();
    Variable[] x = start(model, 0, -1);
    var gap = x[0].minus(x[1]);
    model.minimize(x[0].minus(3).times(0.01).square().minus(gap).plus(gap.times(20).exp()));

    assertThat(Tiller.solve(model, inexact().build()).objective())
        .isCloseTo(0.19978661, within(1e-7));
  }

  @Test
  void aWarmStartSavesIterations() {
    Result rough = Tiller.solve(boxedProduct(), inexact().set("tolerance", "1e-3").build());
    Result warm = Tiller.solve(boxedProduct(), inexact().warmStart(rough.asWarmStart()).build());

    assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
    assertThat(warm.iterations()).isBetween(1, 5);
  }
}
