package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class ThresholdLadderTest {
  private final ThresholdLadder ladder =
      new ThresholdLadder(
          SymbolicAnalysis.of(
              Patterns.equations(100, 1).pattern(), new Amalgamation(0, 0, 1), () -> false));

  @Test
  void costlyDelaysLowerTheThresholdButNotBelowADemand() {
    assertThat(ladder.threshold()).isEqualTo(1e-2);
    for (int repeat = 0; repeat < 5; repeat++) {
      ladder.observe(1e6, false);
    }
    assertThat(ladder.threshold()).isEqualTo(1e-6);
    ladder.demand();
    ladder.observe(1e6, false);
    assertThat(ladder.threshold()).isEqualTo(1e-4);
    assertThat(ladder.maxFront()).isGreaterThan(ladder.budget().front());
  }

  @Test
  void aDemandThatRuinsTheSparsityIsWithdrawnForGood() {
    ladder.demand();
    ladder.retreat();
    assertThat(ladder.threshold()).isEqualTo(1e-2);
    assertThat(ladder.demand()).isFalse();
  }

  @Test
  void aRetreatIsUndoneInTime() {
    ladder.retreat();
    ladder.retreat();
    assertThat(ladder.threshold()).isEqualTo(1e-8);
    for (int repeat = 0; repeat < 50; repeat++) {
      ladder.observe(0, false);
    }
    assertThat(ladder.threshold()).isEqualTo(1e-6);
  }

  @Test
  void delaysThatNoThresholdAvoidsArePaid() {
    for (int repeat = 0; repeat < 4; repeat++) {
      assertThat(ladder.maxFront()).isLessThan(200);
      ladder.retreat();
    }
    assertThat(ladder.maxFront()).isEqualTo(Integer.MAX_VALUE);
    assertThat(ladder.threshold()).isEqualTo(1e-6);
  }

  @Test
  void onlyARuinousCostOfARegularMatrixMakesTheThresholdDoubtful() {
    for (int repeat = 0; repeat < 5; repeat++) {
      ladder.observe(1e12, true);
    }
    assertThat(ladder.isDoubtful()).isFalse();
    ladder.observe(1e12, false);
    assertThat(ladder.isDoubtful()).isTrue();
  }

  @Test
  void failedChecksInARowPauseTheDoubtfulThresholdEverLonger() {
    ladder.retreat();
    ladder.retreat();
    assertThat(List.of(pause(), pause(), pause())).containsExactly(1, 2, 4);
    ladder.observe(0, false);
    assertThat(pause()).isOne();
  }

  private int pause() {
    ladder.distrust();
    int length = 0;
    for (; !ladder.isDoubtful(); length++) {
      assertThat(ladder.threshold()).isEqualTo(1e-6);
      ladder.observe(1e12, false);
    }
    return length;
  }
}
