package dev.tiller.internal.model.derivative;

/**
 * Straight-line code whose every instruction is a loop over a block of elements. All shapes of all
 * models share those few loops, so the JIT compiler vectorizes them once and early.
 */
final class Program {
  private static final int COSTLY_WORK = 30;

  final int registerCount;

  /** Output k is {@code signs[k]} times the register {@code results[k]}. */
  final int[] results;

  final double[] signs;

  /** The work for one element, roughly in multiplications. */
  final int work;

  private final Instruction[] code;
  private final int[] targets;

  Program(Instruction[] code, int[] targets, int registerCount, int[] results, double[] signs) {
    this.code = code;
    this.targets = targets;
    this.registerCount = registerCount;
    this.results = results;
    this.signs = signs;
    int total = 0;
    for (Instruction instruction : code) {
      total += instruction.isCostly() ? COSTLY_WORK : 1;
    }
    work = total;
  }

  /** Runs the code for one block of a group. */
  void run(FormulaGroup group, double[] values, int block, double[][] registers, double[][] saved) {
    int length = group.blockLength(block);
    int first = block * ElementGroup.BLOCK;
    for (int k = 0; k < code.length; k++) {
      Instruction step = code[k];
      double[] out = registers[targets[k]];
      int position = (int) step.number();
      switch (step.kind()) {
        case APPLY -> apply(step, registers, out, length);
        case INPUT ->
            Loops.gather(
                values, group.indices[block], 1 + position, group.indexStride, out, length);
        case DATUM ->
            Loops.copyStrided(group.numbers[block], 1 + position, group.numberStride, out, length);
        case LITERAL -> Loops.fill(step.number(), out, length);
        case LOAD -> System.arraycopy(saved[position], first, out, 0, length);
        case SAVE -> System.arraycopy(out, 0, saved[position], first, length);
        case GUARDED_PRODUCT ->
            Loops.guardedProduct(registers[step.a()], registers[step.b()], out, length);
        case LOWER_POWER ->
            Loops.lowerPower(
                registers[step.a()], registers[step.b()], registers[step.c()], out, length);
      }
    }
  }

  private static void apply(Instruction step, double[][] registers, double[] out, int length) {
    double[] a = registers[step.a()];
    double[] b = step.b() < 0 ? a : registers[step.b()];
    switch (step.operator()) {
      case ADD -> Loops.add(a, b, out, length);
      case SUBTRACT -> Loops.subtract(a, b, out, length);
      case MULTIPLY -> Loops.multiply(a, b, out, length);
      case DIVIDE -> Loops.divide(a, b, out, length);
      case SQRT -> Loops.sqrt(a, out, length);
      case SIN -> Loops.sin(a, out, length);
      case COS -> Loops.cos(a, out, length);
      case EXP -> Loops.exp(a, out, length);
      case IF -> Loops.choose(a, b, registers[step.c()], out, length);
      default -> Loops.any(step.operator(), a, b, out, length);
    }
  }
}
