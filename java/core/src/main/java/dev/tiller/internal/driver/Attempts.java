package dev.tiller.internal.driver;

import dev.tiller.internal.form.Point;
import dev.tiller.internal.method.pipal.Pipal;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.solve.Count;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import org.jspecify.annotations.Nullable;

/**
 * Under {@code auto}, starts afresh when an attempt has found no feasible point: "locally
 * infeasible" is a last resort. Each attempt has a {@link Policy} of its own. One that wanders is
 * paused, and takes turns with the new ones.
 */
final class Attempts {
  /** Few attempts that succeed are still far from feasible after this many iterations. */
  private static final int TURN = 250;

  /** Enough for starts of every radius. */
  private static final int MOST_ATTEMPTS = 12;

  // After a verdict, new attempts may add this multiple of its iterations, and this many more.
  private static final int EFFORT = 4;
  private static final int LEAST_EFFORT = 200;

  private final Run run;
  private final Scales scales;
  private final Starts starts;
  private final Policy original;
  private final boolean auto;
  private Policy policy;
  private int attempts;
  private Doubt doubt = Doubt.NONE;
  private long budget = Long.MAX_VALUE;
  private final Agreement agreement;

  /** How the original attempt goes on, while it is paused. */
  private @Nullable Leg paused;

  Attempts(Run run, Scales scales, Point start, boolean warm) {
    this.run = run;
    this.scales = scales;
    agreement = new Agreement(scales.plain.n + scales.plain.m);
    // A run that carries on from another has had its attempts there.
    auto = run.options.get(GeneralOptions.METHOD) == Method.AUTO && iterations() == 0;
    original = new Policy(run, scales, start, warm, false, this::doubt);
    policy = original;
    starts = new Starts(scales.plain, start, original.scale());
    if (auto && !isLinear()) {
      run.pauseAt(iterations() + TURN);
    }
  }

  /** Returns the first leg of the run. */
  Leg first() {
    return original.first();
  }

  /** Returns the leg that follows one with this outcome, or null if the run is over. */
  @Nullable Leg after(Leg leg, Outcome outcome, Formulation now) {
    Leg next = policy.after(leg, outcome, now);
    if (!auto || run.judge.hasSeenFeasible() || !run.mayGoOn() || now.form.n == 0) {
      return next;
    }
    if (doubt == Doubt.SLIGHT && Pipal.isReadyToYield(run.errors())) {
      doubt = Doubt.STRONG; // a nearly feasible point outweighs any agreement
    }
    Point certificate = policy.certificate();
    if (outcome instanceof Outcome.Infeasible && certificate != null) {
      agreement.note(policy, starts.violation(certificate.x()));
      if (isSettled()) {
        return null;
      }
    }
    if (leg.entry() == Leg.Entry.BLOCKS && now.hasSolvedEquations()) {
      run.pauseAt(iterations() + TURN); // a consistent start deserves a turn of its own
    }
    if (next != null && (!(outcome instanceof Outcome.Paused) || next.entry().isForEquations())) {
      return next;
    }
    if (policy.equals(original)) {
      paused = next;
      if (next == null) {
        budget = mayBeLocal() ? (1L + EFFORT) * iterations() + LEAST_EFFORT : 0;
        // A kink tends to stop every attempt, so the others get only what the first one took.
        budget = now.endedOnKink() ? Math.min(budget, 2 * iterations()) : budget;
      }
    } else if (paused != null && (next != null || attempts >= MOST_ATTEMPTS)) {
      return resume();
    }
    return attempts >= MOST_ATTEMPTS || iterations() >= budget || isLinear() ? resume() : again();
  }

  /** Begins another attempt. A slight doubt is first put to a search that ignores the objective. */
  private Leg again() {
    boolean check =
        doubt == Doubt.SLIGHT && attempts == 0 && policy.equals(original) && paused == null;
    Point start = check ? starts.unlikeGiven() : starts.chosen(attempts++);
    policy = new Policy(run, scales, start, false, !check && attempts == 1, this::doubt);
    policy.forgoBlocks();
    run.pauseAt(Math.min(budget, iterations() + TURN));
    return check ? policy.firstRestoring(original.scale()) : policy.first();
  }

  private boolean isSettled() {
    return policy.hasProof() || agreement.settles(doubt, iterations());
  }

  /** Returns the outcome to report, given that of the last leg. */
  Outcome reason(Outcome last) {
    return policy.reason(last);
  }

  /** Returns whether a conflict was found that showed no sign of being local. */
  boolean isConclusive() {
    return isSettled() || (budget == 0 && original.certificate() != null);
  }

  private @Nullable Leg resume() {
    Leg next = paused;
    paused = null;
    policy = original;
    run.pauseAt(iterations() + TURN);
    return next;
  }

  private long iterations() {
    return run.meter.count(Count.ITERATIONS);
  }

  /** Under linear constraints the start makes no difference. */
  private boolean isLinear() {
    return scales.plain.isLinear();
  }

  /** Returns whether the original attempt may have failed only for where it started. */
  private boolean mayBeLocal() {
    Point certificate = original.certificate();
    return certificate == null ? original.hasMoved() : doubt != Doubt.NONE;
  }

  /** Examines a certificate that has just been found, and returns the most doubt so far. */
  private Doubt doubt(Point certificate) {
    if (doubt != Doubt.STRONG) {
      Doubt found = starts.doubt(certificate, run.errors().violation());
      doubt = found.compareTo(doubt) > 0 ? found : doubt;
    }
    return doubt;
  }
}
