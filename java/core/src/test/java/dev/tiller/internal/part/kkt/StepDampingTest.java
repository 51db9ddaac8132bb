package dev.tiller.internal.part.kkt;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StepDampingTest {
  private final StepDamping damping = new StepDamping();

  @Test
  void onlyHeavyBacktrackingSetsAShiftAndWholeStepsReleaseIt() {
    damping.observe(0.25, 2);
    assertThat(damping.shift()).isZero();
    damping.observe(0.01, 2);
    assertThat(damping.shift()).isEqualTo(100);
    damping.observe(1, 2);
    assertThat(damping.shift()).isEqualTo(25);
    for (int k = 0; k < 5; k++) {
      damping.observe(1, 2);
    }
    assertThat(damping.shift()).isZero();
  }

  @Test
  void retriesRaiseTheShiftAFewTimesAndLeaveNoTrace() {
    int retries = 0;
    for (double failed = 0; damping.retry(failed); failed = damping.shift()) {
      assertThat(damping.shift()).isGreaterThan(100 * failed);
      retries++;
    }
    assertThat(retries).isEqualTo(5);
    damping.observe(1, 2);
    assertThat(damping.shift()).isZero();
  }
}
