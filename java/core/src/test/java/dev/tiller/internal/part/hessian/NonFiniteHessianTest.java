package dev.tiller.internal.part.hessian;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The second derivative of |t|^1.5 is not finite at t = 0, where these runs start and stay. */
class NonFiniteHessianTest {
  private final Model model = new Model();

  @Test
  void theFiniteEntriesStillRevealASaddle() {
    Variable x = model.variable("x", v -> v.between(0, 1).start(0.5));
    Variable y = model.variable("y", v -> v.between(-1, 1).start(0));
    Variable t = model.variable("t", v -> v.between(-1, 1).start(0));
    model.minimize(x.minus(y.square()).plus(t.abs().pow(1.5)));
    Result result = Tiller.solve(model);
    assertThat(result.objective()).isCloseTo(-1, within(1e-6));
    assertThat(result.secondOrder()).isEqualTo(SecondOrder.NOT_TESTED);
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void theFiniteEntriesStillGiveNewtonsRate(Method method) {
    Variable x = model.variable("x", v -> v.start(-1.2));
    Variable y = model.variable("y", v -> v.start(1));
    Variable t = model.variable("t", v -> v.start(0));
    model.minimize(
        y.minus(x.square()).square().times(100).plus(x.minus(1).square()).plus(t.abs().pow(1.5)));
    Result result = Tiller.solve(model, Options.builder().method(method).build());
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.value(x)).isCloseTo(1, within(1e-5));
    assertThat(result.iterations()).isLessThan(60);
    assertThat(result.secondOrder()).isNotEqualTo(SecondOrder.PASSED);
  }
}
