package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.parallel.Team;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Runs the passes over the elements, on several threads where there is enough work. Every sum has
 * one order, so the bits are the same on any number of threads. External functions are called by
 * the calling thread alone.
 */
final class Workers {
  /** The work, as {@link Program#work} counts it, that repays waking a thread. */
  private static final long WORK_FOR_THREAD = 300_000;

  /** Blocks in one task of the values: enough to hide its claim, and few enough to share evenly. */
  private static final int BLOCKS_IN_TASK = 8;

  /** The values that are computed ahead of their sums, in blocks: they stay in the cache. */
  private static final int BLOCKS_IN_WAVE = 128;

  /** Below this much work for an element, passing its value between threads costs what it saves. */
  private static final int WORK_FOR_VALUE = 12;

  private final Rows rows;
  private final double[] values;
  private final double[] partials;
  private final Team team;
  private final Frame[] frames;
  private final List<FormulaGroup> formulas = new ArrayList<>();
  private final List<CallGroup> calls = new ArrayList<>();

  /** For each group and block, the costly values that one program leaves for the next. */
  private final double[][][][] saved;

  /** Each task of the linear terms or of the partials has the rows from one cut to the next. */
  private final int[] rowCuts;

  /** The parts that the Hessians are summed in, which depend on the model alone. */
  private final int hessianParts;

  // What the present pass works on.
  private int waveGroup;
  private int waveStart;
  private double[][] wave = {};
  private HessianSink[] sinks = {};

  private final Team.Job valuesJob = this::computeWave;
  private final Team.Job linearJob = (task, member) -> addLinearTerms(task);
  private final Team.Job partialsJob = this::computePartials;
  private final Team.Job hessianJob = this::addHessians;

  Workers(Rows rows, double[] values, double[] partials, Team team) {
    this.rows = rows;
    this.values = values;
    this.partials = partials;
    this.team = team;
    saved = new double[rows.groups.size()][][][];
    long gradientWork = partials.length;
    long hessianWork = 0;
    long blocks = 0;
    for (ElementGroup group : rows.groups) {
      if (group instanceof FormulaGroup formula) {
        formulas.add(formula);
        saved[group.position] = roomToSave(formula);
        gradientWork += (long) group.count * (formula.kernel.gradient.work + group.activeCount);
        hessianWork += group.count * (formula.kernel.hessian.work + group.hessianSize());
        blocks += group.blockCount();
      } else if (group instanceof CallGroup call) {
        calls.add(call);
      }
    }
    frames = new Frame[team.size()];
    frames[0] = new Frame(formulas);
    // A block with rows on both sides of a cut is computed twice, so groups must be long.
    long useful = Math.min(gradientWork / WORK_FOR_THREAD, blocks / (2L * formulas.size() + 1));
    rowCuts = cutRows(team.size() == 1 ? 1 : (int) Math.max(1, Math.min(2L * team.size(), useful)));
    hessianParts = hessianWork >= 2 * WORK_FOR_THREAD ? 2 : 1;
  }

  private static double[][][] roomToSave(FormulaGroup group) {
    double[][][] room = new double[group.blockCount()][][];
    for (int block = 0; block < room.length; block++) {
      room[block] = new double[group.kernel.savedCount][];
      for (int k = 0; k < room[block].length; k++) {
        room[block][k] = new double[group.blockLength(block)];
      }
    }
    return room;
  }

  private int[] cutRows(int tasks) {
    int[] cuts = new int[tasks + 1];
    for (int task = 1; task < tasks; task++) {
      int entry = (int) ((long) partials.length * task / tasks);
      int found = Arrays.binarySearch(rows.starts, cuts[task - 1], rows.count, entry);
      cuts[task] = found < 0 ? -found - 1 : found;
    }
    cuts[tasks] = rows.count;
    return cuts;
  }

  private Frame frame(int member) {
    if (frames[member] == null) {
      frames[member] = new Frame(formulas);
    }
    return frames[member];
  }

  /** Adds each weighted element of a group to its row's value. */
  void addValues(ElementGroup group) {
    if (group instanceof CallGroup call) {
      call.addValues(values);
    } else if (group instanceof FormulaGroup formula) {
      for (int first = 0; first < group.blockCount(); first += BLOCKS_IN_WAVE) {
        addValues(formula, first, Math.min(BLOCKS_IN_WAVE, group.blockCount() - first));
      }
    }
  }

