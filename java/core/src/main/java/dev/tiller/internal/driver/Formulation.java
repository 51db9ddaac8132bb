package dev.tiller.internal.driver;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.OperatorFault;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.flexible.FlexibleMethod;
import dev.tiller.internal.method.inexact.InexactMethod;
import dev.tiller.internal.method.newton.NewtonMethod;
import dev.tiller.internal.method.pipal.LeastViolation;
import dev.tiller.internal.method.pipal.Pipal;
import dev.tiller.internal.method.steering.LineSearchSqp;
import dev.tiller.internal.method.steering.TrustRegionMethod;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.DiagonalMap;
import dev.tiller.internal.reformulation.Reformulation;
import dev.tiller.internal.reformulation.scaling.Scale;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.run.Minimizer;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.internal.verdict.Examiner;
import dev.tiller.internal.verdict.Prospect;
import dev.tiller.solve.BarrierOptions;
import dev.tiller.solve.Count;
import dev.tiller.solve.DerivativeOptions;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Termination;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One chain, with all that holds numbers in its scale: the form, the KKT system with its Hessian
 * model, and the methods. A new scaling gets a new one.
 */
final class Formulation implements Examiner {
  /** Ever further from the bounds, for a start at which the functions are not defined. */
  private static final double[] FALLBACK_PUSHES = {1e-6, 1e-2, 0};

  /** For this long, the user's units are kept even if the sizes change: a restart costs more. */
  private static final int TRUSTED_ITERATIONS = 150;

  Scale scale;
  final Chain chain;
  final StandardForm form;

  private final Reformulation scaling;
  private final Run run;
  private final Scales scales;
  private final Map<Method, Minimizer> methods = new EnumMap<>(Method.class);
  private Point typical;
  private double @Nullable [] convexAt;
  private @Nullable KktSystem kkt;
  private @Nullable Iterate unmoved;
  private @Nullable Minimizer active;
  private boolean onKink;
  private boolean solvedEquations;

  Formulation(Subject subject, Chain unscaled, Scale scale, Scales scales, Run run) {
    this.scales = scales;
    this.scale = scale;
    this.run = run;
    scaling = DiagonalMap.scaling(scale.units());
    chain = unscaled.then(scaling);
    form = subject.form(scales.plain, scaling);
    form.equip(scales.plain.passes(), scales.plain.workspace());
    subject.useSizes(scale.keepsVariables() ? null : unscaled.back(scale.sizes().typical()).x());
    typical = judgeBy(scale);
  }

  /** Returns the typical sizes in this form. */
  private Point judgeBy(Scale chosen) {
    scale = chosen;
    Sizes scaled = scale.sizes().through(scaling::forward);
    run.enter(form, chain, scaled, this);
    return scaled.typical();
  }

  /** Starts a leg's method, and runs it to an outcome. */
  Outcome run(Leg leg) {
    if (leg.entry().isForEquations()) {
      return solveEquations(leg);
    }
    Outcome early = begin(leg);
    if (early != null) {
      return early;
    }
    Minimizer method = Objects.requireNonNull(active);
    try {
      return explained(method.iterate(), method.point());
    } catch (OperatorFault fault) {
      return failure(fault);
    }
  }

  private static Outcome failure(OperatorFault fault) {
    return new Outcome.Failed(Termination.EVALUATION_ERROR, String.valueOf(fault.getMessage()));
  }

