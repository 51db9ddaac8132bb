package dev.tiller.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.driver.Backends;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.verdict.Examiner;
import dev.tiller.internal.verdict.FinalCheck;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A method that claims convergence anywhere gets the status that its point deserves. */
class FinalCheckTest {
  @ParameterizedTest
  @CsvSource({
    "2, -1, OPTIMAL, CONVERGED",
    "2, -0.5, FEASIBLE, NUMERICAL_FAILURE", // not stationary
    "2, 1, FEASIBLE, NUMERICAL_FAILURE", // the wrong sign
    "3, -1, FEASIBLE, NUMERICAL_FAILURE", // not complementary
    "1.999, -1, UNDECIDED, NUMERICAL_FAILURE",
    "2, NaN, FEASIBLE, NUMERICAL_FAILURE"
  })
  void judgesThePointNotTheClaim(double x, double y, Status status, Termination termination) {
    var model = new Model();
    Variable variable = model.variable("x", v -> v.start(x));
    model.minimize(variable);
    model.require(variable.atLeast(2));
    var frame = new Frame(model.toProblem());
    try (Backend backend = Backends.choose("java").provider().open(BackendSettings.of(1))) {
      Run run = frame.run(Options.defaults(), backend);
      Iterate point = frame.start();
      point.y[0] = y;
      run.review(point, Step.none(Method.PIPAL, 0, 0));
      var claim = new Outcome.Failed(Termination.CONVERGED, "");
      var check =
          new FinalCheck(
              run.judge,
              null,
              frame.form,
              1,
              held -> {},
              multipliers -> null,
              Insight.NONE::linearRows);
      Result result = new RunResult(run, claim, check, new ModelView(model, Insight.NONE));
      assertThat(result.status()).isEqualTo(status);
      assertThat(result.termination()).isEqualTo(termination);
    }
  }

  @Test
  void aStepWhoseSquareUnderflowsShowsNoCurvature() {
    var frame = new Frame(line(1, 2));
    try (Backend backend = Backends.choose("java").provider().open(BackendSettings.of(1))) {
      Run run = frame.run(Options.defaults(), backend);
      Iterate point = frame.start();
      for (double x : new double[] {1e-200, 2e-200}) {
        point.x[0] = x;
        run.test(point);
      }
      assertThat(run.judge.leastBarrier(point.objective, 1)).isPositive().isFinite();
    }
  }

  /** The run sees x at least 2 and rightly passes x = 2. The check sees another problem. */
  @ParameterizedTest
  @CsvSource({
    "1, 2, OPTIMAL",
    "0.5, 2, FEASIBLE", // not stationary
    "-1, 2, FEASIBLE", // the wrong sign
    "1, 1, FEASIBLE", // not complementary
    "1, 2.001, UNDECIDED",
    "NaN, 2, UNDECIDED"
  })
  void evaluatesAfreshWhateverTheRunBelieved(double slope, double limit, Status status) {
    var frame = new Frame(line(1, 2));
    try (Backend backend = Backends.choose("java").provider().open(BackendSettings.of(1))) {
      Run run = frame.run(Options.defaults(), backend);
      Iterate point = frame.start();
      point.y[0] = -1;
      assertThat(run.review(point, Step.none(Method.PIPAL, 0, 0)))
          .isEqualTo(new Outcome.Converged());
      var check =
          new FinalCheck(
              run.judge,
              null,
              new Frame(line(slope, limit)).form,
              1,
              held -> {},
              y -> null,
              Insight.NONE::linearRows);
      assertThat(check.status).isEqualTo(status);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 0.9, true", "1e16, 1e16, false"})
  void termsThatHaveRunOffExcuseNoOptimum(double first, double second, boolean optimal) {
    var model = new Model();
    Variable x = model.variable("x", v -> v.start(first));
    model.require(x.minus(model.variable("y", v -> v.start(second))).equalTo(0.1));
    var frame = new Frame(model.toProblem());
    try (Backend backend = Backends.choose("java").provider().open(BackendSettings.of(1))) {
      Run run = frame.run(Options.defaults(), backend);
      run.enter(frame.form, Chain.EMPTY, Sizes.of(frame.form.floors), Examiner.NONE);
      run.test(frame.start());
      assertThat(run.judge.hasSeenFeasible()).isTrue();
      assertThat(run.judge.hasPassed()).isEqualTo(optimal);
    }
  }

  private static Problem line(double slope, double limit) {
    var model = new Model();
    Variable x = model.variable("x", v -> v.start(2));
    model.minimize(Double.isNaN(slope) ? x.negate().sqrt() : x.times(slope));
    model.require(x.atLeast(limit));
    return model.toProblem();
  }
}
