package dev.tiller.internal.driver;

import dev.tiller.internal.driver.Leg.Entry;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.inexact.InexactMethod;
import dev.tiller.internal.method.pipal.Pipal;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.DerivativeOptions.Hessian;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.SteeringOptions;
import dev.tiller.solve.Termination;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides what follows each outcome of a method: every retry and hand-over of a run is here. */
final class Policy {
  /** How many saddles, of the objective and of the violation each, may be left. */
  private static final int MOST_ESCAPES = 10;

  /** How many refuted certificates may each lead to a new start. */
  private static final int MOST_RESTARTS = 5;

  /** After this many hand-overs, a method that is stuck ends the run. */
  private static final int MOST_HANDOVERS = 12;

  // The range of the barrier parameter at which a point with good multipliers is taken over.
  private static final double LEAST_RESUMED = 1e-6;
  private static final double MOST_RESUMED = 1e-3;

  private final Run run;
  private final Leg first;
  private final boolean auto;
  private int saddles;
  private int violationSaddles;
  private int restarts;
  private int handovers;
  private boolean lightened;
  private boolean retaken;

  Policy(Run run, Leg first) {
    this.run = run;
    this.first = first;
    auto = run.options.get(GeneralOptions.METHOD) == Method.AUTO;
  }

  /** Returns the leg that follows one with this outcome, or null if the run is over. */
  @Nullable Leg after(Leg leg, Outcome outcome, Formulation now) {
    Iterate point = now.point();
    if (point == null) {
      return null;
    }
    if (outcome instanceof Outcome.Infeasible claim) {
      return challenge(leg, now, point, claim.weights());
    }
    boolean resting = outcome instanceof Outcome.Converged || outcome.isStuck();
    if (resting && run.tolerances.isAcceptable(run.errors())) {
      return leaveSaddle(leg, now, point);
    }
    boolean yielded = outcome instanceof Outcome.HandOver;
    boolean mayChange = auto && !run.hasSeenAcceptable() && handovers < MOST_HANDOVERS;
    return now.active() != null && (yielded || (outcome.isStuck() && mayChange))
        ? handOver(leg, now, point, yielded)
        : null;
  }

  /** Returns how the run ends after its last outcome. */
  static Outcome.Failed ending(Outcome last, Run run) {
    boolean undecided =
        last.isStuck() || last instanceof Outcome.HandOver || last instanceof Outcome.Infeasible;
    if (last instanceof Outcome.Failed failed && !(undecided && run.holdsCertificate())) {
      return failed;
    }
    return new Outcome.Failed(
        undecided && !run.holdsCertificate() ? Termination.STALLED : Termination.CONVERGED, "");
  }

  /** Tests a first-order point for negative curvature, and follows it if there is any. */
  private @Nullable Leg leaveSaddle(Leg leg, Formulation now, Iterate point) {
    if (now.form.n == 0 || !canTestCurvature(now)) {
      return null;
    }
    Minimizer method = now.active();
    if (method != null && method.endedConvex()) {
      run.secondOrder(SecondOrder.PASSED);
      return null;
    }
    var test = new SecondOrderTest((SparseForm) now.form, now.kkt(), 1, point.y);
    SecondOrder verdict = test.test(point);
    run.secondOrder(verdict);
    boolean leave = verdict == SecondOrder.FAILED && saddles++ < MOST_ESCAPES && run.mayGoOn();
    SecondOrderTest.Descent descent = leave ? test.descend(point) : null;
    if (descent == null) {
      return null;
    }
    double mu = Centering.barrierFor(descent.gain() / (now.form.n + now.form.m));
    var step = new Step(leg.method(), 0, 0, descent.length(), 0, 0, 1, 'n', 1);
    return new Leg(leg.method(), now.units, now.unscale(descent.point()), Entry.WARM, mu, step);
  }

  /**
   * Curvature is read off the inertia, so it takes the problem's own Hessian and a factorization.
   */
  private boolean canTestCurvature(Formulation now) {
    return run.options.get(BarrierOptions.SECOND_ORDER)
        && now.form instanceof SparseForm sparse
        && sparse.hessianSource().kind() == Hessian.EXACT
        && (first.method() != Method.INEXACT || InexactMethod.mayFactor(run.options));
  }

  /** Starts again from a point that looked infeasible, if there is reason to doubt it. */
  private @Nullable Leg challenge(Leg leg, Formulation now, Iterate point, double[] weights) {
    var challenge = new InfeasibilityChallenge(now.form, point, weights);
    Iterate lower = challenge.walkDownhill();
    if (lower != null) {
      Step step = Step.none(first.method(), 0, 0);
      return restarts++ < MOST_RESTARTS
          ? new Leg(first.method(), now.units, now.unscale(lower), Entry.COLD, 0, step)
          : null;
    }
    run.keepCertificate(point, weights);
    if (now.form.n == 0 || run.options.get(SteeringOptions.AS_PUBLISHED)) {
      return null;
    }
    if (canTestCurvature(now) && violationSaddles++ < MOST_ESCAPES) {
      lower = challenge.leaveSaddle((SparseForm) now.form, now.kkt());
    }
    if (lower != null) {
      return cold(leg.method(), now.units, now.unscale(lower));
    }
    if (!auto || lightened) {
      return null;
    }
    double push = run.options.get(BarrierOptions.BOUND_PUSH);
    Iterate start = Formulation.enter(now.form, now.scale(first.start()), push);
    RowPattern jacobian = ((SparseForm) now.form).jacobian;
    Point units = start == null ? null : challenge.lightenTraps(jacobian, start, now.units);
    lightened = units != null;
    return units == null ? null : cold(leg.method(), units, now.unscale(point));
  }

  /** Under {@code auto}, passes the point from one interior-point method to the other. */
  private @Nullable Leg handOver(Leg leg, Formulation now, Iterate point, boolean yielded) {
    Minimizer from = Objects.requireNonNull(now.active());
    boolean fromPipal = leg.method() == Method.PIPAL;
    boolean repaired = yielded && fromPipal && Pipal.isReadyToYield(run.errors());
    if (run.holdsCertificate() && !repaired) {
      return null; // doubting it led nowhere, so the certificate stands
    }
    handovers++;
    Method next = fromPipal ? Method.FLEXIBLE : Method.PIPAL;
    if (repaired) {
      double mu = Math.min(MOST_RESUMED, Math.max(LEAST_RESUMED, from.barrier()));
      return new Leg(next, now.units, now.unscale(point), Entry.WARM, mu, null);
    }
    // The multipliers of a method in trouble are worth nothing. If PIPAL could not make the point
    // feasible either, neither is the point: the first steps led astray, so retake them with care.
    Point units = Units.tamed(now.units, point, run.options);
    boolean gained = from instanceof Pipal pipal && pipal.hasGained() && handovers <= 2;
    if (fromPipal && !gained && !retaken && !run.tolerances.isFeasible(run.errors())) {
      retaken = true;
      return new Leg(next, units, first.start(), Entry.CAUTIOUS, 0, null);
    }
    return cold(next, units, now.unscale(point));
  }

  private static Leg cold(Method method, Point units, Point start) {
    return new Leg(method, units, start, Entry.COLD, 0, null);
  }
}
