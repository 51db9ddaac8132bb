package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.method.flexible.HandOverTest.Advice;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.StallTest;
import dev.tiller.model.Model;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class HandOverTestTest {
  private static final Move WHOLE = new Move(1, 1, false);
  private static final Move BLOCKED = new Move(1e-3, 1e-3, false);

  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));
  private final BarrierFixture at = new BarrierFixture(violated(), backend);
  private final StallTest stall = new StallTest(at.run);
  private final HandOverTest handOver = new HandOverTest(at.state, stall, at.run);

  private static Model violated() {
    var model = new Model();
    model.require(model.variable("x", v -> v.start(3)).square().atMost(1));
    return model;
  }

  @BeforeEach
  void reset() {
    handOver.reset();
  }

  /** Repeats a move that leaves the errors as they are. */
  private int movesUntil(Advice advice, Move move) {
    for (int moves = 1; moves < 100; moves++) {
      stall.observe(move, at.state.v, at.state.v);
      if (handOver.after(move, 0) == advice) {
        return moves;
      }
    }
    return -1;
  }

  @Test
  void blockedStepsRaiseAnAlarmAndTheNextTakesLonger() {
    assertThat(movesUntil(Advice.HAND_OVER, BLOCKED)).isEqualTo(4);
    stall.reset();
    assertThat(movesUntil(Advice.HAND_OVER, BLOCKED)).isEqualTo(16);
  }

  @Test
  void blockedStepsOnConstantGradientsAreWidenedFirst() {
    at.state.trial().set(at.state.point);
    assertThat(movesUntil(Advice.WIDEN, BLOCKED)).isEqualTo(2);
  }

  @Test
  void wholeStepsThatGainLittleRaiseAnAlarm() {
    assertThat(movesUntil(Advice.HAND_OVER, WHOLE)).isEqualTo(6);
  }

  @Test
  void divergingMultipliersRaiseAnAlarmAtOnce() {
    at.state.point.y[0] = 1e7;
    assertThat(movesUntil(Advice.HAND_OVER, WHOLE)).isEqualTo(1);
  }
}
