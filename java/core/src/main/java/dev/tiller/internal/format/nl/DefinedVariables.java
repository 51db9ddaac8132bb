package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import java.util.Arrays;

/**
 * The shared subexpressions that a file names once, so that its size stays linear in the model's.
 * They are numbered as the format asks: used by both constraints and objective, by constraints
 * only, by the objective only; and within each class, operands first.
 *
 * <p>They are used only where writing everything out would cost too much. AMPL's solver library of
 * 2019, which Linux distributions ship, drops a defined variable's curvature from the Hessian when
 * an earlier term has the same variables, as in {@code exp(x) + d} with {@code d = sin(x)}.
 */
final class DefinedVariables {
  /** Everything is written out if that gives at most this many times the nodes... */
  private static final double AFFORDABLE_GROWTH = 8;

  /** ...or at most this many nodes. */
  private static final double AFFORDABLE_SIZE = 200_000;

  /** A shared expression of at most this many nodes is as short written out each time. */
  private static final int TRIVIAL_SIZE = 3;

  /**
   * Readers evaluate every defined variable, even one in a branch not taken, where it may have no
   * value. So such an expression is written out each time, unless it has more nodes than this.
   */
  private static final int GUARDED_SIZE = 1000;

  private static final int[] CLASSES = {Usage.BOTH, Usage.CONSTRAINTS, Usage.OBJECTIVE};

  private final int[] numbers;
  private final IntStack nodes = new IntStack();
  private final int[] classSizes = new int[CLASSES.length];

  DefinedVariables(ModelData model) {
    var usage = new Usage(model);
    IntStack chosen =
        affordsWritingOut(model, usage) ? new IntStack() : choose(model.graph(), usage);
    numbers = new int[model.graph().size()];
    Arrays.fill(numbers, -1);
    for (int c = 0; c < CLASSES.length; c++) {
      for (int k = 0; k < chosen.size(); k++) {
        int node = chosen.items()[k];
        if (usage.users(node) == CLASSES[c]) {
          numbers[node] = nodes.size();
          nodes.push(node);
          classSizes[c]++;
        }
      }
    }
  }

  private static boolean affordsWritingOut(ModelData model, Usage usage) {
    Graph graph = model.graph();
    double[] sizes = new double[graph.size()];
    double sharedSize = 0;
    for (int node = 0; node < sizes.length; node++) {
      sizes[node] = 1;
      for (int k = 0; k < graph.operandCount(node); k++) {
        sizes[node] += sizes[graph.operand(node, k)];
      }
      sharedSize += usage.isUsed(node) ? graph.operandCount(node) : 0;
    }
    double size = sizes[model.objective()];
    for (int i = 0; i < model.constraints().size(); i++) {
      size += sizes[model.constraints().node(i)];
    }
    return size <= Math.max(AFFORDABLE_SIZE, AFFORDABLE_GROWTH * sharedSize);
  }

  private static IntStack choose(Graph graph, Usage usage) {
    var chosen = new IntStack();
    int[] writtenSizes = new int[graph.size()];
    for (int node = 0; node < writtenSizes.length; node++) {
      int size = 1;
      for (int k = 0; k < graph.operandCount(node) && size <= GUARDED_SIZE; k++) {
        size += writtenSizes[graph.operand(node, k)];
      }
      if (usage.isShared(node) && size > (usage.isGuarded(node) ? GUARDED_SIZE : TRIVIAL_SIZE)) {
        chosen.push(node);
        size = 1;
      }
      writtenSizes[node] = Math.min(size, GUARDED_SIZE + 1);
    }
    return chosen;
  }

  int count() {
    return nodes.size();
  }

  /** Returns the size of class 0, 1 or 2. */
  int classSize(int index) {
    return classSizes[index];
  }

  int node(int number) {
    return nodes.items()[number];
  }

  /** Returns a node's number among the defined variables, or -1. */
  int number(int node) {
    return node < numbers.length ? numbers[node] : -1;
  }
}
