package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.barrier.Direction;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class RecenteringTest {
  private static final double MU = 0.1;
  private static final int SIDES = 40;

  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));
  private final double[] offsets = new double[SIDES];

  private BarrierFixture stepTowards(double vertex) {
    return stepTowards(vertex, 1);
  }

  /** Returns Newton's step from x = 1 for parabolas over x >= 0, some with a given vertex. */
  private BarrierFixture stepTowards(double vertex, int moving) {
    var model = new Model();
    Variable[] x = model.variables("x", SIDES, v -> v.atLeast(0).start(1));
    model.minimize(Expressions.sum(SIDES, j -> x[j].minus(j < moving ? vertex : 1).square()));
    var at = new BarrierFixture(model, backend);
    at.solve(MU);
    at.step.offsets = offsets;
    return at;
  }

  private void lengthen(BarrierFixture at) {
    new Recentering(at.state, at.newton).lengthen(at.step);
  }

  @Test
  void aStepThatABoundBlocksGetsLongerAndStillSolvesItsEquations() {
    BarrierFixture at = stepTowards(-2);
    double before = at.state.sides.primalLimit(at.step.dv, 1);
    lengthen(at);

    assertThat(at.state.sides.primalLimit(at.step.dv, 1)).isGreaterThan(before + 0.2);
    var again = new Direction(at.state);
    assertThat(at.newton.solve(MU, at.step.offsets, again)).isTrue();
    assertThat(again.dv).containsExactly(at.step.dv, within(1e-14));
    assertThat(again.curvature).isCloseTo(at.step.curvature, within(1e-13));
  }

  @Test
  void aStepThatAllBoundsBlockIsLeftAlone() {
    BarrierFixture at = stepTowards(-2, SIDES);
    double[] before = at.step.dv.clone();
    lengthen(at);

    assertThat(at.step.dv).containsExactly(before);
  }

  @Test
  void aLongStepIsLeftAlone() {
    BarrierFixture at = stepTowards(0.5);
    double[] before = at.step.dv.clone();
    lengthen(at);

    assertThat(at.step.dv).containsExactly(before);
    assertThat(offsets).containsOnly(0);
  }
}
