package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Frame;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.BarrierOptions.ShiftRule;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class NewtonSystemTest {
  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));
  private final Model model = new Model();
  private final Variable x = model.variable("x", v -> v.start(1));

  private BarrierState state() {
    var frame = new Frame(model.toProblem());
    var state = new BarrierState(frame.form);
    state.startCold(frame.start(), 0.01);
    return state;
  }

  private NewtonSystem system(BarrierState state) {
    return new NewtonSystem(
        state, new KktSystem((SparseForm) state.form, backend), ShiftRule.INERTIA);
  }

  private double estimate() {
    BarrierState state = state();
    system(state).estimateMultipliers();
    return state.point.y[0];
  }

  @Test
  void aCurvedConstraintStartsWithItsLeastSquaresMultiplier() {
    model.minimize(x.times(6));
    model.require(x.square().equalTo(4));
    assertThat(estimate()).isCloseTo(-3, within(1e-6));
  }

  @Test
  void aHugeEstimateIsDropped() {
    model.minimize(x.times(6e4));
    model.require(x.square().equalTo(4));
    assertThat(estimate()).isZero();
  }

  @Test
  void linearConstraintsNeedNoEstimate() {
    model.minimize(x.square());
    model.require(x.times(2).equalTo(4));
    assertThat(estimate()).isZero();
  }

  @Test
  void aRowThatForcesAVariableOntoItsBoundIsRegularizedInProportionToMu() {
    Variable y = model.variable("y", v -> v.atLeast(0).start(1));
    model.minimize(x.square());
    model.require(y.times(2).equalTo(0));
    BarrierState state = state();
    NewtonSystem system = system(state);
    assertThat(system.factor(0.01, 0, new Direction(state))).isTrue();
    assertThat(system.correction.regularization()).isCloseTo(1e-9, within(1e-20));
  }
}
