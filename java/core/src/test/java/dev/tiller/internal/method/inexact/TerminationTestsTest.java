package dev.tiller.internal.method.inexact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.InexactOptions.StepRule;
import dev.tiller.solve.Options;
import java.util.Random;
import org.junit.jupiter.api.Test;

class TerminationTestsTest {
  /** At a dual error of 4 and a violation of 1, so that (4.4) makes beta 2. */
  private static TerminationTests tests(Options.Builder options) {
    var tests = new TerminationTests(options.build());
    tests.moveTo(4, 1);
    return tests;
  }

  private static StepMeasures step(double rho, double r, double slope, double curvature) {
    return new StepMeasures(rho, r, slope, curvature, 1, 0);
  }

  @Test
  void theFirstTestNeedsAModelReductionAndABoundedDualResidual() {
    TerminationTests tests = tests(Options.builder());

    assertThat(tests.passesFirst(step(2, 0.5, 0.2, 0.4), 1)).as("0.1 against 0.09").isTrue();
    assertThat(tests.passesFirst(step(2, 0.5, 0.2, 0.44), 1)).as("0.08 against 0.09").isFalse();
    assertThat(tests.passesFirst(step(2.1, 0.5, 0.2, 0.4), 1)).isFalse();
    assertThat(tests.passesFirst(step(2, 0.5, 0.5, -9), 1))
        .as("negative curvature earns nothing")
        .isFalse();
  }

  @Test
  void theSecondTestRaisesThePenaltyToChi() {
    TerminationTests tests = tests(Options.builder());
    StepMeasures uphill = step(2, 0.1, 8, 0.2);

    assertThat(tests.passesFirst(uphill, 1)).isFalse();
    assertThat(tests.passesSecond(uphill)).isTrue();
    assertThat(tests.passesSecond(step(2, 0.11, 8, 0.2))).isFalse();
    assertThat(tests.penaltyFor(uphill, 1)).isCloseTo(10.0001, within(1e-12));
    assertThat(tests.penaltyFor(uphill, 11)).isEqualTo(11);
  }

  /** Lemma 3.3, and the remark after (3.8). */
  @Test
  void everyAcceptedStepIsOneOfDescent() {
    TerminationTests tests = tests(Options.builder());
    var random = new Random(3);
    int accepted = 0;
    for (int trial = 0; trial < 2000; trial++) {
      StepMeasures step =
          step(
              3 * random.nextDouble(),
              Math.exp(2 * random.nextGaussian()),
              5 * random.nextGaussian(),
              random.nextGaussian());
      if (tests.accepts(step, 1)) {
        accepted++;
        double penalty = tests.penaltyFor(step, 1);
        assertThat(tests.passesFirst(step, penalty)).isTrue();
        assertThat(step.penaltySlope(penalty, 1)).isNegative();
      }
    }
    assertThat(accepted).isBetween(200, 1800);
  }

  @Test
  void theResidualRuleAcceptsADirectionOfAscent() {
    StepMeasures ascent = step(0.01, 1, 1, 1);

    assertThat(tests(Options.builder()).accepts(ascent, 1)).isFalse();
    assertThat(
            tests(Options.builder().set(InexactOptions.STEP_RULE, StepRule.RESIDUAL))
                .accepts(ascent, 1))
        .isTrue();
  }

  @Test
  void theForcingSequenceTightensAsTheErrorFalls() {
    TerminationTests fixed = tests(Options.builder());
    TerminationTests forced = tests(Options.builder().set(InexactOptions.FORCING, true));
    fixed.moveTo(1e-8, 0);
    forced.moveTo(1e-8, 0);

    assertThat(fixed.isSmall(1e-11)).isTrue();
    assertThat(forced.isSmall(1e-11)).isFalse();
    assertThat(forced.isSmall(1e-13)).isTrue();
  }

  @Test
  void aStepOfNegativeCurvatureIsSafeOnlyIfMostlyNormal() {
    assertThat(TerminationTests.isSafe(step(0, 0, 0, -1), 1, 0.75)).isTrue();
    assertThat(TerminationTests.isSafe(step(0, 0, 0, -1), 1, 0.74)).isFalse();
    assertThat(TerminationTests.isSafe(step(0, 0, 0, 0.5), 1, 0.5)).isTrue();
  }
}
