package dev.tiller.internal.driver;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** When attempts that end alike settle a conflict. */
class AgreementTest {
  private final Agreement agreement = new Agreement(10_000);

  @Test
  void aSlightDoubtTakesTwoDifferentAttempts() {
    agreement.note("first", 1);
    agreement.note("first", 1);
    assertThat(agreement.settles(Doubt.SLIGHT, 1000)).isFalse();
    agreement.note("second", 1.005);
    assertThat(agreement.settles(Doubt.SLIGHT, 10)).isTrue();
    assertThat(agreement.settles(Doubt.STRONG, 1000)).isFalse();
  }

  @Test
  void iterationsThatCostNextToNothingAreSpentFirst() {
    var tiny = new Agreement(8);
    tiny.note("first", 1);
    tiny.note("second", 1);
    assertThat(tiny.settles(Doubt.SLIGHT, 199)).isFalse();
    assertThat(tiny.settles(Doubt.SLIGHT, 200)).isTrue();
  }

  @Test
  void aStrongDoubtTakesThreeAndSomeEffort() {
    agreement.note("first", 1);
    agreement.note("second", 1);
    agreement.note("third", 1);
    assertThat(agreement.settles(Doubt.STRONG, 499)).isFalse();
    assertThat(agreement.settles(Doubt.STRONG, 500)).isTrue();
  }

  @Test
  void onlyTheLeastViolationCounts() {
    agreement.note("first", 2);
    agreement.note("second", 1);
    agreement.note("third", 2);
    assertThat(agreement.settles(Doubt.SLIGHT, 1000)).isFalse();
    agreement.note("fourth", 1);
    assertThat(agreement.settles(Doubt.SLIGHT, 1000)).isTrue();
  }
}
