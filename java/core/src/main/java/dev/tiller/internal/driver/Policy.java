package dev.tiller.internal.driver;

import dev.tiller.internal.driver.Leg.Entry;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.pipal.Pipal;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.verdict.Judge;
import dev.tiller.internal.verdict.LinearConflict;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.SteeringOptions;
import dev.tiller.solve.Termination;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Decides what follows each outcome of a method: every retry and hand-over of a run is here. */
final class Policy {
  /** How many saddles, of the objective and of the violation each, may be left. */
  private static final int MOST_ESCAPES = 10;

  /** Every method stalls on a kink, so this many such stalls end a run; one more if infeasible. */
  private static final int MOST_KINKS = 2;

  /** How many refuted certificates may each lead to a new start. */
  private static final int MOST_RESTARTS = 5;

  /** How often the rows that may trap the iterates are made lighter. */
  private static final int MOST_LIGHTENINGS = 2;

  /** How many failures may each lead to a revised scale. */
  private static final int MOST_REVISIONS = 5;

  /** An objective that truly vanishes is dwarfed by each new size in turn, so these must end. */
  private static final int MOST_RESURVEYS = 2;

  /** After this many hand-overs, a method that is stuck ends the run. */
  private static final int MOST_HANDOVERS = 12;

  // The range of the barrier parameter at which a point with good multipliers is taken over.
  private static final double LEAST_RESUMED = 1e-6;
  private static final double MOST_RESUMED = 1e-3;

  /** Newton steps that stop below this sum of violations have met degeneracy, not a conflict. */
  private static final double CLEAR_VIOLATION = 1e-3;

  private final Run run;
  private final Judge judge;
  private final Leg first;
  private final Scales scales;
  private final EquationsFirst equations;
  private final Deque<Scale> untried;
  private final Function<Point, Doubt> doubts;
  private int revisions;
  private int resurveys;
  private final boolean auto;
  private int kinks;
  private int saddles;
  private int violationSaddles;
  private int restarts;
  private int handovers;
  private int lightenings;
  private boolean retaken;
  private boolean moved;
  private boolean proven;

  /** What would have come instead of the attempt's one search for a feasible point alone. */
  private @Nullable Leg postponed;

  private @Nullable Point certificate;

  Policy(
      Run run,
      Scales scales,
      Point start,
      boolean warm,
      boolean secondScale,
      Function<Point, Doubt> doubts) {
    this.doubts = doubts;
    this.run = run;
    judge = run.judge;
    this.scales = scales;
    Options options = run.options;
    auto = options.get(GeneralOptions.METHOD) == Method.AUTO;
    Method method = auto ? Method.FLEXIBLE : options.get(GeneralOptions.METHOD);
    boolean activeSet = Formulation.isActiveSet(method);
    double barrier = warm || activeSet ? 0 : options.get(BarrierOptions.INITIAL_BARRIER);
    var arrival = Step.none(method, barrier, activeSet ? options.get(SteeringOptions.PENALTY) : 0);
    Entry entry = warm ? Entry.WARM : Entry.COLD;
    untried = new ArrayDeque<>(scales.atStart(start, Formulation.push(method, entry, options)));
    first =
        new Leg(
            method,
            secondScale ? untried.removeLast() : untried.remove(),
            start,
            entry,
            0,
            arrival);
    equations = new EquationsFirst(run, scales, first);
  }

  /** Returns the first leg of the run. */
  Leg first() {
    return equations.first();
  }

  /** Returns a first leg that seeks a feasible point alone, in a given scale. */
  Leg firstRestoring(Scale scale) {
    return restore(scale, first.start(), first());
  }

  /** Returns the leg that follows one with this outcome, or null if the run is over. */
  @Nullable Leg after(Leg leg, Outcome outcome, Formulation now) {
    if (leg.entry().isForEquations() && isUndecided(outcome) && !judge.hasPassed()) {
      return equations.after(now);
    }
    Leg next = decide(leg, outcome, now);
    return proven ? null : equations.before(next, outcome);
  }