  /** Starts a method, unless the leg ends at once. Apart, so that its iterate is freed by then. */
  private @Nullable Outcome begin(Leg leg) {
    boolean warm = leg.entry() == Leg.Entry.WARM;
    Iterate start =
        enter(form, scaling.forward(leg.start()), push(leg.method(), leg.entry(), run.options));
    if (start == null) {
      return run.failAtStart();
    }
    unmoved = start;
    active = null;
    onKink = false;
    Outcome outcome = leg.arrival() == null ? null : run.review(start, leg.arrival());
    if (leg.arrival() == null && warm && leg.barrier() == 0) {
      outcome = run.test(start);
    }
    if (form.n == 0) {
      return inspect(start);
    }
    if (outcome != null) {
      return outcome;
    }
    Minimizer method =
        leg.entry() == Leg.Entry.RESTORING
            ? new LeastViolation((SparseForm) form, kkt(), run)
            : methods.computeIfAbsent(leg.method(), this::create);
    active = method;
    unmoved = null;
    if (leg.entry() == Leg.Entry.CAUTIOUS) {
      method.becomeCautious();
    }
    try {
      if (warm) {
        method.startWarm(
            start, leg.barrier() > 0 ? leg.barrier() : Centering.warmBarrier(run.errors()));
      } else {
        method.startCold(start);
      }
      return null;
    } catch (OperatorFault fault) {
      return failure(fault);
    }
  }

  /** Calls any failure on a kink a stall, and tells the run of the kink. */
  private Outcome explained(Outcome outcome, Iterate point) {
    String kink = Outcome.isStuck(outcome) && !run.judge.hasSeenAcceptable() ? kinkAt(point) : "";
    onKink = !kink.isEmpty();
    if (onKink) {
      run.blame(kink);
    }
    return onKink ? Outcome.STALLED : outcome;
  }

  @Override
  public String kinkAt(Iterate point) {
    return form instanceof SparseForm sparse
        ? KinkProbe.describe(sparse, point.x, typical.x())
        : "";
  }

  /** Returns whether the last leg stalled on a kink. */
  boolean endedOnKink() {
    return onKink;
  }

  private Outcome solveEquations(Leg leg) {
    var newton = new NewtonMethod((SparseForm) form, typical.x(), run);
    active = null;
    onKink = false;
    unmoved = newton.point();
    Point start = scaling.forward(leg.start());
    Outcome outcome =
        leg.entry() == Leg.Entry.BLOCKS
            ? newton.persist(start)
            : newton.solve(start, leg.arrival());
    solvedEquations = newton.isSolved();
    return outcome;
  }

  /** Returns whether a leg for the equations alone has solved them. */
  boolean hasSolvedEquations() {
    return solvedEquations;
  }

  /** Returns how far a leg's start is moved inside its bounds. */
  static double push(Method method, Leg.Entry entry, Options options) {
    boolean near = entry == Leg.Entry.WARM || isActiveSet(method);
    return near ? 0 : options.get(BarrierOptions.BOUND_PUSH);
  }

  static boolean isActiveSet(Method method) {
    return method == Method.STEERING || method == Method.SL1QP || method == Method.SLQP;
  }

  /** Returns a point pushed inside its bounds and differentiated, or null if it is undefined. */
  static @Nullable Iterate enter(StandardForm form, Point start, double push) {
    Iterate point = form.newIterate();
    Vectors.copy(start.y(), point.y);
    double[] failed = {};
    for (int k = -1; k < FALLBACK_PUSHES.length; k++) {
      Vectors.copy(start.x(), point.x);
      form.bounds.pushInside(point.x, k < 0 ? push : FALLBACK_PUSHES[k]);
      if (!Arrays.equals(point.x, failed) || k < 0) {
        if (form.evaluate(point) && form.differentiate(point)) {
          return point;
        }
        failed = point.x.clone();
      }
    }
    return null;
  }

