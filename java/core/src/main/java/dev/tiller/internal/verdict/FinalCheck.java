package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.OperatorFault;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.reformulation.presolve.Presolve;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.SecondOrder;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what kind of point a run holds, from a fresh evaluation of the user's own unscaled
 * problem. No method's verdict reaches the user any other way.
 */
public final class FinalCheck {
  /** A certificate's terms below this share of the largest are noise, not conflicts. */
  private static final double LEAST_TERM = 1e-4;

  /** The note on an optimum whose residuals would not convince a reader. */
  public static final String ROUND_OFF =
      "the point is as accurate as it can be, but round-off keeps its first-order error large";

  public final Status status;
  public final SecondOrder secondOrder;
  public final Errors errors;
  public final Sizes sizes;
  public final double objective;
  public final double[] x;
  public final double[] constraints;
  public final double[] multipliers;
  public final double[] boundMultipliers;
  public final List<Conflict> conflicts;

  /** Whether a certificate of infeasibility holds everywhere, and not only near the point. */
  public final boolean proven;

  /** Whether the point is optimal although its error in ordinary units is far too large. */
  public final boolean owesToRoundOff;

  /** Whether a size that the derivatives do not bear out may have excused a violation. */
  public final boolean overstatesRow;

  /** What keeps the point from a verdict, by name; empty if it has one, or is undefined. */
  public final String doubt;

  /**
   * Checks a judge's best point.
   *
   * @param presolve what has made the judge's problem from the user's, if anything
   * @param form that of the user's own problem
   * @param sign 1 for a minimization, -1 for a maximization
   * @param tighten makes the variables that lifting has added to a point exact
   * @param noise at a point, what may be wrong in each entry of the Lagrangian's gradient, or null
   * @param linearRows gives the rows that are linear, although the form does not say so
   */
  public FinalCheck(
      Judge judge,
      @Nullable Presolve presolve,
      StandardForm form,
      double sign,
      Consumer<double[]> tighten,
      Function<Iterate, double @Nullable []> noise,
      Supplier<IntPredicate> linearRows) {
    BestPoint best = judge.best;
    Point held = best.point();
    Iterate point = form.newIterate();
    Vectors.copy(presolve == null ? held.x() : presolve.expand(held.x()), point.x);
    if (!judge.holdsCertificate()) {
      tighten.accept(point.x);
    }
    boolean defined = form.evaluate(point);
    form.differentiate(point);
    double[] y =
        presolve == null
            ? held.y()
            : presolve.multipliers(held.y(), point, judge.holdsCertificate());
    double largest = judge.holdsCertificate() ? Vectors.maxNorm(y) : 1;
    Arrays.setAll(point.y, i -> y[i] / largest);
    sizes = presolve == null ? best.sizes() : presolve.sizes(best.sizes(), point);
    var yardstick = new Yardstick(form, sizes);
    Measurement measured = null;
    Status kind = Status.UNDECIDED;
    try {
      measured =
          yardstick.measure(point, point.y, best.errors().objective().size(), noise.apply(point));
      kind = classify(judge, measured.errors(), yardstick, point);
    } catch (OperatorFault fault) {
      Arrays.fill(yardstick.z, 0);
    }
    errors = measured == null ? Errors.UNKNOWN : measured.errors();
    status = kind;
    overstatesRow = measured != null && yardstick.overstatesRow(point, judge.tolerances.target());
    owesToRoundOff =
        status == Status.OPTIMAL
            && judge.tolerances.looksFarFromOptimal(errors)
            && yardstick.hasOrdinaryUnits();
    secondOrder = status == Status.OPTIMAL ? best.secondOrder : SecondOrder.NOT_TESTED;
    objective = sign * point.objective + 0.0;
    x = point.x.clone();
    constraints = point.constraints.clone();
    doubt = measured == null || !defined ? "" : doubt(measured, best);

    boolean infeasible = status == Status.INFEASIBLE;
    double sense = infeasible ? 1 : sign;
    multipliers = new double[form.m];
    Vectors.add(multipliers, -sense, point.y, multipliers);
    boundMultipliers = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      double z = yardstick.z[j];
      boolean bounded = Double.isFinite(z > 0 ? form.bounds.lower[j] : form.bounds.upper[j]);
      boundMultipliers[j] = bounded && Double.isFinite(z) ? sense * z + 0.0 : 0;
    }
    conflicts = infeasible ? conflicts(yardstick) : List.of();
    proven =
        infeasible
            && form instanceof SparseForm sparse
            && LinearConflict.isProof(sparse, point, point.y, linearRows.get());
  }

  private static Status classify(Judge judge, Errors errors, Yardstick yardstick, Iterate point) {
    Tolerances tolerances = judge.tolerances;
    if (tolerances.isFeasible(errors) && Double.isFinite(point.objective)) {
      boolean passed = judge.hasPassed() || judge.best.kind() == BestPoint.Kind.CONFIRMED;
      return judge.unbounded
          ? Status.UNBOUNDED
          : passed && tolerances.isAcceptable(errors) ? Status.OPTIMAL : Status.FEASIBLE;
    }
    boolean certified =
        judge.holdsCertificate()
            && yardstick.certificateError(point, point.y, tolerances.conflict())
                <= Tolerances.CERTIFICATE;
    return certified ? Status.INFEASIBLE : Status.UNDECIDED;
  }

  private String doubt(Measurement measured, BestPoint best) {
    if (status == Status.UNDECIDED && errors.violation() > 0) {
      return "the largest violation for its size is in " + measured.mostViolated();
    }
    return status == Status.FEASIBLE && x.length > 0
        ? "optimality is most in doubt for "
            + (best.doubt.isEmpty() ? measured.leastStationary() : best.doubt)
        : "";
  }

  /** Lists what has a part in the certificate. A weight counts by the size of what it weighs. */
  private List<Conflict> conflicts(Yardstick yardstick) {
    StandardForm form = yardstick.form;
    double[] terms = new double[form.m];
    double[] violations = new double[form.m];
    for (int i = 0; i < form.m; i++) {
      violations[i] = form.rows.violation(i, constraints[i]);
      terms[i] = Math.abs(multipliers[i]) * Math.max(yardstick.rowReach(i), violations[i]);
    }
    double least = Math.max(LEAST_TERM * Vectors.maxNorm(terms), Double.MIN_NORMAL);
    List<Conflict> found = new ArrayList<>();
    for (int i = 0; i < form.m; i++) {
      if (terms[i] >= least) {
        String name = form.stage.rowName(i);
        found.add(
            new Conflicting(Conflict.Kind.CONSTRAINT, i, name, multipliers[i], violations[i]));
      }
    }
    for (int j = 0; j < form.n; j++) {
      if (Math.abs(boundMultipliers[j]) * yardstick.reach(j, x[j]) >= least) {
        double violation = form.bounds.violation(j, x[j]);
        String name = form.stage.variableName(j);
        found.add(new Conflicting(Conflict.Kind.BOUND, j, name, boundMultipliers[j], violation));
      }
    }
    found.sort(Comparator.comparingDouble(Conflict::violation).reversed());
    return List.copyOf(found);
  }
}