  /** Leaves the costly try at a consistent start to another attempt. */
  void forgoBlocks() {
    equations.forgoBlocks();
  }

  /** Returns the outcome to report, given that of the last leg. */
  Outcome reason(Outcome last) {
    return equations.reason(last);
  }

  private @Nullable Leg decide(Leg leg, Outcome outcome, Formulation now) {
    if (now.endedOnKink() && ++kinks >= MOST_KINKS + (judge.hasSeenFeasible() ? 0 : 1)) {
      return null;
    }
    Leg next = carryOn(leg, outcome, now);
    boolean givenUp = next == null && isUndecided(outcome) && !judge.hasPassed();
    return givenUp && now.form.n > 0 && certificate == null ? rescale(now) : next;
  }

  /** Returns the scale that the attempt began with. */
  Scale scale() {
    return first.scale();
  }

  /** Returns whether the attempt has shown that no point at all is feasible. */
  boolean hasProof() {
    return proven;
  }

  /** Returns whether the attempt got past its start. */
  boolean hasMoved() {
    return moved;
  }

  /** Returns the attempt's last certificate of infeasibility, before scaling, if it found one. */
  @Nullable Point certificate() {
    return certificate;
  }

  private static boolean isUndecided(Outcome outcome) {
    return Outcome.isStuck(outcome)
        || outcome instanceof Outcome.HandOver
        || outcome instanceof Outcome.Paused
        || outcome instanceof Outcome.Infeasible;
  }

  /** Goes on in the scale that the last point calls for, or starts again in an untried one. */
  private @Nullable Leg rescale(Formulation now) {
    Iterate point = now.point();
    if (point != null && revisions++ < MOST_REVISIONS) {
      Scale revised = scales.revised(now.scale, now.unscale(point), null);
      if (revised != null) {
        Entry entry = run.tolerances.isFeasible(run.errors()) ? Entry.WARM : Entry.COLD;
        return new Leg(first.method(), revised, now.unscale(point), entry, 0, null);
      }
    }
    if (untried.isEmpty() || judge.hasSeenAcceptable()) {
      return null;
    }
    handovers = 0;
    retaken = false;
    return cold(first.method(), untried.remove(), first.start());
  }

  private @Nullable Leg carryOn(Leg leg, Outcome outcome, Formulation now) {
    Iterate point = now.point();
    if (point == null) {
      return null;
    }
    moved = true;
    if (outcome instanceof Outcome.Paused) {
      return new Leg(leg.method(), now.scale, now.unscale(point), Entry.WARM, 0, null);
    }
    if (outcome instanceof Outcome.Rescale request) {
      return new Leg(leg.method(), request.scale(), now.unscale(point), Entry.WARM, 0, null);
    }
    if (outcome instanceof Outcome.Infeasible claim) {
      return challenge(leg, now, point, claim.weights());
    }
    boolean resting = outcome instanceof Outcome.Converged || Outcome.isStuck(outcome);
    Leg resurveyed = resting ? resurvey(leg, now, point) : null;
    if (resurveyed != null) {
      return resurveyed;
    }
    if (resting && run.tolerances.isAcceptable(run.errors())) {
      Leg escape = leaveSaddle(leg, now, point);
      return escape != null ? escape : leavePlateau(now, point);
    }
    boolean yielded = outcome instanceof Outcome.HandOver;
    boolean mayChange = auto && !judge.hasSeenAcceptable() && handovers < MOST_HANDOVERS;
    return now.active() != null && (yielded || (Outcome.isStuck(outcome) && mayChange))
        ? handOver(leg, now, point, yielded)
        : null;
  }

