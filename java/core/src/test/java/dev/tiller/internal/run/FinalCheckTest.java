package dev.tiller.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.driver.Backends;
import dev.tiller.internal.form.Iterate;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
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
      Result result =
          new RunResult(run, claim, frame.user, frame.user::examine, new ModelView(model));
      assertThat(result.status()).isEqualTo(status);
      assertThat(result.termination()).isEqualTo(termination);
    }
  }
}
