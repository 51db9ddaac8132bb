package dev.tiller.internal.model.derivative;

import static dev.tiller.internal.model.derivative.HessianStructure.CROSS_END;
import static dev.tiller.internal.model.derivative.HessianStructure.CROSS_START;
import static dev.tiller.internal.model.derivative.HessianStructure.FILL_SIZE;
import static dev.tiller.internal.model.derivative.HessianStructure.LINK_SIZE;
import static dev.tiller.internal.model.derivative.HessianStructure.NEXT;
import static dev.tiller.internal.model.derivative.HessianStructure.NONE;
import static dev.tiller.internal.model.derivative.HessianStructure.OUTER_START;
import static dev.tiller.internal.model.derivative.HessianStructure.SOURCE;

import java.util.Arrays;

/** Evaluates the Lagrangian's Hessian by the plan of a {@link HessianStructure}. */
final class Hessian {
  private final HessianStructure plan;
  private final Workers workers;
  private final HessianSink[] sinks;
  private final double[] slots;
  private final double[] sums;
  private final double[] work;
  private final int intermediateEntries;

  Hessian(Rows rows, HessianStructure plan, double[] adjoints, int firstAdjoint, Workers workers) {
    this.workers = workers;
    this.plan = plan;
    sinks = new HessianSink[workers.hessianParts()];
    for (int part = 0; part < sinks.length; part++) {
      sinks[part] = new HessianSink(plan, adjoints, firstAdjoint);
      sinks[part].sums = new double[part == 0 ? 0 : plan.slotCount()];
    }
    boolean chained = plan.resultStart > 0;
    slots = new double[chained ? plan.columns.size() : 0];
    sums = new double[chained ? rows.width() : 0];
    work = plan.products == null ? new double[0] : plan.products.newWork();
    intermediateEntries = rows.starts[rows.intermediateCount];
  }

  /** Writes the result, given the rows' partials and their adjoints. */
  void evaluate(double[] partials, double[] result) {
    boolean chained = slots.length > 0;
    sinks[0].sums = chained ? slots : result;
    workers.addHessians(sinks);
    for (int part = 1; part < sinks.length; part++) {
      Loops.add(sinks[0].sums, sinks[part].sums, sinks[0].sums, plan.slotCount());
    }
    if (chained) {
      double[] filled = runProducts(partials) ? work : fillRows(partials);
      System.arraycopy(filled, plan.resultStart, result, 0, slots.length - plan.resultStart);
    }
  }

  private void copyPartials(double[] partials) {
    int[] links = plan.links.array();
    for (int slot = 0; slot < plan.resultStart; slot++) {
      int source = links[slot * LINK_SIZE + SOURCE];
      if (source != NONE) {
        slots[slot] = partials[source];
      }
    }
  }

  private boolean runProducts(double[] partials) {
    if (plan.products == null) {
      return false;
    }
    System.arraycopy(slots, 0, work, 0, slots.length);
    System.arraycopy(partials, 0, work, slots.length, intermediateEntries);
    Arrays.fill(work, slots.length + intermediateEntries, plan.products.size(), 0);
    return plan.products.run(work, plan.resultStart, slots.length);
  }

  private double[] fillRows(double[] partials) {
    copyPartials(partials);
    int[] fills = plan.fills.array();
    for (int f = 0; f < plan.fills.size(); f += FILL_SIZE) {
      fillRow(fills[f], fills[f + 1], fills[f + 2]);
    }
    return slots;
  }

  private void fillRow(int firstLink, int start, int end) {
    int[] links = plan.links.array();
    int[] columns = plan.columns.array();
    for (int slot = firstLink; slot != NONE; slot = links[slot * LINK_SIZE + NEXT]) {
      int at = slot * LINK_SIZE;
      Loops.addSparse(
          slots[slot], columns, slots, links[at + CROSS_START], links[at + CROSS_END], sums);
      int outer = links[at + OUTER_START];
      if (outer != NONE) {
        Loops.addSparse(
            Loops.guarded(slots[outer - 1], slots[slot]), columns, slots, outer, slot + 1, sums);
      }
    }
    for (int slot = start; slot < end; slot++) {
      slots[slot] += sums[columns[slot]];
      sums[columns[slot]] = 0;
    }
  }
}