  /** Returns how the run ends after its last outcome. */
  static Outcome.Failed ending(Outcome last, Judge judge) {
    boolean settled =
        judge.hasPassed() ? Outcome.isStuck(last) : judge.holdsCertificate() && isUndecided(last);
    if (last instanceof Outcome.Failed failed && !settled) {
      return failed;
    }
    return new Outcome.Failed(
        isUndecided(last) && !settled ? Termination.STALLED : Termination.CONVERGED, "");
  }

  /** Goes on in the point's own sizes, if far larger ones may be all that has let it pass. */
  private @Nullable Leg resurvey(Leg leg, Formulation now, Iterate point) {
    if (!judge.mayOweToSizes() || resurveys++ >= MOST_RESURVEYS || !run.mayGoOn()) {
      return null;
    }
    Scale own = scales.shrunkTo(now.scale, now.unscale(point));
    if (own == null) {
      return null;
    }
    judge.reopen();
    return new Leg(leg.method(), own, now.unscale(point), Entry.WARM, 0, null);
  }

  /** Tests a first-order point for negative curvature, and follows it if there is any. */
  private @Nullable Leg leaveSaddle(Leg leg, Formulation now, Iterate point) {
    if (now.form.n == 0 || !canTestCurvature(now)) {
      return null;
    }
    if (now.isKnownConvexAt(point)) {
      judge.secondOrder(SecondOrder.PASSED);
      return null;
    }
    var test = new SecondOrderTest((SparseForm) now.form, now.kkt(), 1, point.y);
    SecondOrder verdict = test.test(point);
    judge.secondOrder(verdict);
    boolean leave = verdict == SecondOrder.FAILED && saddles++ < MOST_ESCAPES && run.mayGoOn();
    SecondOrderTest.Descent descent = leave ? test.descend(point) : null;
    if (descent == null) {
      return null;
    }
    double mu = Centering.barrierFor(descent.gain() / (now.form.n + now.form.m));
    var step = new Step(leg.method(), 0, 0, descent.length(), 0, 0, 1, 'n', 1);
    return new Leg(leg.method(), now.scale, now.unscale(descent.point()), Entry.WARM, mu, step);
  }

  /**
   * A long step can saturate an exponential of a fit, and so end on a plateau that passes every
   * local test. Natural units take another path from the start.
   */
  private @Nullable Leg leavePlateau(Formulation now, Iterate point) {
    if (!auto
        || now.form.m > 0
        || untried.isEmpty()
        || untried.element().keepsVariables()
        || !canTestCurvature(now)
        || !run.mayGoOn()
        || !NewtonTest.isOnPlateau((SparseForm) now.form, point, now.scale(first.start()).x())) {
      return null;
    }
    judge.reopen();
    return cold(first.method(), untried.remove(), first.start());
  }

  private boolean canTestCurvature(Formulation now) {
    return run.options.get(BarrierOptions.SECOND_ORDER) && now.knowsCurvature();
  }

  /** Starts again from a point that looked infeasible, if there is reason to doubt it. */
  private @Nullable Leg challenge(Leg leg, Formulation now, Iterate point, double[] weights) {
    var challenge = new InfeasibilityChallenge(now.form, point, weights);
    Iterate lower = challenge.walkDownhill();
    if (lower != null) {
      Step step = Step.none(first.method(), 0, 0);
      return restarts++ < MOST_RESTARTS
          ? new Leg(first.method(), now.scale, now.unscale(lower), Entry.COLD, 0, step)
          : null;
    }
    if (now.form instanceof SparseForm sparse
        && !new LinearConflict(sparse, point, weights).stands()) {
      Point far = now.unscale(challenge.reach(sparse));
      Scale wider =
          restarts++ < MOST_RESTARTS
              ? scales.revised(now.scale, now.unscale(point), far.x())
              : null;
      return wider == null ? null : cold(first.method(), wider, now.unscale(point));
    }
    judge.keepCertificate(point, weights);
    certificate = now.unscale(Point.of(point.x, weights));
    proven = isProof(now, point, weights);
    if (proven || now.form.n == 0 || run.options.get(SteeringOptions.AS_PUBLISHED)) {
      return null;
    }
    Doubt doubt = auto ? doubts.apply(certificate) : Doubt.NONE;
    if (canTestCurvature(now) && violationSaddles++ < MOST_ESCAPES) {
      lower = challenge.leaveSaddle((SparseForm) now.form, now.kkt());
    }
    if (lower != null) {
      return cold(leg.method(), now.scale, now.unscale(lower));
    }
    if (!auto || doubt == Doubt.SLIGHT || lightenings++ >= MOST_LIGHTENINGS) {
      return null;
    }
    double push = run.options.get(BarrierOptions.BOUND_PUSH);
    Iterate start = Formulation.enter(now.form, now.scale(first.start()), push);
    RowPattern jacobian = ((SparseForm) now.form).jacobian;
    Point units = start == null ? null : challenge.lightenTraps(jacobian, start, now.scale.units());
    return units == null
        ? null
        : cold(leg.method(), new Scale(now.scale.sizes(), units), now.unscale(point));
  }

