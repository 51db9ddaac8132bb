package dev.tiller.internal.part.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class PenaltyIntervalTest {
  @Test
  void eitherEndMayAcceptAStep() {
    var penalty = new PenaltyInterval(false);
    penalty.prepare(9, 0, 1);
    assertThat(penalty.accepts(1, -1, 50)).as("less objective, more violation").isTrue();
    assertThat(penalty.accepts(1, 50, -1)).as("more objective, less violation").isTrue();
    assertThat(penalty.accepts(1, 1, 1)).as("more of both").isFalse();
    assertThat(penalty.slope()).as("(3.13) at chi = 10").isCloseTo(-1, within(1e-12));
  }

  @Test
  void theLowerEndMovesATenthOfTheWayToTheObservedPrice() {
    var penalty = new PenaltyInterval(false);
    penalty.prepare(9, 0, 1);
    penalty.update(1, -1, -1);
    assertThat(penalty.lower()).isEqualTo(1e-8);
    penalty.update(1, 50, -1);
    assertThat(penalty.lower()).isCloseTo(5, within(1e-7));
  }

  @Test
  void theClassicalParameterBlocksWhatTheIntervalAccepts() {
    var penalty = new PenaltyInterval(true);
    penalty.prepare(8, 2, 1);
    assertThat(penalty.lower())
        .as("(7.29)")
        .isCloseTo(11, within(1e-12))
        .isEqualTo(penalty.upper());
    assertThat(penalty.accepts(1, -1, 50)).isFalse();
    assertThat(penalty.accepts(1, 50, -1)).isFalse();
  }
}