  /** With every variable fixed there is one point, which is optimal or infeasible. */
  private Outcome inspect(Iterate point) {
    double[] weights = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      double value = point.constraints[i];
      weights[i] = Math.signum(value - form.rows.pushInside(i, value, 0));
    }
    return run.judge.hasSeenAcceptable()
        ? new Outcome.Converged()
        : run.claimInfeasible(point, weights);
  }

  private Minimizer create(Method method) {
    boolean auto = run.options.get(GeneralOptions.METHOD) == Method.AUTO;
    return switch (method) {
      case AUTO, FLEXIBLE -> new FlexibleMethod((SparseForm) form, kkt(), run, auto);
      case PIPAL, PIPAL_CONSERVATIVE ->
          new Pipal((SparseForm) form, kkt(), run, method == Method.PIPAL_CONSERVATIVE, auto);
      case INEXACT -> new InexactMethod(form, run);
      case STEERING -> new LineSearchSqp((SparseForm) form, run);
      case SL1QP, SLQP -> new TrustRegionMethod(method, (SparseForm) form, run);
    };
  }

  /** Returns the KKT system of a sparse form, which the interior-point methods share. */
  KktSystem kkt() {
    if (kkt == null) {
      kkt = new KktSystem((SparseForm) form, run.backend);
    }
    return kkt;
  }

  /** Returns whether there is a Hessian of the problem's own, and leave to factor it. */
  boolean knowsCurvature() {
    return form.n > 0
        && form instanceof SparseForm sparse
        && sparse.hessianSource().kind() == DerivativeOptions.Hessian.EXACT
        && (run.options.get(GeneralOptions.METHOD) != Method.INEXACT
            || InexactMethod.mayFactor(run.options));
  }

  @Override
  public @Nullable Scale revise(Iterate point) {
    Scale revised = scales.revised(scale, unscale(point), null);
    if (revised == null) {
      run.judge.confirmSizes();
    } else if (scale.keepsVariables() && run.meter.count(Count.ITERATIONS) < TRUSTED_ITERATIONS) {
      typical = judgeBy(new Scale(revised.sizes(), scale.units()));
      return null;
    }
    return revised;
  }

  /**
   * Returns whether the derivatives at the last point are far too small for the objective's size.
   */
  boolean overstatesObjective() {
    Iterate point = point();
    if (point == null) {
      return true;
    }
    double[] terms = form.vector(form.n);
    if (kkt != null) {
      kkt.hessianTimes(typical.x(), terms);
    }
    for (int j = 0; j < form.n; j++) {
      terms[j] = (Math.abs(terms[j]) + Math.abs(point.gradient[j])) * typical.x()[j];
    }
    double largest = Vectors.maxNorm(terms);
    return largest > 0 && Sizes.STALE * largest < typical.objective();
  }

  /** Frees the methods and their matrix, once the run is over. */
  void release() {
    methods.clear();
    kkt = null;
    active = null;
  }

  /** Returns this scale for later solves, if a Hessian can show when it has become stale. */
  @Nullable Inheritance bequeath() {
    return knowsCurvature() ? scales.bequeath(scale) : null;
  }

  @Override
  public @Nullable Prospect prospect(Iterate point) {
    if (!knowsCurvature()) {
      return null;
    }
    var newton = new NewtonTest((SparseForm) form, kkt(), point);
    boolean factored =
        active != null && active.endedConvex() && Arrays.equals(point.x, active.point().x);
    NewtonTest.Curvature curvature = factored ? NewtonTest.Curvature.CONVEX : newton.factor();
    convexAt = curvature == NewtonTest.Curvature.CONVEX ? point.x.clone() : null;
    return curvature == NewtonTest.Curvature.NEGATIVE
        ? Prospect.SADDLE
        : newton.prospect(typical.x());
  }

  /** Completes the stopping test at a best point that is only acceptable. */
  void confirmBestPoint() {
    Point best = run.judge.unconfirmed();
    Iterate point = best == null ? null : enter(form, chain.forward(best), 0);
    if (point != null) {
      run.judge.confirm(point);
    }
  }

  /** Returns whether the stopping test has already made the second-order test at a point. */
  boolean isKnownConvexAt(Iterate point) {
    return Arrays.equals(point.x, convexAt);
  }

  /** Returns the method of the last leg, unless the leg ended at its start. */
  @Nullable Minimizer active() {
    return active;
  }

  /** Returns where the last leg ended, unless its start was undefined. */
  @Nullable Iterate point() {
    return active != null ? active.point() : unmoved;
  }

  /** Returns an iterate as a leg's start. */
  Point unscale(Iterate point) {
    return scaling.back(Point.of(point.x, point.y));
  }

  /** Returns a point of this scale as it is before scaling. */
  Point unscale(Point point) {
    return scaling.back(point);
  }

  /** Returns a leg's start in this scale. */
  Point scale(Point start) {
    return scaling.forward(start);
  }
}
