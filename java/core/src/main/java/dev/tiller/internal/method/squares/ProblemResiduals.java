package dev.tiller.internal.method.squares;

import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** The constraint functions of a problem, taken as residuals. Their Jacobian is sparse. */
public class ProblemResiduals implements ResidualFunction {
  /** A block of this many rows by a few dozen columns stays in the cache. */
  private static final int BLOCK = 256;

  final Problem problem;

  /** Row i has the Jacobian entries {@code order[starts[i]..starts[i + 1])}. */
  final int[] starts;

  final int[] order;

  /** The column of each entry, in the same sequence as {@link #order}. */
  final int[] columnOf;

  /** The row of each entry, likewise. */
  final int[] rowOf;

  private final int size;
  private final int[][] places;
  private final double[] entries;
  private final BitSet used;
  private double @Nullable [] differentiatedAt;

  /**
   * Where a Jacobian's entries lie. It holds for any problem of the same pattern, on any thread.
   */
  public static final class Layout {
    private final int[] starts;
    private final int[] order;
    private final int[] columnOf;
    private final int[] rowOf;
    private final BitSet used = new BitSet();

    /** By column and row, the place of each entry of a full Jacobian; empty for any other. */
    private final int[][] places;

    /** Reads a problem's Jacobian pattern. */
    public Layout(Problem problem) {
      SparsePattern pattern = problem.jacobianPattern();
      starts = new int[problem.constraintBounds().size() + 1];
      order = sortByKey(pattern.size(), pattern::row, starts);
      columnOf = new int[order.length];
      rowOf = new int[order.length];
      for (int k = 0; k < order.length; k++) {
        columnOf[k] = pattern.column(order[k]);
        rowOf[k] = pattern.row(order[k]);
        used.set(columnOf[k]);
      }
      places = findPlaces(used.length(), starts.length - 1);
    }

    private int[][] findPlaces(int width, int rows) {
      if (order.length != (long) width * rows) {
        return new int[0][];
      }
      int[][] found = new int[width][rows];
      var seen = new BitSet();
      for (int k = 0; k < order.length; k++) {
        found[columnOf[k]][rowOf[k]] = order[k];
        seen.set(rowOf[k] * width + columnOf[k]);
      }
      return seen.cardinality() == order.length ? found : new int[0][];
    }
  }

  /** Reads the problem's Jacobian pattern. */
  public ProblemResiduals(Problem problem) {
    this(problem, new Layout(problem));
  }

  /** Takes a pattern that has been read before. */
  public ProblemResiduals(Problem problem, Layout layout) {
    this.problem = problem;
    starts = layout.starts;
    order = layout.order;
    columnOf = layout.columnOf;
    rowOf = layout.rowOf;
    used = layout.used;
    places = layout.places;
    size = starts.length - 1;
    entries = new double[order.length];
  }

  /** Returns 0 to count - 1 in the order of their keys, and writes where each key's run starts. */
  static int[] sortByKey(int count, IntUnaryOperator key, int[] starts) {
    for (int k = 0; k < count; k++) {
      starts[key.applyAsInt(k) + 1]++;
    }
    for (int i = 1; i < starts.length; i++) {
      starts[i] += starts[i - 1];
    }
    int[] next = starts.clone();
    int[] sorted = new int[count];
    for (int k = 0; k < count; k++) {
      sorted[next[key.applyAsInt(k)]++] = k;
    }
    return sorted;
  }

  /** Returns the multiplications that form the Gram matrix from the sparse rows. */
  public double gramWork() {
    double work = 0;
    for (int i = 0; i < size; i++) {
      double length = starts[i + 1] - starts[i];
      work += length * (length + 1) / 2;
    }
    return work;
  }

  /** Returns the Jacobian's entries at a point, in the order of the problem's pattern. */
  final double[] jacobian(double[] x) {
    if (!Arrays.equals(x, differentiatedAt)) {
      forgetJacobian();
      problem.jacobian(x, entries);
      differentiatedAt = x.clone();
    }
    return entries;
  }

  /** Returns the variables that a residual holds. */
  public final int[] variablesOf(int row) {
    return Arrays.copyOfRange(columnOf, starts[row], starts[row + 1]);
  }

  /** Returns a residual's derivatives by those variables. */
  public final double[] slopesOf(int row, double[] x) {
    double[] values = jacobian(x);
    return Arrays.stream(order, starts[row], starts[row + 1]).mapToDouble(k -> values[k]).toArray();
  }

  /** Makes the next call for the Jacobian compute it afresh. */
  protected final void forgetJacobian() {
    differentiatedAt = null;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void values(double[] x, double[] residuals) {
    problem.constraints(x, residuals);
  }

  @Override
  public int blockSize() {
    return Math.min(size, BLOCK);
  }

  @Override
  public void columns(double[] x, int block, double[][] columns) {
    double[] values = jacobian(x);
    int first = block * BLOCK;
    if (places.length == columns.length) {
      for (int j = 0; j < columns.length; j++) {
        gather(values, places[j], first, columns[j]);
      }
      return;
    }
    for (double[] column : columns) {
      Arrays.fill(column, 0);
    }
    for (int k = starts[first], end = starts[Math.min(size, first + BLOCK)]; k < end; k++) {
      columns[columnOf[k]][rowOf[k] - first] += values[order[k]];
    }
  }

  private static void gather(double[] values, int[] places, int first, double[] column) {
    for (int i = 0, count = Math.min(column.length, places.length - first); i < count; i++) {
      column[i] = values[places[first + i]];
    }
  }

  @Override
  public boolean hasHessians() {
    return problem.derivativeOrder() == DerivativeOrder.SECOND;
  }

  @Override
  public void addHessians(double[] x, double[] weights, double[] triangle) {
    SparsePattern pattern = problem.hessianPattern();
    double[] values = new double[pattern.size()];
    problem.hessian(x, 0, weights, values);
    for (int k = 0; k < values.length; k++) {
      triangle[DenseModel.place(pattern.row(k), pattern.column(k))] += values[k];
    }
  }

  @Override
  public boolean mayDependOn(int variable) {
    return used.get(variable);
  }
}
