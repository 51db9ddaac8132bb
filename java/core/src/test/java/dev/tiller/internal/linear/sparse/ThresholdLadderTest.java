package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;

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
    assertThat(ladder.pivoting().maxFront()).isGreaterThan(ladder.budget().front());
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
    assertThat(ladder.isStatic()).isTrue();
    for (int repeat = 0; repeat < 50; repeat++) {
      ladder.observe(0, false);
    }
    assertThat(ladder.threshold()).isEqualTo(1e-6);
    assertThat(ladder.budget().isRuinous(ladder.pivoting().maxFlops())).isFalse();
    ladder.leaveStatic(); // as after static pivots have failed
    assertThat(ladder.budget().isRuinous(ladder.pivoting().maxFlops())).isTrue();
  }

  @Test
  void nothingLiesBelowStaticPivots() {
    assertThat(ladder.retreat()).isTrue();
    assertThat(ladder.retreat()).isTrue();
    assertThat(ladder.isStatic()).isTrue();
    assertThat(ladder.retreat()).isFalse();
  }

  @Test
  void onlyARuinousCostOfARegularMatrixLeadsToStaticPivots() {
    for (int repeat = 0; repeat < 5; repeat++) {
      ladder.observe(1e12, true);
    }
    assertThat(ladder.isStatic()).isFalse();
    ladder.observe(1e12, false);
    assertThat(ladder.isStatic()).isTrue();
  }
}
