package dev.tiller.internal.driver;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.DiagonalMap;
import dev.tiller.internal.reformulation.PenalizedBounds;
import dev.tiller.internal.reformulation.scaling.Extremes;
import dev.tiller.internal.run.Insight;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.RunResult;
import dev.tiller.internal.verdict.FinalCheck;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import dev.tiller.solve.WarmStart;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** One run of a subject, from its start through all its legs to the final check. */
final class Journey {
  final Run run;

  private final Driver driver;
  private final Subject subject;
  private final ModelView view;
  private final Chain unscaled;
  private final StandardForm plain;
  private final Point start;
  private final boolean warm;
  private @Nullable Formulation now;
  private Outcome outcome = Outcome.STALLED;
  private boolean conclusive;
  private boolean inherited;
  private boolean overstated;

  Journey(Driver driver, Subject subject, @Nullable WarmStart warmStart, ModelView view) {
    this.driver = driver;
    this.subject = subject;
    this.view = view;
    UserStage user = subject.user();
    Chain chain = Chain.EMPTY;
    if (driver.options.get(BarrierOptions.PENALIZED_BOUNDS)) {
      chain = chain.then(new PenalizedBounds(user));
    }
    unscaled = chain.then(DiagonalMap.withoutFixed(subject.stage(chain)));
    start = unscaled.forward(user.start(warmStart));
    warm = warmStart != null;
    plain = driver.equipped(subject.form(unscaled));
    run = new Run(user, unscaled, plain, start, driver.options, driver.backend(), driver.meter);
    run.showThrough(subject.presolve());
    run.consult(view.insight);
  }

  /**
   * Runs the legs until the policy or a limit ends them.
   *
   * @param inheritance an earlier solve's scale, for a warm start to begin in
   * @param squares the steps to open with, if the objective is a sum of squares
   */
  void travel(@Nullable Inheritance inheritance, @Nullable SquaresFirst squares) {
    try {
      subject.useSizes(null);
      UserStage user = subject.user();
      var scales = new Scales(plain, unscaled.forward(user.nominal()), driver.options);
      inherited = warm && inheritance != null && scales.inherit(inheritance);
      WarmStart fitted = squares == null ? null : squares.descend(user, run);
      Point from = fitted == null ? start : unscaled.forward(user.start(fitted));
      follow(new Attempts(run, scales, from, warm || fitted != null), scales);
    } catch (CancellationException e) {
      Termination cause = run.limits.cancellation();
      if (cause == null) {
        throw e; // not ours: a callback threw it
      }
      outcome = new Outcome.Failed(cause, "");
    }
    if (now != null) {
      overstated = run.judge.hasSeenAcceptable() && now.overstatesObjective();
      now.release();
    }
  }

  private void follow(Attempts attempts, Scales scales) {
    Leg leg = attempts.first();
    do {
      if (now == null || !leg.scale().equals(now.scale)) {
        driver.backend().recall();
        now = new Formulation(subject, unscaled, leg.scale(), scales, run);
      }
      outcome = now.run(leg);
      leg = attempts.after(leg, outcome, now);
    } while (leg != null);
    outcome = attempts.reason(outcome);
    conclusive = attempts.isConclusive();
    now.confirmBestPoint();
    if (subject.presolve() == null) {
      Extremes.note(plain.stage, now.scale.sizes()).ifPresent(run::note);
    }
  }

  /** Checks the best point on the problem as stated. */
  FinalCheck check() {
    subject.beginFinalCheck();
    StandardForm stated = driver.equipped(subject.stated().form(Chain.EMPTY));
    Insight insight = view.insight;
    var check =
        new FinalCheck(
            run.judge,
            subject.presolve(),
            stated,
            subject.user().sign,
            insight::tighten,
            at -> Insight.NONE.equals(insight) ? subject.noise(at.y) : insight.noise(at.x, at.y),
            insight::linearRows);
    if (subject.presolve() != null) { // only now are the sizes of the removed rows known
      Extremes.note(stated.stage, check.sizes).ifPresent(run::note);
    }
    if (check.owesToRoundOff) {
      run.note(FinalCheck.ROUND_OFF);
    }
    return check;
  }

  /** Returns whether the derivatives at the checked point belie the sizes it was judged by. */
  boolean hasStaleSizes(FinalCheck check) {
    return check.overstatesRow || (check.status == Status.OPTIMAL && overstated);
  }

  /** Returns whether it began in an earlier solve's scale. */
  boolean hasInherited() {
    return inherited;
  }

  /** Returns its last scale as later solves take it, if they can. */
  @Nullable Inheritance bequeath() {
    return now == null ? null : now.bequeath();
  }

  Driver.Solved result(FinalCheck check) {
    var result = new RunResult(run, Policy.ending(outcome, run.judge), check, view);
    return new Driver.Solved(result, now == null ? unscaled : now.chain, conclusive);
  }
}
