package dev.tiller.internal.part.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ShiftLadderTest {
  private final ShiftLadder ladder = new ShiftLadder(ShiftLadder.Pace.COARSE);

  private int triesToReach(double need) {
    int tries = 1;
    double shift = ladder.above(0);
    for (; shift < need; shift = ladder.above(shift)) {
      tries++;
    }
    ladder.served(shift);
    return tries;
  }

  @Test
  void theFirstClimbIsQuickAndLaterOnesResumeNearItsEnd() {
    assertThat(triesToReach(5e7)).isEqualTo(7);
    for (int k = 0; k < 20; k++) {
      assertThat(triesToReach(5e7)).isLessThanOrEqualTo(2);
      assertThat(ladder.lowest()).isLessThan(8 * 5e7);
    }
  }

  @Test
  void aFallingNeedIsFollowedButNeverToZero() {
    for (int k = 0; k < 1000; k++) {
      triesToReach(0);
    }
    assertThat(ladder.lowest()).isEqualTo(1e-20);
  }

  @Test
  void theFinePaceFallsEverFasterUntilATryFails() {
    var fine = new ShiftLadder(ShiftLadder.Pace.FINE);
    fine.served(1);
    assertThat(fine.served(fine.lowest())).isFalse();
    assertThat(fine.lowest()).isEqualTo(1.0 / 4 / 8);
    assertThat(fine.served(fine.above(fine.lowest()))).isTrue();
    assertThat(fine.lowest()).isEqualTo(1.0 / 8 / 4);
  }

  @Test
  void aZeroShiftLeavesTheMemory() {
    ladder.served(6);
    ladder.served(0);
    assertThat(ladder.above(0)).isEqualTo(2);
  }
}