  /** Under {@code auto}, passes the point from one interior-point method to the other. */
  private @Nullable Leg handOver(Leg leg, Formulation now, Iterate point, boolean yielded) {
    Minimizer from = Objects.requireNonNull(now.active());
    boolean fromPipal = leg.method() == Method.PIPAL;
    boolean repaired = yielded && fromPipal && Pipal.isReadyToYield(run.errors());
    if (certificate != null && !repaired) {
      return null; // doubting it led nowhere, so the certificate stands
    }
    if (leg.entry() == Entry.RESTORING) {
      // Its point has ignored the objective, so it serves only an attempt that has no other.
      return repaired && handovers == 0
          ? cold(Method.PIPAL, now.scale, now.unscale(point))
          : postponed;
    }
    handovers++;
    Method next = fromPipal ? Method.FLEXIBLE : Method.PIPAL;
    if (repaired) {
      double mu = Math.min(MOST_RESUMED, Math.max(LEAST_RESUMED, from.barrier()));
      return new Leg(next, now.scale, now.unscale(point), Entry.WARM, mu, null);
    }
    // The multipliers of a method in trouble are worth nothing. If PIPAL could not make the point
    // feasible either, neither is the point: the first steps led astray, so retake them with care.
    Scale units = scales.tamed(now.scale, point);
    boolean gained = from.hasGained() && handovers <= 2;
    if (fromPipal && !gained && !retaken && !run.tolerances.isFeasible(run.errors())) {
      retaken = true;
      return new Leg(next, units, first.start(), Entry.CAUTIOUS, 0, null);
    }
    Leg onward = cold(next, units, now.unscale(point));
    return !fromPipal && postponed == null && suggestsConflict(leg, now, point, from)
        ? restore(units, onward.start(), onward)
        : onward;
  }

  /**
   * Returns whether Newton steps have stopped where the least violation is likely to be near: they
   * began near a solution or have removed most of the violation, or their multipliers are a proof.
   */
  private boolean suggestsConflict(Leg leg, Formulation now, Iterate point, Minimizer from) {
    boolean warm = first.entry() == Entry.WARM && leg.entry() == Entry.WARM;
    return !judge.hasSeenFeasible()
        && now.form.rows.totalViolation(point.constraints) > CLEAR_VIOLATION
        && (warm || from.hasGained() || isProof(now, point, point.y));
  }

  private Leg restore(Scale scale, Point start, Leg otherwise) {
    postponed = otherwise;
    return new Leg(Method.PIPAL, scale, start, Entry.RESTORING, 0, null);
  }

  private boolean isProof(Formulation now, Iterate point, double[] weights) {
    return now.form instanceof SparseForm sparse
        && LinearConflict.isProof(sparse, point, weights, run.linearRows());
  }

  private static Leg cold(Method method, Scale units, Point start) {
    return new Leg(method, units, start, Entry.COLD, 0, null);
  }
}
