package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.SecondOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tests the points of one run, in whatever scale it has, and remembers the best. */
public final class Judge {
  /** What a test has found. */
  public enum Finding {
    NOTHING,
    CONVERGED,
    UNBOUNDED
  }

  /** A slope of this share of the tolerance is none. */
  private static final double FLAT = 1e-3;

  /** A product of a multiplier and its slack is aimed at this share of the tolerance. */
  private static final double BARRIER_SHARE = 0.02;

  /**
   * On a variable with a tiny unit, the barrier's own force can be large in the user's units. Where
   * an error there is all that is left, the products are aimed this much lower.
   */
  private static final double DEEPER = 1e-8;

  final Tolerances tolerances;
  final BestPoint best;
  boolean unbounded;

  private final StoppingTest stopping;
  private final double[] noMultipliers;
  private StandardForm form;
  private Chain chain;
  private Yardstick yardstick;
  private Errors errors = Errors.UNKNOWN;
  private @Nullable Divergence divergence;
  private boolean holdsLastPoint;

  /** The rows' sizes at the start, in the user's units. */
  private double[] firstRows = {};

  /** The weighted violation of the certificate that is held, in the user's units. */
  private double conflict;

  /** Prepares to judge the points of the form at the end of a chain. */
  public Judge(Chain chain, StandardForm form, Point start, Tolerances tolerances) {
    this.chain = chain;
    this.form = form;
    this.tolerances = tolerances;
    yardstick = new Yardstick(form, Sizes.of(form.floors));
    stopping = new StoppingTest(tolerances, yardstick);
    noMultipliers = form.vector(form.m);
    double[] x = start.x().clone();
    form.bounds.pushInside(x, 0);
    best = new BestPoint(chain, yardstick.sizes, x, form.m, tolerances);
  }

  /** Goes on with another scaling of the same problem, whose sizes are given in the new form. */
  public void enter(StandardForm newForm, Chain newChain, Sizes sizes, Examiner examiner) {
    form = newForm;
    chain = newChain;
    yardstick = new Yardstick(form, sizes);
    stopping.enter(yardstick, examiner);
    double[] leeway = form.vector(form.m);
    double[] units = form.floors.constraints();
    for (int i = 0; i < form.m; i++) {
      leeway[i] = Math.min(Math.min(1, sizes.leeway()[i]), units[i]);
    }
    form.allowWidening(leeway);
    if (firstRows.length == 0) {
      firstRows = form.vector(form.m);
      Arrays.setAll(firstRows, i -> sizes.typical().constraints()[i] / units[i]);
    }
    if (divergence == null) {
      divergence = new Divergence(yardstick, firstRows, tolerances);
    }
    form.resolveObjective(Math.min(1, sizes.typical().objective()));
  }

  /** Takes note that a new survey has found the sizes to hold. */
  public void confirmSizes() {
    stopping.confirmSizes();
  }

  /**
   * Tests a differentiated point with its multipliers, and keeps it if it is the best.
   *
   * @param gradient that of {@code f + y'c}, if it is known
   */
  public Finding test(Iterate point, double @Nullable [] gradient) {
    double[] y = point.y;
    errors = stopping.measure(point, y, gradient);
    if (tolerances.isFeasible(errors) && form.m > 0 && isFlat(point)) {
      y = noMultipliers;
      errors = stopping.measure(point, y, point.gradient);
    }
    boolean constant = y == noMultipliers && Vectors.maxNorm(point.gradient) == 0;
    double target = tolerances.target();
    boolean passed =
        errors.overall() <= target
            && !hidesViolation(point, errors)
            && (constant || stopping.doubt(point, errors, target) == StoppingTest.NO_DOUBT);
    boolean converged = passed && stopping.isPolished(errors);
    unbounded =
        !passed
            && tolerances.isFeasible(errors)
            && divergence != null
            && divergence.isAt(point, yardstick);
    double unit = form.floors.objective();
    holdsLastPoint =
        converged
            || (unbounded && hasSeenAcceptable())
            || (best.isBeatenBy(point.objective / unit, errors, passed)
                && (passed || !repeatsConflict(point)));
    if (holdsLastPoint) {
      BestPoint.Kind kind = passed ? BestPoint.Kind.PASSED : BestPoint.Kind.ITERATE;
      best.keep(chain, yardstick, point, y, errors, kind);
    }
    double size = errors.objective().size() * unit;
    form.resolveObjective(Math.min(Math.min(1, size), Math.max(unit, size / Yardstick.STRICTER)));
    return converged ? Finding.CONVERGED : unbounded ? Finding.UNBOUNDED : Finding.NOTHING;
  }

  /**
   * Far enough out, huge terms excuse any violation. That refutes no certificate, unless the rows
   * in conflict are also much nearer to their limits.
   */
  private boolean repeatsConflict(Iterate point) {
    return holdsCertificate()
        && weightedViolation(point, chain.forward(best.point()).y()) > conflict / 2;
  }

  private double weightedViolation(Iterate point, double[] weights) {
    double sum = 0;
    for (int i = 0; i < form.m; i++) {
      sum += Math.abs(weights[i]) * form.rows.violation(i, point.constraints[i]);
    }
    return sum / form.floors.objective();
  }

