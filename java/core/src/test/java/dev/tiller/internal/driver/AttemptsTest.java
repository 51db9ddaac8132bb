package dev.tiller.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Expression;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import org.junit.jupiter.api.Test;

/** Local infeasibility is a last resort, but a real conflict is still found quickly. */
class AttemptsTest {
  private final Model model = new Model();

  private Result solve(Method method) {
    return Tiller.solve(
        model, Options.builder().method(method).set(GeneralOptions.PRESOLVE, false).build());
  }

  @Test
  void aNewStartGetsOverAHill() {
    Variable x = model.variable("x", v -> v.start(-1.5));
    model.require(x.pow(3).minus(x.times(3)).atLeast(3)); // only 2 on the hill at -1
    model.minimize(x.square());
    assertThat(solve(Method.PIPAL).status()).isEqualTo(Status.INFEASIBLE);
    Result result = solve(Method.AUTO);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.value(x)).isCloseTo(2.1038034, within(1e-6));
  }

  @Test
  void aConvexConflictGetsNoSecondAttempt() {
    Variable[] x = model.variables("x", 2, v -> v.start(1));
    model.require(x[0].square().plus(x[1].square()).atMost(1));
    model.require(x[0].plus(x[1]).atLeast(3));
    Result result = solve(Method.AUTO);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.iterations()).isLessThan(30);
  }

  @Test
  void attemptsAtARealNonconvexConflictAreBounded() {
    Variable[] x = model.variables("x", 2, v -> v.start(1));
    model.require(x[0].sin().times(x[1].cos()).equalTo(2));
    Result result = solve(Method.AUTO);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.iterations()).isLessThan(500);
  }

  /** Held exactly, these products leave no interior, and their multipliers diverge. */
  @Test
  void complementaritiesAreApproachedFromOutside() {
    int n = 20;
    Variable[] a = model.variables("a", n, v -> v.atLeast(0).start(1));
    Variable[] b = model.variables("b", n, v -> v.atLeast(0).start(1));
    model.require("one", n, j -> a[j].times(b[j]).atMost(0));
    model.minimize(
        Expressions.sum(n, j -> a[j].minus(2 + j).square().plus(b[j].minus(1).square())));
    Result result = solve(Method.FLEXIBLE);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(n, within(1e-5));
    assertThat(result.iterations()).isLessThan(20);
  }

  /** The couplings of a fine grid are tiny, and must not be taken for a change of units. */
  @Test
  void aLongTrajectoryFromZeroNeedsNoSecondAttempt() {
    int n = 3000;
    double h = 1.0 / n;
    Variable[] p = model.variables("p", n + 1);
    Variable[] q = model.variables("q", n + 1);
    Variable[] u = model.variables("u", n);
    p[0].setBounds(0, 0);
    q[0].setBounds(1, 1);
    model.require("p", n, t -> p[t + 1].equalTo(p[t].plus(u[t].minus(q[t]).times(5 * h))));
    model.require("q", n, t -> q[t + 1].equalTo(q[t].plus(p[t].sin().times(5 * h))));
    model.minimize(
        Expressions.sum(n, t -> p[t].square().plus(q[t].square()).plus(u[t].square()).times(h)));
    Result result = solve(Method.AUTO);
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.iterations()).isLessThan(10);
    assertThat(result.notes()).noneMatch(note -> note.contains("extreme"));
  }

  /** The first steps overshoot to where the curve is a constant, whatever its shape parameters. */
  @Test
  void aFitDoesNotEndOnAPlateau() {
    double[] start = {100, 10, 1, 1};
    Variable[] b = model.variables("b", 4, v -> v.start(start[v.index()]));
    model.minimize(
        Expressions.sum(
            15,
            k -> {
              double measured = 700 / Math.pow(1 + Math.exp(5.3 - 0.76 * (k + 1)), 1 / 1.28);
              Expression base = b[1].minus(b[2].times(k + 1)).exp().plus(1);
              return b[0].dividedBy(base.pow(b[3].pow(-1))).minus(measured).square();
            }));
    assertThat(solve(Method.FLEXIBLE).objective()).isGreaterThan(1e5);
    assertThat(solve(Method.AUTO).values(b))
        .containsExactly(new double[] {700, 5.3, 0.76, 1.28}, within(1e-3));
  }
}
