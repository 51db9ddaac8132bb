package dev.tiller.internal.method.flexible;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.part.search.PenaltyInterval;
import dev.tiller.model.Model;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class WatchdogTest {
  private static final Move WHOLE = new Move(1, 1, false);
  private static final Move HALVED = new Move(0.5, 1, false);

  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));
  private final BarrierFixture at = new BarrierFixture(parabola(), backend);
  private final Watchdog watchdog = new Watchdog(at.state, new PenaltyInterval(false));

  private static Model parabola() {
    var model = new Model();
    model.minimize(model.variable("x", v -> v.atLeast(-10).start(1)).square());
    return model;
  }

  private int movesUntilAWatch(Move move) {
    int moves = 0;
    for (; moves < 100 && !watchdog.isWatching(); moves++) {
      watchdog.observe(move, -1);
      watchdog.consider();
    }
    return moves;
  }

  @Test
  void onlyStepsThatTheSearchShortenedBeginAWatch() {
    assertThat(movesUntilAWatch(new Move(0.5, 0.5, false))).isEqualTo(100);
    assertThat(movesUntilAWatch(HALVED)).isEqualTo(5);
  }

  @Test
  void aRiseThatLaterStepsMakeGoodIsKept() {
    movesUntilAWatch(HALVED);
    watchdog.observe(WHOLE, at.moveBy(2));
    watchdog.observe(WHOLE, at.moveBy(-1));
    assertThat(watchdog.isWatching()).as("still above where it began").isTrue();

    watchdog.observe(WHOLE, at.moveBy(-2));
    assertThat(watchdog.isWatching()).isFalse();
    assertThat(at.state.point.x).containsExactly(0);
  }

  @Test
  void aFailedWatchGoesBackAndMakesTheNextOneWait() {
    movesUntilAWatch(HALVED);
    for (int k = 0; k < 3; k++) {
      watchdog.observe(WHOLE, at.moveBy(1));
    }

    assertThat(at.state.point.x).containsExactly(1);
    assertThat(at.state.sides.gap).containsExactly(11);
    assertThat(at.state.lagrangianGradient).containsExactly(2);
    assertThat(movesUntilAWatch(HALVED)).isEqualTo(10);
  }
}