  /**
   * Variables that drift far along a flat direction make terms so large that they excuse any
   * violation. Returns whether one matters both in the user's units and by its row's first size.
   */
  private boolean hidesViolation(Iterate point, Errors found) {
    double visible = Yardstick.STRICTER * tolerances.violation();
    for (int i = 0; i < firstRows.length && found.stated().relativeViolation() > visible; i++) {
      double excess = form.rows.violation(i, point.constraints[i]) / form.floors.constraints()[i];
      if (excess > Math.max(visible, tolerances.target() * firstRows[i])) {
        return true;
      }
    }
    return false;
  }

  /** Where the objective is flat, as when there is none, a feasible point needs no multipliers. */
  private boolean isFlat(Iterate point) {
    double size = errors.objective().size() * form.floors.objective();
    double least = FLAT * tolerances.target() * size;
    for (int j = 0; j < form.n; j++) {
      if (Math.abs(point.gradient[j]) * yardstick.reach(j, point.x[j]) > least) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether acceptable points have stopped getting better. Ask once an iteration. */
  public boolean isIdle() {
    return stopping.isIdle(errors, hasPassed());
  }

  /** Returns the user's best point, if it is acceptable but has not passed the whole test. */
  public @Nullable Point unconfirmed() {
    return hasSeenAcceptable() && !hasPassed() ? best.point() : null;
  }

  /** Completes the test, to the acceptable tolerance, at the {@link #unconfirmed} point. */
  public void confirm(Iterate point) {
    int variable = stopping.doubt(point, best.errors(), tolerances.optimality());
    if (variable != StoppingTest.NO_DOUBT) {
      best.doubt = "variable " + form.stage.variableName(variable);
    } else if (best.errors().stated().overall() <= Yardstick.STRICTER * tolerances.optimality()
        && !hidesViolation(point, best.errors())) {
      best.confirm();
    }
  }

  /**
   * Returns whether the best point is acceptable by a size that dwarfs its objective, and the
   * user's units do not bear that out: it looks far from optimal in them, or they mean nothing.
   */
  public boolean mayOweToSizes() {
    Errors found = best.errors();
    if (!hasSeenAcceptable() || !found.objective().isDwarfed()) {
      return false;
    }
    double stated = Math.max(found.stated().optimality(), found.stated().gap());
    return stated > Yardstick.STRICTER * tolerances.optimality()
        || (found.objective().isResolved() && !yardstick.hasOrdinaryUnits());
  }

  /** Doubts the best point again, so that the run goes on for a better. */
  public void reopen() {
    best.reopen();
  }

  /** Returns whether the best point has passed the stopping test. */
  public boolean hasPassed() {
    return best.kind() == BestPoint.Kind.PASSED;
  }

  /** Returns whether the best point is a certificate of infeasibility. */
  public boolean holdsCertificate() {
    return best.kind() == BestPoint.Kind.CERTIFICATE;
  }

  /** Returns whether any point so far was feasible, which refutes infeasibility. */
  public boolean hasSeenFeasible() {
    return tolerances.isFeasible(best.errors());
  }

  /** Returns whether any point so far met the first-order conditions acceptably. */
  public boolean hasSeenAcceptable() {
    return tolerances.isAcceptable(best.errors());
  }

  /** Returns the errors of the last point tested. */
  public Errors errors() {
    return errors;
  }

  /**
   * Returns the least barrier parameter worth using at an objective: the one at which each of so
   * many products, and their sum, is well within the stopping test.
   */
  public double leastBarrier(double objective, int products) {
    double unit = form.floors.objective();
    double each = Math.min(form.objectiveFloor(), hasSeenAcceptable() ? unit : 1);
    double vanished = Math.min(each, Yardstick.DEEPEST * errors.objective().size() * unit);
    double sum = Errors.GAP_ALLOWANCE * Math.max(vanished, Math.abs(objective));
    double aim = tolerances.target() * (hasPassed() ? stopping.sharpness() : 1);
    if (hasSeenAcceptable() && errors.stated().optimality() > tolerances.optimality()) {
      aim *= DEEPER;
    }
    return BARRIER_SHARE * aim * Math.min(each, sum / Math.max(1, products));
  }

  /**
   * Returns the relative error of weights, signed as y and of any size, as a certificate that no
   * direction reduces the weighted violation at a point. It is infinite at a feasible point.
   */
  public double certificateError(Iterate point, double[] weights) {
    return yardstick.certificateError(point, weights, tolerances.conflict());
  }

  /** Returns whether weights certify infeasibility, in a run that has seen no feasible point. */
  public boolean certifies(Iterate point, double[] weights) {
    return !hasSeenFeasible()
        && certificateError(point, weights) <= Tolerances.CERTIFICATE
        && !tolerances.isFeasible(yardstick.measure(point, weights, 1, null).errors());
  }

  /** Keeps a certificate for the result, unless one of less violation is held. */
  public void keepCertificate(Iterate point, double[] weights) {
    Errors found = yardstick.measure(point, weights, 1, null).errors();
    if (!holdsCertificate() || found.stated().violation() < best.errors().stated().violation()) {
      best.keep(chain, yardstick, point, weights, found, BestPoint.Kind.CERTIFICATE);
      conflict = weightedViolation(point, weights);
    }
  }

  /** Records the outcome of the second-order test at the last point tested, if it is the best. */
  public void secondOrder(SecondOrder outcome) {
    if (holdsLastPoint) {
      best.secondOrder = outcome;
    }
  }
}
