package dev.tiller.internal.linear.cpu;

import dev.tiller.backend.BackendException;
import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.linear.sparse.FactorCost;
import dev.tiller.internal.linear.sparse.Fronts;
import dev.tiller.internal.linear.sparse.Pivoting;
import dev.tiller.internal.support.parallel.Team;
import org.jspecify.annotations.Nullable;

/**
 * The fronts of one part of a {@link Partition}, or of its top, with their factors. A front's rows
 * are the pivots that its children delayed, its own pivots, and its update rows.
 */
final class Branch {
  /** Testing an entry of a delayed column and handing it on takes as long as this many flops. */
  private static final double FLOPS_PER_DELAYED_ENTRY = 60;

  final int[] nodes;
  final LowerFactor lower;
  final BlockDiagonal diagonal;
  int delayedPivots;
  double mixingFlops;
  double heirsFlops;

  private final Forest forest;
  private final Fronts tree;
  private final int[] columnStart;
  private final Cancellation cancellation;
  private final Front front;
  private final UpdateStack stack;
  private final PivotRule rule;
  private final ThresholdPivoting pivoting;
  private final Mixer mixer;
  private int[] index;

  /**
   * Allocates the storage, which is kept between factorizations.
   *
   * @param team shares the updates of large fronts
   */
  Branch(Forest forest, int[] nodes, @Nullable Gemm gemm, Team team, Cancellation cancellation) {
    this.forest = forest;
    this.nodes = nodes;
    this.cancellation = cancellation;
    tree = forest.analysis.fronts();
    columnStart = forest.analysis.matrix().columnStart();
    int largest = 0;
    int pivots = 0;
    int rows = 0;
    long entries = 0;
    for (int k = 0; k < nodes.length; k++) {
      int size = tree.pivots(nodes[k]) + tree.updates(nodes[k]);
      forest.place[nodes[k]] = k;
      largest = Math.max(largest, size);
      pivots += tree.pivots(nodes[k]);
      rows += size;
      entries += FactorCost.entries(tree.pivots(nodes[k]), tree.updates(nodes[k]));
    }
    front = new Front(largest, gemm, team, cancellation);
    index = new int[largest];
    stack = new UpdateStack(forest.analysis.cost().stackEntries() / forest.branches.length);
    cancellation.poll();
    rule = new PivotRule(forest.analysis.order());
    diagonal = new BlockDiagonal(pivots);
    pivoting = new ThresholdPivoting(front, rule, diagonal);
    mixer = new Mixer(front, rule, cancellation);
    lower = new LowerFactor(nodes.length, rows, entries);
  }

  /** Returns false if the rules say to give up. */
  boolean factor(double[] values, Pivoting limits) {
    rule.reset(values, columnStart);
    stack.clear();
    lower.clear();
    diagonal.clear();
    delayedPivots = 0;
    mixingFlops = 0;
    heirsFlops = 0;
    try {
      for (int node : nodes) {
        if (forest.nonconvex || !factorFront(node, values, limits)) {
          return false;
        }
      }
      return true;
    } catch (OutOfMemoryError | ArithmeticException e) {
      throw new BackendException(
          "the Java heap (-Xmx) has too little memory for the factors, at a front of order "
              + front.size,
          e);
    }
  }

  private boolean factorFront(int node, double[] values, Pivoting limits) {
    int delayed = 0;
    int negativeBefore = diagonal.negative();
    for (int c = tree.childStart()[node]; c < tree.childStart()[node + 1]; c++) {
      int child = tree.children()[c];
      delayed += forest.branchOf(child).lower.leftOver(forest.place[child]) - tree.updates(child);
      negativeBefore -= forest.negative[child];
    }
    int fullySummed = delayed + tree.pivots(node);
    if (delayed > 0 && fullySummed + tree.updates(node) > limits.maxFront()) {
      return false;
    }
    assemble(node, values, delayed);
    if (!pivoting.eliminate(fullySummed, limits)) {
      if (limits.maxFront() < Integer.MAX_VALUE) {
        return false; // the caller has other rules to try
      }
      throw new BackendException("the factorization overflowed");
    }
    forest.negative[node] = diagonal.negative() - negativeBefore;
    if (limits.convexOnly() && forest.negative[node] > forest.mostNegative[node]) {
      forest.nonconvex = true;
      return false;
    }
    lower.append(front, mixer.mix(fullySummed, limits));
    mixingFlops += mixer.flops();
    if (delayed > 0) {
      heirsFlops += FactorCost.flops(front.eliminated, front.size - front.eliminated);
      heirsFlops += FLOPS_PER_DELAYED_ENTRY * delayed * front.size;
    }
    forest.stackStart[node] = stack.push(front);
    countDelays(node, fullySummed);
    return heirsFlops <= limits.maxFlops();
  }

  /** Sums a front from the matrix and the children. */
  private void assemble(int node, double[] values, int delayed) {
    int fullySummed = delayed + tree.pivots(node);
    int updates = tree.updates(node);
    front.reset(fullySummed, updates);
    System.arraycopy(tree.updateRows(), tree.updateStart()[node], front.rows, fullySummed, updates);
    addColumns(node, values, delayed);
    int delayedEnd = delayed;
    for (int c = tree.childStart()[node + 1] - 1; c >= tree.childStart()[node]; c--) {
      delayedEnd = addChild(tree.children()[c], values, delayed, delayedEnd);
    }
  }

  private void addColumns(int node, double[] values, int shift) {
    int[] slotIndex = tree.slotIndex();
    int j = shift;
    for (int column = tree.firstColumn()[node]; column < tree.firstColumn()[node + 1]; column++) {
      front.rows[j] = column;
      double[] target = front.columns[j++];
      for (int p = columnStart[column], to = columnStart[column + 1]; p < to; p++) {
        target[shift + slotIndex[p]] = values[p];
      }
    }
  }

  /**
   * Adds a child's update matrix, its delayed rows ending at the given row; returns their start.
   */
  private int addChild(int child, double[] values, int shift, int delayedEnd) {
    Branch source = forest.branchOf(child);
    int size = source.lower.leftOver(forest.place[child]);
    int delayed = size - tree.updates(child);
    int delayedStart = delayedEnd - delayed;
    if (size > index.length) {
      index = new int[front.rows.length];
    }
    for (int i = 0; i < delayed; i++) {
      index[i] = delayedStart + i;
      front.rows[delayedStart + i] = source.lower.leftOverRow(forest.place[child], i);
    }
    int[] parentIndex = tree.parentIndex();
    for (int i = delayed, p = tree.updateStart()[child]; i < size; i++) {
      index[i] = shift + parentIndex[p++];
    }
    source.stack.addTo(front, forest.stackStart[child], index, size);
    if (source == this) {
      stack.popFrom(forest.stackStart[child]);
    } else {
      for (int i = 0; i < size; i++) {
        int row = front.rows[index[i]];
        rule.takeOver(source.rule, row, values[columnStart[row]]);
      }
    }
    cancellation.advance((long) size * size);
    return delayedStart;
  }

  /** Counts each delayed pivot once, in the front that it was meant for. */
  private void countDelays(int node, int fullySummed) {
    for (int i = front.eliminated; i < fullySummed; i++) {
      delayedPivots += front.rows[i] >= tree.firstColumn()[node] ? 1 : 0;
    }
  }
}
