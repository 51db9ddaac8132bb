package dev.tiller.internal.method.pipal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Frame;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AdaptiveUpdateTest {
  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));
  private final Model model = new Model();
  private double firstMu = 0.1;

  /** Returns the state after Algorithm 2, from rho = 0.1 and a multiplier for all rows. */
  private PenaltyState choose(boolean feasible, double lambda, double leastRho, double leastMu) {
    var frame = new Frame(model.toProblem());
    var state = new PenaltyState(frame.form);
    state.startCold(frame.start(), 0.1, firstMu);
    for (int k = 0; k < state.elastic.row.length; k++) {
      state.elastic.setMultiplier(k, lambda);
    }
    state.refresh();
    var system = new PenaltySystem(state, new KktSystem(frame.form, backend));
    assertThat(system.factor(0) && system.solve(true)).isTrue();
    new AdaptiveUpdate(state, system).choose(feasible, leastRho, leastMu, new PenaltyStep(state));
    return state;
  }

  private void slopeAgainstAnEquality(double slope) {
    Variable x = model.variable("x", v -> v.start(1));
    model.minimize(x.square().minus(x.times(slope)));
    model.require(x.equalTo(0));
  }

  @Test
  void keepsRhoWhereTheStepMakesForFeasibility() {
    slopeAgainstAnEquality(1);
    assertThat(choose(false, 0.5, 1e-14, 1e-9).rho).isEqualTo(0.1);
  }

  @Test
  void cutsRhoUntilThePenaltyOutweighsTheObjective() {
    slopeAgainstAnEquality(500);
    assertThat(choose(false, 0.5, 1e-14, 1e-9).rho).isCloseTo(1e-3, within(1e-15));
  }

  @Test
  void keepsBothParametersWhereNoCandidateIsAdmissible() {
    slopeAgainstAnEquality(500);
    PenaltyState state = choose(false, 0.5, 0.005, 1e-9);
    assertThat(state.rho).isEqualTo(0.1);
    assertThat(state.mu).isEqualTo(0.1);
  }

  /** The error at rho = 0 is below the square root of rho, so (3.18) alone would cut it. */
  @Test
  void doesNotBoundRhoNearAFeasiblePoint() {
    Variable x = model.variable("x", v -> v.start(0.01));
    model.minimize(x.square());
    model.require(x.equalTo(0));
    assertThat(choose(false, 0, 1e-14, 1e-9).rho).isEqualTo(0.1);
  }

  @Test
  void boundsRhoNearAnInfeasibleStationaryPoint() {
    Variable x = model.variable("x", v -> v.start(0.01));
    model.minimize(x.square());
    model.require(x.square().atMost(-5));
    firstMu = 0.01;
    assertThat(choose(false, 0.99, 1e-14, 1e-9).rho).isCloseTo(1e-3, within(1e-15));
  }

  @Test
  void lowersMuToItsFloorWhereNothingBlocksTheStep() {
    Variable x = model.variable("x", v -> v.start(1));
    model.minimize(x.square().times(10));
    model.require(x.atMost(100));
    PenaltyState state = choose(true, 1e-3, 1e-14, 0.004);
    assertThat(state.rho).isEqualTo(0.1);
    assertThat(state.mu).isEqualTo(0.004);
  }
}
