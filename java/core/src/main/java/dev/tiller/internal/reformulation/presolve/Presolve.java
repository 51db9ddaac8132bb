package dev.tiller.internal.reformulation.presolve;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.reformulation.scaling.Sizes;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A smaller problem with the same solutions, and the way back. It is made for one solve, from that
 * solve's bounds and parameters, and stands in front of the chain.
 */
public final class Presolve {
  /** A removed row may miss its limits by this share of its terms, or by less if asked. */
  private static final double TOLERANCE = 1e-9;

  /** Where all the terms of a removed row vanish, it is resolved to this share of their sizes. */
  private static final double VANISHED = 1e-2;

  /** Removing this share of the rows saves a short solve less than it costs. */
  private static final double FEW = 0.1;

  private final UserStage.Matrices user;
  private final Groups groups;
  private final List<Removal> removals;
  private final Columns columns;
  private final int[] rows;
  private final int protectedCount;
  private final ReducedProblem problem;
  private final WarmStart start;

  private Presolve(
      UserStage.Matrices user, DerivativeOrder order, Reduction reduction, Point from) {
    this.user = user;
    groups = reduction.groups;
    removals = reduction.removals;
    protectedCount = reduction.protectedCount;
    columns = reduction.columns;
    rows = reduction.rows;
    double[] x = columns.contract(from.x(), reduction.nonlinearUses);
    problem = new ReducedProblem(user, order, reduction, x);
    double[] y = from.y().clone();
    for (Removal removal : removals) {
      if (removal instanceof Removal.Duplicate duplicate) {
        y[duplicate.twin()] += duplicate.ratio() * y[duplicate.row()];
      }
    }
    for (int i = 0; i < y.length; i++) {
      y[i] = Double.isFinite(y[i]) ? -user.sign * y[i] : 0;
    }
    start = WarmStart.of(x, reduction.kept(y));
  }

  /**
   * Presolves a problem. Returns null if nothing is gained, and also if its rows conflict: a method
   * then finds the point of least violation of the problem as stated.
   *
   * @param formulas the problem's expressions, if it has any
   * @param tolerance the relative violation at which a method stops
   */
  public static @Nullable Presolve of(
      UserStage.Matrices user,
      DerivativeOrder order,
      @Nullable Formulas formulas,
      Point start,
      double tolerance) {
    if (formulas == null && IntStream.range(0, user.rows().size()).noneMatch(user::isLinear)) {
      return null;
    }
    if (formulas != null && user.rows().size() == 0 && !Hazards.mayExist(formulas.graph())) {
      return null;
    }
    double share = Math.min(TOLERANCE, tolerance / 10);
    Reduction reduction;
    if (formulas == null || formulas.graph().uses(Operator.CALL)) {
      double[] x = start.x().clone(); // the user's own code need not be defined at zero
      user.variables().pushInside(x, 0);
      reduction = Finding.NOTHING.next(user, formulas, x, share).reduction();
    } else {
      reduction =
          formulas
              .shared()
              .get(LastReduction.class, LastReduction::new)
              .find(user, formulas, share);
    }
    return reduction == null ? null : new Presolve(user, order, reduction, start);
  }

  /** Returns the smaller problem, which has the user's names and sense. */
  public Problem problem() {
    return problem;
  }

  /** Returns the start and its multipliers in the smaller problem. */
  public WarmStart start() {
    return start;
  }

  /** Returns the user's variables at a point of the smaller problem. */
  public double[] expand(double[] x) {
    return columns.expand(x, new double[columns.source.length]);
  }

  /** Returns the user's index of a row of the smaller problem. */
  public int statedRow(int row) {
    return rows[row];
  }

  /**
   * Returns a multiplier for each of the user's rows.
   *
   * @param inner those of the smaller problem
   * @param point the same point in the user's problem, evaluated and differentiated
   * @param certificate whether the multipliers are the weights of a certificate of infeasibility
   */
  public double[] multipliers(double[] inner, Iterate point, boolean certificate) {
    double[] y = scatter(inner);
    var multipliers = new Multipliers(user, groups, point, y, certificate ? 0 : 1);
    for (int k = removals.size() - 1; k >= 0; k--) {
      multipliers.undo(removals.get(k));
    }
    return y;
  }

  /**
   * Returns the sizes of the user's problem, from those of the smaller one and a point of its own.
   */
  public Sizes sizes(Sizes inner, Iterate point) {
    double[] variables = new double[point.x.length];
    Arrays.setAll(
        variables,
        j ->
            columns.source[j] < 0
                ? Math.abs(point.x[j])
                : Math.abs(columns.factor[j]) * inner.typical().x()[columns.source[j]]);
    double[] typical = scatter(inner.typical().constraints());
    double[] least = scatter(inner.leastRows());
    RowPattern pattern = user.jacobianPattern();
    for (Removal removal : removals) {
      int i = removal.row();
      for (int p = pattern.start[i]; p < pattern.start[i + 1]; p++) {
        double term = Math.abs(point.jacobian[p]) * variables[pattern.column[p]];
        typical[i] = Double.isFinite(term) ? Math.max(typical[i], term) : typical[i];
      }
      double limit = Math.min(Math.abs(user.rows().lower[i]), Math.abs(user.rows().upper[i]));
      least[i] = limit > 0 ? Math.min(limit, VANISHED * typical[i]) : VANISHED * typical[i];
    }
    return new Sizes(
        Point.ofValues(variables, typical, inner.typical().objective()),
        least,
        scatter(inner.leeway()));
  }

  private double[] scatter(double[] inner) {
    double[] whole = new double[user.rows().size()];
    for (int i = 0; i < rows.length; i++) {
      whole[rows[i]] = inner[i];
    }
    return whole;
  }

  /** Returns whether it has done no more than fix a few variables, as a measured state does. */
  public boolean isSlight() {
    if (protectedCount > 0 || removals.size() > FEW * rows.length) {
      return false;
    }
    for (Removal removal : removals) {
      if (!(removal instanceof Removal.Bound bound && bound.range().isPoint())) {
        return false;
      }
    }
    return true;
  }

  /** Says what has been removed, for the log. */
  public String summary() {
    int n = columns.source.length;
    long tied =
        IntStream.range(0, n).filter(j -> columns.source[j] >= 0).count() - columns.kept.length;
    long bounds =
        removals.stream()
            .filter(removal -> removal instanceof Removal.Bound bound && !bound.range().isPoint())
            .count();
    return String.format(
        Locale.ROOT,
        "removed %d of %d variables (%d fixed, %d substituted) and %d of %d constraints (%d are"
            + " now bounds)%s",
        n - columns.kept.length,
        n,
        n - columns.kept.length - tied,
        tied,
        user.rows().size() - rows.length,
        user.rows().size(),
        bounds,
        protectedCount == 0 ? "" : "; bounded " + protectedCount + " to keep functions defined");
  }
}
