package dev.tiller.cuda;

import dev.tiller.cuda.Blas.Block;
import dev.tiller.cuda.Schedule.Panel;
import dev.tiller.cuda.Tables.Level;
import dev.tiller.cuda.Tables.Range;
import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.linear.sparse.SymbolicAnalysis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The multifrontal LDL' factorization of a matrix on the device, and solves with it. Every launch
 * is prepared here once; to factor or to solve is to queue a list of them, with no wait.
 */
final class LevelFactor {
  /** The fields of the struct Pivot in panel.cuh. */
  private static final int PIVOT_FIELDS = 3;

  /** The right side that {@link #solve} replaces by the solution. */
  final Span vector;

  private final Device device;
  private final Driver driver;
  private final Owner owner;
  private final Schedule schedule;
  private final Tables tables;
  private final Span workspace;
  private final Span factor;
  private final Span pivots;
  private final Span panels;
  private final Span leastPivot;
  private final List<Runnable> factorSteps = new ArrayList<>();
  private final List<Runnable> solveSteps = new ArrayList<>();

  /** Leaves the {@link Tally} of each factorization in {@code total}. */
  LevelFactor(Device device, Owner owner, Plan plan, ScaledSystem system, Span total) {
    this.device = device;
    this.owner = owner;
    driver = device.driver();
    schedule = plan.schedule();
    tables = new Tables(schedule, plan.largeRows());
    workspace = driver.doubles(owner, schedule.workspaceLength());
    factor = driver.doubles(owner, schedule.factorLength());
    vector = driver.doubles(owner, plan.analysis().order());
    pivots = driver.doubles(owner, PIVOT_FIELDS * vector.length());
    panels = device.staging().constant(owner, tables.panels);
    leastPivot = driver.doubles(owner, 1);
    prepareFactorization(plan, system, total);
    prepareSolve();
  }

  void factor(TinyPivots rule, Cancellation cancellation) {
    device.staging().upload(new double[] {rule.least}, 0, leastPivot);
    for (Runnable step : factorSteps) {
      cancellation.poll();
      step.run();
    }
  }

  void solve() {
    solveSteps.forEach(Runnable::run);
  }

  private void prepareFactorization(Plan plan, ScaledSystem system, Span total) {
    Staging staging = device.staging();
    SymbolicAnalysis analysis = plan.analysis();
    Span strips = staging.constant(owner, tables.strips);
    Span pieces = staging.constant(owner, tables.pieces);
    Span tiles = staging.constant(owner, tables.tiles);
    Span parentRows = staging.constant(owner, analysis.fronts().parentIndex());
    Span frontRows =
        staging.constant(owner, tables.frontRows(analysis.matrix(), plan.pattern().rows()));
    int panelCount = schedule.panels.size();
    Span tallies = driver.doubles(owner, (long) Tally.FIELDS * panelCount);
    for (Level level : tables.levels) {
      factorSteps.add(
          driver.prepare(
              Kernel.ASSEMBLE,
              level.strips().count(),
              Kernel.threadsFor(level.meanRows()),
              part(strips, level.strips(), Tables.STRIP_FIELDS),
              pieces,
              parentRows,
              system.matrix.start,
              frontRows,
              system.matrix.values,
              workspace));
      factorSteps.add(
          forPanels(
              Kernel.FACTOR_PANELS,
              level,
              system.original,
              plan.primal(),
              leastPivot,
              workspace,
              factor,
              pivots,
              part(tallies, level.panels(), Tally.FIELDS)));
      factorSteps.add(
          driver.prepare(
              Kernel.UPDATE_TILES,
              level.tiles().count(),
              Kernel.TILE_THREADS,
              part(tiles, level.tiles(), Tables.TILE_FIELDS),
              panels,
              factor,
              workspace));
      level.large().forEach(panel -> factorSteps.add(largeUpdate(panel)));
    }
    factorSteps.add(
        driver.prepare(
            Kernel.TOTAL_TALLIES, 1, Kernel.threadsFor(panelCount), panelCount, tallies, total));
  }

  /** F22 -= L21 W21', where W21 has taken the place of F21 in the front. */
  private Runnable largeUpdate(Panel panel) {
    int stride = schedule.order(panel.front());
    long corner = schedule.diagonal(panel.front(), panel.skipped());
    long rest = schedule.diagonal(panel.front(), panel.skipped() + panel.width());
    var l21 = new Block(factor.from(panel.factor() + panel.width()), panel.rows());
    var w21 = new Block(workspace.from(corner + panel.width()), stride);
    var f22 = new Block(workspace.from(rest), stride);
    return () -> device.blas().subtractProduct(panel.below(), panel.width(), l21, w21, f22);
  }

  private void prepareSolve() {
    Groups sources = tables.forwardSources();
    Span start = device.staging().constant(owner, sources.start());
    Span source = device.staging().constant(owner, sources.items());
    Span positions = device.staging().constant(owner, tables.positions());
    Span work = driver.doubles(owner, schedule.slots());
    List<Runnable> backward = new ArrayList<>();
    for (Level level : tables.levels) {
      solveSteps.add(
          forPanels(Kernel.SOLVE_FORWARD, level, pivots, factor, start, source, work, vector));
      backward.add(forPanels(Kernel.SOLVE_BACKWARD, level, pivots, factor, positions, vector));
    }
    Collections.reverse(backward);
    solveSteps.addAll(backward);
  }

  /** Prepares a kernel with a block for each panel of a level, which is its first argument. */
  private Runnable forPanels(Kernel kernel, Level level, Object... rest) {
    return driver.prepare(
        kernel,
        level.panels().count(),
        Kernel.threadsFor(level.meanRows()),
        Driver.prepend(part(panels, level.panels(), Tables.PANEL_FIELDS), rest));
  }

  private static Span part(Span table, Range range, int fields) {
    return table.slice((long) range.first() * fields, (long) range.count() * fields);
  }
}
