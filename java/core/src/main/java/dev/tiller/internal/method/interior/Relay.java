package dev.tiller.internal.method.interior;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.method.flexible.FlexibleMethod;
import dev.tiller.internal.method.pipal.Pipal;
import dev.tiller.internal.part.barrier.InteriorMethod;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Termination;
import org.jspecify.annotations.Nullable;

/** Holds the method that is running and, under {@code auto}, passes the iterate between the two. */
final class Relay {
  /** After this many handovers, a method that is stuck ends the run. */
  private static final int MOST_HANDOVERS = 12;

  // The range of the barrier parameter at which a point with good multipliers is taken over.
  private static final double LEAST_RESUMED = 1e-6;
  private static final double MOST_RESUMED = 1e-3;

  private final SparseForm form;
  private final KktSystem kkt;
  private final Run run;
  private final Method method;
  private final InfeasibilityReview review;
  private @Nullable FlexibleMethod flexible;
  private @Nullable Pipal pipal;
  private boolean onPipal;
  private boolean restarted;
  private boolean certified;
  private int handovers;

  Relay(SparseForm form, KktSystem kkt, Run run) {
    this.form = form;
    this.kkt = kkt;
    this.run = run;
    method = run.options.get(GeneralOptions.METHOD);
    onPipal = method == Method.PIPAL || method == Method.PIPAL_CONSERVATIVE;
    review = new InfeasibilityReview(form, kkt);
  }

  /** Iterates to a verdict, changing method whenever the active one yields or is stuck. */
  Termination iterate() {
    while (true) {
      Termination verdict = active().iterate();
      if (verdict == Termination.CONVERGED && !run.tolerances.isFeasible(run.errors())) {
        certified = true;
        if (reopen()) {
          continue;
        }
      }
      boolean stuck = verdict == Termination.STALLED || verdict == Termination.EVALUATION_ERROR;
      boolean repaired = verdict == null && onPipal && Pipal.isReadyToYield(run.errors());
      if (verdict != null && !stuck) {
        return verdict;
      }
      if (certified && !repaired && !run.hasSeenFeasible()) {
        return Termination.CONVERGED; // reopening led nowhere, so the certificate stands
      }
      if (verdict != null
          && (method != Method.AUTO || run.hasSeenAcceptable() || handovers >= MOST_HANDOVERS)) {
        return verdict;
      }
      handOver(repaired);
    }
  }

  /** Starts again from a point that looked infeasible, if there is reason to doubt it. */
  private boolean reopen() {
    Iterate point = active().point();
    boolean testable = kkt.hasExactHessian() && run.options.get(BarrierOptions.SECOND_ORDER);
    Iterate lower = testable ? review.leaveSaddle(point) : null;
    if (lower != null) {
      point = lower;
    } else if (method == Method.AUTO && review.lightenTraps(point, inside(form.start().x, point))) {
      discardMethods();
    } else {
      return false;
    }
    active().startCold(inside(point.x, point));
    return true;
  }

  private void handOver(boolean repaired) {
    InteriorMethod from = active();
    onPipal = !onPipal;
    handovers++;
    if (repaired) {
      active()
          .startWarm(from.point(), Math.min(MOST_RESUMED, Math.max(LEAST_RESUMED, from.barrier())));
      return;
    }
    // The multipliers of a method in trouble are worth nothing. If PIPAL could not make the point
    // feasible either, neither is the point: the first steps led astray, so retake them with care.
    boolean gained = from instanceof Pipal penalty && penalty.hasGained() && handovers <= 2;
    boolean restart = !onPipal && !gained && !restarted && !run.tolerances.isFeasible(run.errors());
    if (form.tameObjective(from.point())) {
      discardMethods();
    }
    if (restart) {
      restarted = true;
      flexible().becomeCautious();
    }
    active().startCold(inside((restart ? form.start() : from.point()).x, from.point()));
  }

  /** Both methods hold numbers in the scaling that they were built for. */
  private void discardMethods() {
    flexible = null;
    pipal = null;
  }

  /** Returns a point moved well inside its bounds, or the fallback if it cannot be evaluated. */
  private Iterate inside(double[] x, Iterate fallback) {
    Iterate point = form.newIterate();
    Vectors.copy(x, point.x);
    form.bounds.pushInside(point.x, run.options.get(BarrierOptions.BOUND_PUSH));
    return form.evaluate(point) && form.differentiate(point) ? point : fallback;
  }

  /** Returns the name of the active method. */
  Method activeName() {
    if (method != Method.AUTO) {
      return method;
    }
    return onPipal ? Method.PIPAL : Method.FLEXIBLE;
  }

  /** Returns the active method, which is built on first use, once the form has been scaled. */
  InteriorMethod active() {
    if (!onPipal) {
      return flexible();
    }
    if (pipal == null) {
      pipal = new Pipal(form, kkt, run, method == Method.PIPAL_CONSERVATIVE, method == Method.AUTO);
    }
    return pipal;
  }

  private FlexibleMethod flexible() {
    if (flexible == null) {
      flexible = new FlexibleMethod(form, kkt, run, method == Method.AUTO);
    }
    return flexible;
  }
}
