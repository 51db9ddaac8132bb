package dev.tiller.internal.model.derivative;

import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.model.Variable;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class PlanTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");
  private final Parameter p = model.parameter("p", 1);

  /** Uses every kind of workspace: saved values, intermediates in constraints, and a black box. */
  private static Model chain(int variant) {
    var model = new Model();
    Parameter target = model.parameter("target", 0.1 * variant);
    Variable[] v = model.variables("v", 40);
    Expression shared = sum(v.length, j -> v[j].minus(target).sin()).dividedBy(v.length);
    BlackBox box = BlackBox.of("box", a -> Math.cosh(a[0] - a[1]));
    model.minimize(
        sum(v.length, j -> box.apply(v[j], target).plus(v[j].times(0.01 * j).exp()))
            .plus(shared.square()));
    model.require(shared.exp().atLeast(1));
    model.require(shared.times(v[0]).atMost(5));
    v[0].setStart(-0.05 * variant);
    v[1].setBounds(0.2 * variant, 9);
    return model;
  }

  @Test
  void threadsOnOnePlanGetTheBitsOfSeparateSolves() throws Exception {
    Plan plan = ModelAccess.plan(chain(0));
    List<Callable<Result>> solves = new ArrayList<>();
    for (int variant = 0; variant < 8; variant++) {
      Inputs inputs = ModelAccess.plan(chain(variant)).inputs();
      solves.add(() -> Tiller.solve(new DifferentiatedModel(plan, inputs, 1)));
    }
    ExecutorService pool = Executors.newFixedThreadPool(4);
    List<Future<Result>> results = pool.invokeAll(solves);
    pool.shutdown();
    for (int variant = 0; variant < 8; variant++) {
      Result alone = Tiller.solve(chain(variant).toProblem());
      assertThat(alone.status()).isEqualTo(Status.OPTIMAL);
      assertThat(results.get(variant).get().x()).containsExactly(alone.x());
      assertThat(results.get(variant).get().multipliers()).containsExactly(alone.multipliers());
    }
  }

  @Test
  void aSnapshotIgnoresWhatALiveProblemSees() {
    model.minimize(x.times(p));
    Problem live = model.toProblem();
    Plan plan = ModelAccess.plan(model);
    var fixed = new DifferentiatedModel(plan, plan.inputs(), 1);
    double[] point = {3, 0};
    p.setValue(2);
    assertThat(List.of(live.objective(point), fixed.objective(point))).containsExactly(6.0, 3.0);
    x.setBounds(1, 4);
    assertThat(live.variableBounds().upper(0)).isEqualTo(4);
    assertThat(fixed.variableBounds().upper(0)).isInfinite();
    y.setStart(7);
    double[] start = new double[2];
    fixed.start(start);
    assertThat(start).containsExactly(0, 0);
    live.start(start);
    assertThat(start).containsExactly(0, 7);
    fixed.load(plan.inputs());
    assertThat(fixed.objective(point)).isEqualTo(6);
  }

  @Test
  void theModelKeepsItsPlanUntilItsFunctionsChange() {
    Plan first = ModelAccess.plan(model);
    p.setValue(2);
    x.setBounds(0, 1);
    assertThat(ModelAccess.plan(model)).isSameAs(first);
    model.require(x.atMost(y));
    assertThat(first.isCurrent()).isFalse();
    assertThat(ModelAccess.plan(model).inputs().constraintBounds().size()).isOne();
  }

  @Test
  void knowsWhichConstraintsAreLinear() {
    Expression longSum = sum(50, k -> x.times(k).minus(y));
    List<Expression> linear =
        List.of(
            x.minus(y.dividedBy(3)).negate(),
            x.times(p.exp()).plus(y.dividedBy(p)),
            longSum,
            longSum.times(p),
            p.square(),
            dot(new double[] {1, 0}, x, y.exp()),
            ifThenElse(p.atLeast(0), x, y));
    List<Expression> nonlinear =
        List.of(
            x.times(y),
            x.abs(),
            y.plus(x.floor()),
            p.dividedBy(x),
            x.pow(p),
            longSum.square().plus(x),
            ifThenElse(x.atLeast(0), x, y),
            BlackBox.of("same", a -> a[0]).apply(x));
    linear.forEach(body -> model.require(body.atMost(1)));
    nonlinear.forEach(body -> model.require(body.atMost(1)));
    Problem problem = model.toProblem();
    for (int i = 0; i < model.constraintCount(); i++) {
      assertThat(problem.isLinear(i)).as("row %d", i).isEqualTo(i < linear.size());
    }
  }

  @Test
  void constantsOnBothSidesCancel() {
    model.minimize(x.minus(1).square().plus(y.minus(2).square()));
    model.require(x.plus(y).plus(1e10).atLeast(1e10 + 5));
    model.require(x.minus(y).plus(1e10).equalTo(1e10 + 1));
    var problem = new DifferentiatedModel(ModelAccess.plan(model), 1);
    assertThat(problem.cancelConstants()).containsExactly(1e10, 1e10);
    assertThat(problem.constraintBounds().lower(0)).isEqualTo(5);
    double[] values = new double[2];
    problem.constraints(new double[] {1e-9, 0}, values);
    assertThat(values).containsExactly(1e-9, 1e-9);
    Result result = Tiller.solve(problem);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.x()).containsExactly(new double[] {3, 2}, within(1e-7));
    assertThat(model.toProblem().constraintBounds().lower(0)).isEqualTo(1e10 + 5);
  }
}
