package dev.tiller.internal.part.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.search.LineSearch.Move;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.run.Run;
import dev.tiller.model.Model;
import dev.tiller.solve.Options;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class StallTestTest {
  @AutoClose private final Backend backend = new JavaBackendProvider().open(BackendSettings.of(1));

  /** Repeats a step from x = 1, which must be at least a limit; 100 stands for never. */
  private int stepsUntil(Predicate<StallTest> test, double step, double limit) {
    var model = new Model();
    model.require(model.variable("x", v -> v.start(1)).atLeast(limit));
    var frame = new Frame(model.toProblem());
    Run run = frame.run(Options.builder().build(), backend);
    run.test(frame.start());
    var stall = new StallTest(run);
    int steps = 0;
    for (; steps < 100 && !test.test(stall); steps++) {
      stall.observe(new Move(1, 1, false), new double[] {step}, new double[] {1});
    }
    return steps;
  }

  @Test
  void theSmallerTheStepsTheSoonerTheyAreAStall() {
    assertThat(stepsUntil(StallTest::hasStalled, 1e-16, 0)).isEqualTo(6);
    assertThat(stepsUntil(StallTest::hasStalled, 1e-11, 0)).isEqualTo(20);
    assertThat(stepsUntil(StallTest::hasStalled, 1e-6, 0)).isEqualTo(100);
  }

  @Test
  void aViolationIsStuckOnlyBeforeAnyFeasiblePoint() {
    assertThat(stepsUntil(StallTest::isViolationStuck, 1, 2)).isEqualTo(31);
    assertThat(stepsUntil(StallTest::isViolationStuck, 1, 0)).isEqualTo(100);
  }
}
