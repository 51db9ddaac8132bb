package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.model.Model;
import dev.tiller.solve.BarrierOptions.BarrierRule;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class BarrierUpdateTest {
  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));

  /** Minimizes slope x over x >= 0 from x = gap, where the multiplier is 1. */
  private BarrierFixture ramp(double slope, double gap) {
    var model = new Model();
    model.minimize(model.variable("x", v -> v.atLeast(0).start(gap)).times(slope));
    return new BarrierFixture(model, backend);
  }

  private static BarrierUpdate update(BarrierFixture at, BarrierRule rule, double mu) {
    var update = new BarrierUpdate(at.state, at.run, rule);
    update.reset(mu);
    return update;
  }

  private static boolean probe(BarrierUpdate update, BarrierFixture at) {
    at.solve(update.mu());
    return update.probe(at.newton, at.step);
  }

  @Test
  void theMonotoneRuleCutsMuOnlyOnceItsProblemIsSolved() {
    BarrierUpdate far = update(ramp(1, 5), BarrierRule.MONOTONE, 0.1);
    assertThat(far.review()).isFalse();
    assertThat(far.mu()).isEqualTo(0.1);

    BarrierFixture central = ramp(1, 0.1);
    BarrierUpdate near = update(central, BarrierRule.MONOTONE, 0.1);
    assertThat(near.review()).isTrue();
    assertThat(near.mu()).isCloseTo(Math.pow(0.02, 1.5), within(1e-12));
    assertThat(probe(near, central)).isFalse();
  }

  @Test
  void aPredictorThatReachesTheSolutionCutsMuHard() {
    BarrierFixture at = ramp(1, 2);
    BarrierUpdate update = update(at, BarrierRule.ADAPTIVE, 0.1);

    assertThat(probe(update, at)).isTrue();
    assertThat(update.mu()).isCloseTo(2e-4, within(1e-12));
  }

  @Test
  void aBlockedPredictorRaisesMuAboveTheProducts() {
    BarrierFixture at = ramp(1000, 2);
    BarrierUpdate update = update(at, BarrierRule.ADAPTIVE, 0.1);

    assertThat(probe(update, at)).isTrue();
    assertThat(update.mu()).isEqualTo(20);
  }

  @Test
  void anErrorThatStopsFallingBringsInTheMonotoneRule() {
    BarrierFixture at = ramp(1, 2);
    BarrierUpdate update = update(at, BarrierRule.ADAPTIVE, 0.1);
    for (int k = 0; k < 6; k++) {
      assertThat(update.review()).isFalse();
    }

    assertThat(update.review()).isTrue();
    assertThat(update.mu()).isEqualTo(1.6);
    assertThat(probe(update, at)).isFalse();
  }

  @Test
  void aWholeStepThatHalvesTheErrorBringsBackTheAdaptiveRule() {
    BarrierFixture at = ramp(1000, 0.02);
    BarrierUpdate update = update(at, BarrierRule.ADAPTIVE, 1e-3);
    for (int k = 0; k < 7; k++) {
      update.review();
    }
    assertThat(probe(update, at)).isFalse();
    at.state.sides.z[0] = 900;

    update.observe(0.5);
    update.review();
    assertThat(probe(update, at)).isFalse();
    update.observe(1);
    update.review();
    assertThat(probe(update, at)).isTrue();
  }

  @Test
  void anObjectiveThatDriftsFarBeyondTheDualityGapRaisesMu() {
    BarrierFixture at = ramp(1, 5);
    BarrierUpdate update = update(at, BarrierRule.MONOTONE, 1);
    update.reset(1e-6);
    for (int k = 0; k < 8; k++) {
      assertThat(update.review()).isFalse();
      at.moveBy(-0.125);
      update.observe(1);
    }

    assertThat(update.review()).isTrue();
    assertThat(update.mu()).isCloseTo(0.1, within(1e-12));
  }
}
