package dev.tiller.internal.method.interior;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Termination;
import org.jspecify.annotations.Nullable;

/** Runs the interior-point methods from the start to a verdict, leaving any saddle on the way. */
public final class InteriorPointSolver {
  private static final int MOST_ESCAPES = 10;

  private final SparseForm form;
  private final Run run;
  private final KktSystem kkt;
  private final Relay relay;

  /** Prepares the method that the run's options name. */
  public InteriorPointSolver(SparseForm form, Run run) {
    this.form = form;
    this.run = run;
    kkt = new KktSystem(form, run.backend);
    relay = new Relay(form, kkt, run);
  }

  /** Runs to the end. */
  public Termination solve() {
    Iterate point = form.start();
    form.bounds.pushInside(point.x, form.isWarm() ? 0 : run.options.get(BarrierOptions.BOUND_PUSH));
    if (!form.begin(point)) {
      return run.failAtStart();
    }
    Termination verdict = start(point);
    for (int escapes = 0; ; escapes++) {
      boolean convex = false;
      if (verdict == null) {
        verdict = relay.iterate();
        point = relay.active().point();
        convex = relay.active().endedConvex();
      }
      if (!callsForTest(verdict)) {
        return verdict;
      }
      if (convex) {
        run.secondOrder(SecondOrder.PASSED);
        return verdict;
      }
      var test = new SecondOrderTest(form, kkt, 1, point.y);
      SecondOrder outcome = test.test(point);
      run.secondOrder(outcome);
      SecondOrderTest.Descent descent =
          outcome == SecondOrder.FAILED && escapes < MOST_ESCAPES && run.mayGoOn()
              ? test.descend(point)
              : null;
      if (descent == null) {
        return verdict;
      }
      point = descent.point();
      verdict = resume(descent);
    }
  }

  private @Nullable Termination start(Iterate point) {
    double barrier = form.isWarm() ? 0 : run.options.get(BarrierOptions.INITIAL_BARRIER);
    Termination verdict = run.review(point, Step.none(relay.activeName(), barrier, 0));
    if (verdict == null && form.isWarm()) {
      relay.active().startWarm(point, Centering.warmBarrier(run.errors()));
    } else if (verdict == null) {
      relay.active().startCold(point);
    }
    return verdict;
  }

  /** Counts a move along negative curvature as an iteration, and goes on from there. */
  private @Nullable Termination resume(SecondOrderTest.Descent descent) {
    var step = new Step(relay.activeName(), 0, 0, descent.length(), 0, 0, 1, 'n', 1);
    Termination verdict = run.review(descent.point(), step);
    if (verdict == null) {
      double mu = Centering.barrierFor(descent.gain() / (form.n + form.m));
      relay.active().startWarm(descent.point(), mu);
    }
    return verdict;
  }

  private boolean callsForTest(Termination verdict) {
    return (verdict == Termination.CONVERGED || verdict == Termination.STALLED)
        && run.tolerances.isAcceptable(run.errors())
        && !run.isUnbounded()
        && kkt.hasExactHessian()
        && run.options.get(BarrierOptions.SECOND_ORDER);
  }
}