  private void addValues(FormulaGroup group, int first, int blocks) {
    int work = group.kernel.value.work;
    boolean shared =
        team.size() > 1
            && work >= WORK_FOR_VALUE
            && (long) blocks * ElementGroup.BLOCK * work >= WORK_FOR_THREAD;
    if (shared) {
      if (wave.length == 0) {
        wave = new double[BLOCKS_IN_WAVE][ElementGroup.BLOCK];
      }
      waveGroup = group.position;
      waveStart = first;
      team.run((blocks + BLOCKS_IN_TASK - 1) / BLOCKS_IN_TASK, valuesJob);
    }
    for (int block = first; block < first + blocks; block++) {
      double[] terms =
          shared
              ? wave[block - first]
              : group.values(block, values, saved[group.position][block], frames[0]);
      group.addValues(block, terms, values);
    }
  }

  private void computeWave(int task, int member) {
    var group = (FormulaGroup) rows.groups.get(waveGroup);
    int first = waveStart + task * BLOCKS_IN_TASK;
    for (int block = first; block < Math.min(first + BLOCKS_IN_TASK, group.blockCount()); block++) {
      double[] terms = group.values(block, values, saved[waveGroup][block], frame(member));
      System.arraycopy(terms, 0, wave[block - waveStart], 0, group.blockLength(block));
    }
  }

  /** Adds the linear terms of the objective and the constraints to their values. */
  void addLinearTerms() {
    team.run(rowCuts.length - 1, linearJob);
  }

  private void addLinearTerms(int task) {
    rows.addLinearTerms(Math.max(rows.objective(), rowCuts[task]), rowCuts[task + 1], values);
  }

  /** Writes the rows' partial derivatives. Follows the values at the same point. */
  void computePartials() {
    team.run(rowCuts.length - 1, partialsJob);
    for (int g = 0; g < calls.size(); g++) {
      calls.get(g).addPartials(values, partials);
    }
  }

  private void computePartials(int task, int member) {
    int firstRow = rowCuts[task];
    int endRow = rowCuts[task + 1];
    rows.coefficients.copy(rows.starts[firstRow], rows.starts[endRow], partials);
    for (int g = 0; g < formulas.size(); g++) {
      FormulaGroup group = formulas.get(g);
      if (group.activeCount > 0) {
        int from = firstRow == 0 ? 0 : group.firstFrom(rows.base + firstRow);
        int to = endRow == rows.count ? group.count : group.firstFrom(rows.base + endRow);
        group.addPartials(from, to, values, saved[group.position], frame(member), partials);
      }
    }
  }

  /** Adds a group's weighted gradients to the partials. Follows its values at the same point. */
  void addPartials(ElementGroup group) {
    if (group instanceof CallGroup call) {
      call.addPartials(values, partials);
    } else if (group instanceof FormulaGroup formula) {
      formula.addPartials(0, group.count, values, saved[group.position], frames[0], partials);
    }
  }

  /** Returns the number of sinks that the Hessians need. */
  int hessianParts() {
    return hessianParts;
  }

  /**
   * Sums the elements' Hessians, each in one of the sinks. Follows the partials at the same point.
   */
  void addHessians(HessianSink[] parts) {
    sinks = parts;
    team.run(hessianParts, hessianJob);
    for (int g = 0; g < calls.size(); g++) {
      calls.get(g).addHessians(values, parts[0]);
    }
  }

  private void addHessians(int part, int member) {
    Arrays.fill(sinks[part].sums, 0, sinks[part].size, 0);
    for (int g = 0; g < formulas.size(); g++) {
      FormulaGroup group = formulas.get(g);
      int share = (part + g) % hessianParts; // so that groups of one block take turns
      int blocks = group.hessianSize() == 0 ? 0 : group.blockCount();
      for (int block = blocks * share / hessianParts;
          block < blocks * (share + 1) / hessianParts;
          block++) {
        group.addHessians(block, values, saved[group.position][block], frame(member), sinks[part]);
      }
    }
  }
}
