package dev.tiller.internal.driver;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.model.Variable;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The effort spent on a conflict follows the reasons to doubt it. */
class VerdictsTest {
  private final Model model = new Model();
  private final Parameter inService = model.parameter("inService", 1);
  private final Parameter demand = model.parameter("demand", 1);

  private Result solve(Method method, boolean presolve) {
    return Tiller.solve(
        model, Options.builder().method(method).set(GeneralOptions.PRESOLVE, presolve).build());
  }

  /** A line that can carry 1.1^2 * 5 sin(0.5) = 2.9 to a load. */
  private void feedOverALine() {
    Variable[] voltage = model.variables("voltage", 2, v -> v.between(0.9, 1.1).start(1));
    Variable angle = model.variable("angle", v -> v.between(-0.5, 0.5));
    Variable flow = model.variable("flow");
    Expression carried = voltage[0].times(voltage[1]).times(angle.sin()).times(5);
    model.require("line", flow.equalTo(inService.times(carried)));
    model.require("load", flow.equalTo(demand));
    model.minimize(voltage[0].square().plus(voltage[1].square()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSwitchedOffTermLeavesALinearProof(boolean presolve) {
    feedOverALine();
    assertThat(solve(Method.AUTO, presolve).status()).isEqualTo(Status.OPTIMAL);
    inService.setValue(0);
    Result result = solve(Method.AUTO, presolve);
    assertThat(result.isInfeasibilityProven()).isTrue();
    assertThat(result.conflicts().stream().map(Conflict::name))
        .containsExactlyInAnyOrder("line", "load");
    assertThat(result.iterations()).isLessThan(25);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOverloadIsConfirmedWhileThatIsCheapAndIsNoProof(boolean presolve) {
    feedOverALine();
    demand.setValue(3.2);
    Result result = solve(Method.AUTO, presolve);
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.isInfeasibilityProven()).isFalse();
    assertThat(result.conflicts().stream().mapToDouble(Conflict::violation).sum())
        .isCloseTo(3.2 - 1.21 * 5 * Math.sin(0.5), within(1e-4));
    assertThat(result.iterations()).isBetween(200, 300);
  }

  @Test
  void aCurvedRowElsewhereDoesNotSpoilAProof() {
    Variable[] x = model.variables("x", 3, v -> v.start(1));
    model.require(x[0].plus(x[1]).atLeast(3));
    model.require(x[0].times(2).plus(x[1].times(2)).atMost(2));
    model.require(x[0].times(x[2].exp()).atMost(50));
    assertThat(solve(Method.AUTO, false).isInfeasibilityProven()).isTrue();
  }

  /** The many squares make every sampled start look worse than the hill, which is 2 high. */
  @Test
  void theSecondSearchGetsOverAHillThatNoSampleShows() {
    Variable x = model.variable("x", v -> v.between(-2, 12).start(-1.5));
    Variable y = model.variable("y", v -> v.atLeast(3).start(3));
    Variable[] w = model.variables("w", 30, v -> v.start(1));
    Expression losses = sum(w.length, k -> w[k].minus(1).square()).times(100);
    model.require(y.equalTo(x.pow(3).minus(x.times(3)).minus(losses)));
    model.minimize(x.square());
    assertThat(solve(Method.PIPAL, false).status()).isEqualTo(Status.INFEASIBLE);
    assertThat(solve(Method.AUTO, false).value(x)).isCloseTo(2.1038034, within(1e-6));
  }
}
