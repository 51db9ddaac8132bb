package dev.tiller.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.HessianSource;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Options;

/** A problem with no reformulation, for tests of the parts that a driver would put together. */
public final class Frame {
  public final Meter meter = new Meter();
  public final UserStage.Matrices user;
  public final SparseForm form;

  /** Builds the form of a problem that has a Hessian. */
  public Frame(Problem problem) {
    user = new UserStage.Matrices(problem, new DerivativePatterns(problem));
    form = new SparseForm(user, Point.ones(user), HessianSource.EXACT, meter);
  }

  /** Returns a new run. */
  public Run run(Options options, Backend backend) {
    return new Run(user, Chain.EMPTY, form, user.start(null), options, backend, meter);
  }

  /** Returns the problem's start, evaluated and differentiated. */
  public Iterate start() {
    Iterate point = form.newIterate();
    Vectors.copy(user.start(null).x(), point.x);
    assertThat(form.evaluate(point) && form.differentiate(point)).isTrue();
    return point;
  }
}
