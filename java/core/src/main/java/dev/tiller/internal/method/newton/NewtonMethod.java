package dev.tiller.internal.method.newton;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.method.newton.Search.Kind;
import dev.tiller.internal.run.Outcome;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.internal.structure.Matching;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.GeneralOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Solves a form's equalities within the bounds on its variables, with no regard to the objective or
 * the inequalities. There is no barrier, so a start that is nearly right stays so.
 */
public final class NewtonMethod {
  /** Newton's method on all rows at once needs no more steps than this where it works at all. */
  private static final int MOST_STEPS = 20;

  /** The share of the iteration limit that may be spent here. */
  private static final double BUDGET = 0.25;

  private final SparseForm form;
  private final Equations system;
  private final int[] equalities;
  private final Block all;
  private boolean solved;

  /** Prepares for a form that {@link #applies}, whose variables have the given typical sizes. */
  public NewtonMethod(SparseForm form, double[] sizes, Run run) {
    this.form = form;
    int budget = (int) (BUDGET * run.options.get(GeneralOptions.ITERATION_LIMIT));
    system = new Equations(form, sizes, run, Math.max(MOST_STEPS, budget));
    equalities = equalities(form);
    all = new Block(system, equalities, Vectors.indices(form.n, j -> true));
  }

  /** Returns whether there are equalities, and each can be given a variable of its own. */
  public static boolean applies(StandardForm form) {
    int count = equalities(form).length;
    return form instanceof SparseForm sparse
        && count > 0
        && count <= form.n
        && Matching.of(pattern(sparse)).size() == count;
  }

  /** Returns the number of variables less that of the equalities. */
  public static int freedom(StandardForm form) {
    return form.n - equalities(form).length;
  }

  private static int[] equalities(StandardForm form) {
    return Vectors.indices(form.m, form.rows::isEquality);
  }

  private static RowPattern pattern(SparseForm form) {
    return form.jacobian.selectRows(equalities(form));
  }

  /**
   * Takes a square system at once, and if that fails goes block by block from the same start.
   *
   * @param arrival the step that led to the start, if it is to be shown to the run
   * @return the run's reason to end, or else that there is no more to do here
   */
  public Outcome solve(Point start, @Nullable Step arrival) {
    Vectors.copy(start.y(), system.point.y);
    moveTo(start);
    if (arrival != null) {
      system.show(arrival);
    }
    solved = converge();
    if (!solved && system.mayGoOn()) {
      moveTo(start);
      var cascade = new Cascade(system, equalities, pattern(form));
      solved = cascade.splits() && cascade.solve(false) && converge();
    }
    return conclude();
  }

  /** Goes block by block, with every means for one that resists. Variables may be to spare. */
  public Outcome persist(Point start) {
    moveTo(start);
    solved =
        new Cascade(system, equalities, pattern(form)).solve(true) && (all.isWide() || converge());
    return conclude();
  }

  private Outcome conclude() {
    Outcome ending = system.ending();
    solved &= form.evaluate(system.point) && form.differentiate(system.point);
    if (ending == null && solved) {
      if (Vectors.maxNorm(system.point.gradient) > 0 && all.linearize()) {
        all.estimateMultipliers();
      }
      ending = system.run.test(system.point);
    }
    return ending != null ? ending : Outcome.STALLED;
  }

  private void moveTo(Point start) {
    Vectors.copy(start.x(), system.point.x);
    form.bounds.pushInside(system.point.x, 0);
    system.refresh();
  }

  /** Takes steps on all rows, to round-off unless the run is content sooner. */
  private boolean converge() {
    var search = new Search(all, Kind.DAMPED, Math.ulp(1.0), MOST_STEPS, 1);
    system.pursue(List.of(search), 'e');
    return search.isSolved();
  }

  /** Returns whether the equalities hold at the point. */
  public boolean isSolved() {
    return solved;
  }

  /** Returns the point reached, at which some functions may be undefined. */
  public Iterate point() {
    return system.point;
  }
}
