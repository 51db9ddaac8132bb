package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.Cancellation;
import dev.tiller.internal.support.parallel.Team;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A dense symmetric matrix that is partly eliminated. Entry (i, j), i >= j, is {@code
 * columns[j][i]}: with one array a column and one index for a row, the JIT vectorizes the updates.
 *
 * <p>Eliminated columns hold L. The updates of the latest ones, the panel, are applied to the rest
 * of the matrix only when the panel is full; {@link #load} applies them to a copy of one column.
 * With a BLAS, the columns that cannot become pivots lie apart, in a {@link SchurComplement}.
 */
final class Front {
  /** The pivots in a panel. More would speed the products, and slow the search for pivots. */
  static final int PANEL = 32;

  /** The columns that a thread takes at a time. */
  static final int BLOCK = 64;

  /** Multiplications that take about as long as waking a thread. */
  private static final double WORTH_SHARING = 3e5;

  double[][] columns = new double[0][];

  /** The position in the whole matrix of each row. */
  int[] rows = new int[0];

  int size;
  int eliminated;

  /** The first this many columns are in {@link #columns}, and any others in the complement. */
  int held;

  private final @Nullable SchurComplement complement;
  private final Team.Job complementJob = this::updateStrip;

  /** The panel's columns of L D, and room for two candidates after them. */
  private final double[][] products;

  private int allocated;
  private int panelStart;
  private final Team team;

  /** One for each member of the team. */
  private final ColumnUpdate[] updates;

  private final Team.Job updateJob = this::updateColumns;
  private final @Nullable BlockUpdate blocks;
  private final Cancellation cancellation;

  Front(int capacity, @Nullable Gemm gemm, Team team, Cancellation cancellation) {
    this.team = team;
    blocks = gemm == null ? null : new BlockUpdate(gemm, team.size());
    complement = gemm == null ? null : new SchurComplement(gemm);
    products = new double[PANEL + 1][];
    updates = new ColumnUpdate[team.size()];
    for (int member = 0; member < updates.length; member++) {
      updates[member] = new ColumnUpdate(PANEL + 1);
    }
    this.cancellation = cancellation;
    allocate(capacity);
  }

  /** Returns how many threads a front of this order can keep busy. */
  static int mostThreads(int size) {
    return 1 + size / (2 * BLOCK);
  }

  /** Starts a zero matrix, of which the first columns may become pivots. */
  void reset(int summed, int updateRows) {
    size = summed + updateRows;
    if (size > columns.length) {
      allocate(size + size / 8);
    }
    eliminated = 0;
    panelStart = 0;
    held = size;
    if (complement != null && SchurComplement.suits(updateRows, summed)) {
      complement.reset(updateRows, summed);
      held = summed;
    }
    for (; allocated < held; allocated++) {
      columns[allocated] = new double[columns.length];
      cancellation.advance(columns.length);
    }
    for (int j = 0; j < held; j++) {
      Arrays.fill(columns[j], j, size, 0);
    }
  }

  private void allocate(int capacity) {
    allocated = 0;
    columns = new double[0][];
    rows = new int[capacity];
    for (int p = 0; p < products.length; p++) {
      products[p] = new double[capacity];
    }
    columns = new double[capacity][];
  }

  /** Returns the array that holds a column, whether or not that is among the {@link #held}. */
  double[] storage(int j) {
    return j < held || complement == null ? columns[j] : complement.values;
  }

  /** Returns where row 0 of a column would be in its storage. */
  int offset(int j) {
    return j < held || complement == null ? 0 : complement.columnStart(j - held) - held;
  }

  /** Returns the buffer of the first (0) or second (1) candidate for the next pivot. */
  double[] candidate(int which) {
    return products[eliminated - panelStart + which];
  }

  /** Fills a candidate's buffer with the up-to-date column j, from the first uneliminated row. */
  double[] load(int which, int j) {
    double[] target = candidate(which);
    for (int i = eliminated; i < j; i++) {
      target[i] = columns[i][j];
    }
    System.arraycopy(columns[j], j, target, j, size - j);
    int width = eliminated - panelStart;
    updates[0].subtract(target, eliminated, size, columns, panelStart, products, width, j);
    cancellation.advance((long) (size - eliminated) * (width + 1));
    return target;
  }

  /** Makes the second candidate the first. */
  void promoteSecondCandidate() {
    int first = eliminated - panelStart;
    double[] second = products[first + 1];
    products[first + 1] = products[first];
    products[first] = second;
  }

  /** Exchanges uneliminated rows and columns a and b, a <= b, in the candidates too. */
  void exchange(int a, int b) {
    if (a == b) {
      return;
    }
    int row = rows[a];
    rows[a] = rows[b];
    rows[b] = row;
    for (int j = 0; j < a; j++) {
      swap(columns[j], a, columns[j], b);
    }
    for (int p = 0; p < eliminated - panelStart + 2; p++) {
      swap(products[p], a, products[p], b);
    }
    swap(columns[a], a, columns[b], b);
    for (int i = a + 1; i < b; i++) {
      swap(columns[a], i, columns[i], b);
    }
    for (int i = b + 1; i < size; i++) {
      swap(columns[a], i, columns[b], i);
    }
  }

  /** Accepts the next one or two columns, which now hold L, with their candidates as L D. */
  void advance(int pivots) {
    eliminated += pivots;
    if (eliminated - panelStart >= PANEL) {
      flush();
    }
  }

  /** Brings the uneliminated part up to date. */
  void finish() {
    flush();
    if (complement != null && held < size) {
      double order = size - held;
      team.run(
          complement.strips(), complementJob, 0.5 * order * order * eliminated >= WORTH_SHARING);
    }
  }

  /** Applies the panel to the columns that are held. */
  private void flush() {
    int width = eliminated - panelStart;
    int rows = size - eliminated;
    for (int p = 0; complement != null && held < size && p < width; p++) {
      complement.addPivot(columns[panelStart + p], products[p], held);
    }
    if (width > 0 && eliminated < held) {
      if (blocks != null && BlockUpdate.repays(rows, width)) {
        blocks.pack(this, products, width);
      }
      team.run(blockCount(), updateJob, 0.5 * rows * (held - eliminated) * width >= WORTH_SHARING);
    }
    panelStart = eliminated;
  }

  private void updateStrip(int task, int member) {
    long work = Objects.requireNonNull(complement).update(complement.strips() - 1 - task);
    if (member == 0) {
      cancellation.advance(work);
    }
  }

  private int blockCount() {
    return (held - eliminated + BLOCK - 1) / BLOCK;
  }

  /** A team takes its last task first, so that one has the tallest columns. */
  private void updateColumns(int task, int member) {
    int width = eliminated - panelStart;
    int first = eliminated + (blockCount() - 1 - task) * BLOCK;
    int end = Math.min(first + BLOCK, held);
    if (blocks != null && BlockUpdate.repays(size - eliminated, width)) {
      blocks.apply(this, first, end, width, member);
    } else {
      for (int j = first; j < end; j++) {
        updates[member].subtract(columns[j], j, size, columns, panelStart, products, width, j);
      }
    }
    if (member == 0) {
      cancellation.advance((long) (size - first) * (end - first) * width);
    }
  }

  static void swap(double[] x, int i, double[] y, int j) {
    double value = x[i];
    x[i] = y[j];
    y[j] = value;
  }
}
