package dev.tiller.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.driver.Backends;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Reduction;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.support.work.Meter;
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
    var problem = model.toProblem();
    var meter = new Meter();
    var form = new SparseForm(problem, new Reduction(problem, null), true, meter);
    try (Backend backend = Backends.choose("java").provider().open(BackendSettings.of(1))) {
      var run = new Run(form, Options.defaults(), backend, meter);
      Iterate point = form.start();
      form.begin(point);
      point.y[0] = y;
      run.review(point, Step.none(Method.PIPAL, 0, 0));
      assertThat(run.certify(point, new double[] {-1})).as("x can move to satisfy it").isFalse();
      Result result = new RunResult(run, Termination.CONVERGED, new ModelView(model));
      assertThat(result.status()).isEqualTo(status);
      assertThat(result.termination()).isEqualTo(termination);
    }
  }
}
