package dev.tiller.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What each method says where it fails, or stands on a maximum. */
class HonestEndingsTest {
  private final Model model = new Model();

  private Result solve(Method method) {
    return Tiller.solve(model, Options.builder().method(method).build());
  }

  /** Finite everywhere, with a curvature of -1e50 that no shift outweighs. */
  private void minimizeARapidWave() {
    model.minimize(model.variable("x", v -> v.start(1e-50)).times(1e25).cos());
  }

  @ParameterizedTest
  @EnumSource
  void aFunctionThatIsFiniteEverywhereIsNeverBlamed(Method method) {
    minimizeARapidWave();
    Result result = solve(method);

    assertThat(result.termination()).isNotEqualTo(Termination.EVALUATION_ERROR);
    assertThat(result.status() == Status.OPTIMAL).isEqualTo(result.objective() < -0.999);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUTO", "FLEXIBLE", "PIPAL", "PIPAL_CONSERVATIVE", "INEXACT"})
  void equationsThatGiveNoStepAreANumericalFailure(Method method) {
    minimizeARapidWave();
    Options unscaled = Options.builder().method(method).set(GeneralOptions.SCALING, false).build();
    Result result = Tiller.solve(model, unscaled);

    assertThat(result.termination()).isEqualTo(Termination.NUMERICAL_FAILURE);
    assertThat(result.status()).isEqualTo(Status.FEASIBLE);
  }

  @ParameterizedTest
  @EnumSource
  void aMaximumIsLeftForABound(Method method) {
    model.minimize(model.variable("x", v -> v.between(-1, 1)).square().negate());
    Result result = solve(method);

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(-1, within(1e-6));
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.PASSED);
  }

  @ParameterizedTest
  @EnumSource
  void aMaximumIsLeftForARay(Method method) {
    model.minimize(model.variable("x").square().negate());

    assertThat(solve(method).status()).isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void aMethodThatMayNotFactorSaysThatItMadeNoSecondOrderTest() {
    model.minimize(model.variable("x").square().negate());
    Options options =
        Options.builder().method(Method.INEXACT).set("preconditioner", "none").build();
    Result result = Tiller.solve(model, options);

    assertThat(result.objective()).isZero();
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.NOT_TESTED);
    assertThat(result.summary()).containsPattern("Second-order test[.: ]+not tested");
  }
}
