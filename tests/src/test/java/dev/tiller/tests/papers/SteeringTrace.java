package dev.tiller.tests.papers;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.HessianSource;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.method.steering.LineSearchSqp;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Model;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Count;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.SteeringOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Runs {@code steering} with its paper's settings, and records the columns of the paper's tables.
 */
final class SteeringTrace {
  private final Meter meter = new Meter();
  private final List<double[]> rows = new ArrayList<>();
  private final UserStage.Matrices user;
  private final SparseForm form;
  private LineSearchSqp method;
  private double penalty = 1;
  private double radius = 1;
  private long quadratic;
  private long linear;

  private SteeringTrace(Problem problem) {
    user = new UserStage.Matrices(problem, new DerivativePatterns(problem));
    form = new SparseForm(user, Point.ones(user), HessianSource.EXACT, meter);
  }

  /** Returns rows of: pi, Delta, QPs, LPs, x1, x2, KKT, feas, f, phi. One variable gives no x2. */
  static List<double[]> of(Model model) {
    return new SteeringTrace(model.toProblem()).run();
  }

  private List<double[]> run() {
    Options options =
        Options.builder()
            .tolerance(1e-6)
            .set(SteeringOptions.AS_PUBLISHED, true)
            .set(SteeringOptions.PENALTY, 1.0)
            .set(SteeringOptions.RADIUS, 1.0)
            .listener(iteration -> addRow(iteration.penalty()))
            .build();
    try (Backend backend = new JavaBackendProvider().open(new BackendSettings(1, () -> false))) {
      var run = new Run(user, Chain.EMPTY, form, user.start(null), options, backend, meter);
      Iterate start = form.newIterate();
      Vectors.copy(user.start(null).x(), start.x);
      // The tables start from multipliers of 0 on the equalities and 1 on the inequalities.
      Arrays.setAll(start.y, i -> form.rows.isEquality(i) ? 0 : -1);
      form.evaluate(start);
      form.differentiate(start);
      method = new LineSearchSqp(form, run);
      method.startWarm(start, 0);
      run.review(start, Step.none(Method.STEERING, 0, penalty));
      method.iterate();
    }
    // The paper counts a last pass that reaches its verdict without moving as an iteration.
    if (meter.count(Count.QUADRATIC_PROGRAMS) > quadratic) {
      addRow(penalty);
    }
    return rows;
  }

  private boolean addRow(double newPenalty) {
    Iterate point = method.point();
    double violation = form.rows.totalViolation(point.constraints);
    rows.add(
        new double[] {
          penalty,
          radius,
          (double) (meter.count(Count.QUADRATIC_PROGRAMS) - quadratic),
          (double) (meter.count(Count.LINEAR_PROGRAMS) - linear),
          point.x[0],
          form.n > 1 ? point.x[1] : Double.NaN,
          kktError(point),
          violation,
          point.objective,
          point.objective + newPenalty * violation
        });
    penalty = newPenalty;
    radius = method.radius();
    quadratic = meter.count(Count.QUADRATIC_PROGRAMS);
    linear = meter.count(Count.LINEAR_PROGRAMS);
    return true;
  }

  private double kktError(Iterate point) {
    double[] gradient = new double[form.n];
    form.transposeTimes(point, point.y, gradient);
    Vectors.add(gradient, 1, point.gradient, gradient);
    double error = Vectors.maxNorm(gradient);
    for (int i = 0; i < form.m; i++) {
      error = Math.max(error, form.rows.violation(i, point.constraints[i]));
    }
    return error;
  }
}
