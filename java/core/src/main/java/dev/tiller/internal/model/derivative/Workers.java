package dev.tiller.internal.model.derivative;

import static dev.tiller.internal.model.derivative.ElementGroup.BLOCK;

import java.util.List;
import java.util.concurrent.ForkJoinTask;

/**
 * Runs programs on blocks of elements. Where there is enough work, several threads compute a wave
 * of blocks ahead. The caller still adds up the results in order, so they are the same, bit for
 * bit, on any number of threads.
 */
final class Workers {
  private static final int BLOCKS_IN_WAVE = 128;

  /** The work, as {@link Program#work} counts it, that repays waking a thread. */
  private static final int WORK_FOR_THREAD = 400_000;

  /** Below this much work for each output, copying it between threads costs what they save. */
  private static final int WORK_FOR_OUTPUT = 12;

  private final int threads;
  private final int registerCount;
  private final double[][][] registers;
  private final double[][] outputs;
  private final double[] weights;
  private final double[][][] wave;

  /** For each group, the costly values that one program leaves for the next, for each element. */
  private final double[][][] saved;

  private boolean waveIsParallel;

  Workers(List<ElementGroup> groups, int threads) {
    int mostRegisters = 0;
    int mostOutputs = 0;
    int longest = 0;
    saved = new double[groups.size()][][];
    for (ElementGroup group : groups) {
      if (group instanceof FormulaGroup formula) {
        mostRegisters = Math.max(mostRegisters, formula.kernel.registerCount());
        mostOutputs = Math.max(mostOutputs, formula.kernel.outputCount());
        longest = Math.max(longest, Math.min(BLOCK, formula.count));
        saved[group.position] = new double[formula.kernel.savedCount][formula.count];
      }
    }
    this.threads = Math.min(threads, BLOCKS_IN_WAVE);
    registerCount = mostRegisters;
    weights = new double[longest];
    outputs = new double[mostOutputs][];
    registers = new double[this.threads][][];
    registers[0] = blocks(registerCount);
    wave = new double[threads > 1 ? BLOCKS_IN_WAVE : 0][][];
  }

  /** Returns room for a block of weights. */
  double[] weights() {
    return weights;
  }

  /**
   * Returns a program's outputs, without their signs, for one block. Blocks must be asked for in
   * order.
   */
  double[][] outputs(Program program, FormulaGroup group, double[] values, int block) {
    int place = block % BLOCKS_IN_WAVE;
    if (place == 0) {
      int length = Math.min(BLOCK * BLOCKS_IN_WAVE, group.count - block * BLOCK);
      int useful = (int) Math.min(threads, (long) length * program.work / WORK_FOR_THREAD);
      waveIsParallel = useful > 1 && program.work >= WORK_FOR_OUTPUT * program.results.length;
      if (waveIsParallel) {
        runWave(program, group, values, block, (length + BLOCK - 1) / BLOCK, useful);
      }
    }
    if (waveIsParallel) {
      return wave[place];
    }
    program.run(group, values, block, registers[0], saved[group.position]);
    for (int k = 0; k < program.results.length; k++) {
      outputs[k] = registers[0][program.results[k]];
    }
    return outputs;
  }

  private void runWave(
      Program program, FormulaGroup group, double[] values, int first, int blocks, int useful) {
    var tasks = new ForkJoinTask<?>[useful];
    for (int t = 0; t < useful; t++) {
      int worker = t;
      tasks[t] =
          ForkJoinTask.adapt(
              () -> {
                for (int b = blocks * worker / useful; b < blocks * (worker + 1) / useful; b++) {
                  runBlock(program, group, values, first + b, worker, b);
                }
              });
    }
    ForkJoinTask.invokeAll(tasks);
  }

  private void runBlock(
      Program program, FormulaGroup group, double[] values, int block, int worker, int place) {
    if (registers[worker] == null) {
      registers[worker] = blocks(registerCount);
    }
    if (wave[place] == null || wave[place].length < program.results.length) {
      wave[place] = blocks(program.results.length);
    }
    program.run(group, values, block, registers[worker], saved[group.position]);
    for (int k = 0; k < program.results.length; k++) {
      System.arraycopy(registers[worker][program.results[k]], 0, wave[place][k], 0, weights.length);
    }
  }

  private double[][] blocks(int count) {
    return new double[count][weights.length];
  }
}
