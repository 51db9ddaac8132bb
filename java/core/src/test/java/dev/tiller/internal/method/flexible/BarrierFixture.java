package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.internal.part.barrier.BarrierState;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.run.Run;
import dev.tiller.model.Model;
import dev.tiller.solve.BarrierOptions.ShiftRule;
import dev.tiller.solve.Options;

/** A model at its start, with the parts that {@link FlexibleMethod} would build on it. */
final class BarrierFixture {
  final BarrierState state;
  final NewtonSystem newton;
  final Direction step;
  final Run run;

  BarrierFixture(Model model, Backend backend) {
    var frame = new Frame(model.toProblem());
    state = new BarrierState(frame.form);
    state.startCold(frame.start(), 0.01);
    newton = new NewtonSystem(state, new KktSystem(frame.form, backend), ShiftRule.INERTIA);
    step = new Direction(state);
    run = frame.run(Options.builder().build(), backend);
    run.test(state.point);
  }

  /** Computes Newton's step for a barrier parameter. */
  void solve(double mu) {
    assertThat(newton.factor(mu, 0, step) && newton.solve(mu, null, step)).isTrue();
  }

  /** Moves the first variable, and returns the change in the objective. */
  double moveBy(double distance) {
    double before = state.point.objective;
    var move = new Direction(state);
    move.dv[0] = distance;
    assertThat(state.tryStep(1, move.dv) && state.form.differentiate(state.trial())).isTrue();
    state.accept(move, 1, 1, 1);
    return state.point.objective - before;
  }
}
