package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.CompressedRows;
import dev.tiller.internal.support.store.IntList;
import dev.tiller.internal.support.store.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns the rows' partial derivatives into the constraints' Jacobian.
 *
 * <p>A <em>head</em> is a constraint, or an intermediate that several heads use. Each head has its
 * gradient formed by a reverse sweep that stops at other heads and adds their gradients. So neither
 * one long chain nor many constraints on the same chain cost more than their size. Where a few
 * constraints share a chain over many variables, those gradients would cost more than sweeping the
 * chain once for each constraint, and then only the constraints are heads.
 */
final class Jacobian {
  private static final int NONE = -1;

  private final Rows rows;
  private final boolean chained;
  private boolean[] isHead = new boolean[0];

  /** For each head, the intermediates that its sweep reaches, in ascending order. */
  private final IntList reached = new IntList();

  private int[] reachedStarts = new int[0];

  // The heads' gradients by the independent columns.
  private int[] starts;
  private IntList columns;

  /** The sweeps written out, on the gradients, then the partials, then the number 1. */
  private final @Nullable Products products;

  Jacobian(Rows rows) {
    this.rows = rows;
    starts = rows.starts;
    columns = rows.columns;
    int users = rows.intermediateCount > 0 ? constraintsUsingIntermediates() : 0;
    chained = users > 0;
    if (chained) {
      isHead = findHeads();
      if (!findPatterns((long) users * rows.starts[rows.intermediateCount])) {
        Arrays.fill(isHead, 0, rows.intermediateCount, false);
        findPatterns(Long.MAX_VALUE);
      }
      columns.trim();
    }
    products = chained && Products.mayHold(rows.columns.size()) ? record() : null;
  }

  private @Nullable Products record() {
    int one = columns.size() + rows.columns.size();
    var steps = new Products(one + 1);
    int[] places = new int[rows.width()];
    for (int head = 0; head < rows.count && !steps.isFull(); head++) {
      if (isHead[head]) {
        recordSweep(head, one, places, steps);
      }
    }
    return steps.finish();
  }

  private void recordSweep(int head, int one, int[] places, Products steps) {
    for (int k = starts[head]; k < starts[head + 1]; k++) {
      places[columns.get(k)] = k;
    }
    for (int r = reachedStarts[head]; r < reachedStarts[head + 1]; r++) {
      places[rows.base + reached.get(r)] = steps.newPlace();
    }
    recordPartials(head, one, places, steps);
    for (int r = reachedStarts[head + 1] - 1; r >= reachedStarts[head] && !steps.isFull(); r--) {
      int row = reached.get(r);
      if (isHead[row]) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
          steps.add(places[columns.get(k)], places[rows.base + row], k);
        }
      } else {
        recordPartials(row, places[rows.base + row], places, steps);
      }
    }
  }

  private void recordPartials(int row, int adjoint, int[] places, Products steps) {
    for (int k = rows.starts[row]; k < rows.starts[row + 1]; k++) {
      steps.add(places[rows.columns.get(k)], adjoint, columns.size() + k);
    }
  }

  private int constraintsUsingIntermediates() {
    int users = 0;
    for (int row = rows.firstConstraint(); row < rows.count; row++) {
      int k = rows.starts[row];
      while (k < rows.starts[row + 1] && rows.columns.get(k) < rows.base) {
        k++;
      }
      users += k < rows.starts[row + 1] ? 1 : 0;
    }
    return users;
  }

  private boolean[] findHeads() {
    boolean[] heads = new boolean[rows.count];
    int[] owners = new int[rows.intermediateCount + 1];
    Arrays.fill(owners, NONE);
    for (int row = rows.count - 1; row >= 0; row--) {
      int owner = row >= rows.firstConstraint() ? row : owners[row];
      heads[row] = owner == row;
      for (int k = rows.starts[row]; k < rows.starts[row + 1] && owner != NONE; k++) {
        int operand = rows.columns.get(k) - rows.base;
        if (operand >= 0) {
          owners[operand] = owners[operand] == NONE || owners[operand] == owner ? owner : operand;
        }
      }
    }
    return heads;
  }

  /** Gives up, and returns false, once the intermediates' gradients pass a number of entries. */
  private boolean findPatterns(long budget) {
    starts = new int[rows.count + 1];
    reachedStarts = new int[rows.count + 1];
    columns = new IntList(rows.columns.size());
    reached.clear();
    int[] seenBy = new int[rows.width()];
    Arrays.fill(seenBy, NONE);
    for (int head = 0; head < rows.count; head++) {
      if (isHead[head]) {
        findPattern(head, seenBy);
      }
      if (head < rows.intermediateCount && columns.size() > budget) {
        return false;
      }
      Room.requireForJacobian(columns.size() - rows.columns.size());
      starts[head + 1] = columns.size();
      reachedStarts[head + 1] = reached.size();
    }
    return true;
  }

  private void findPattern(int head, int[] seenBy) {
    visit(rows.columns, rows.starts[head], rows.starts[head + 1], head, seenBy);
    for (int r = reachedStarts[head]; r < reached.size(); r++) {
      int row = reached.get(r);
      if (isHead[row]) {
        visit(columns, starts[row], starts[row + 1], head, seenBy);
      } else {
        visit(rows.columns, rows.starts[row], rows.starts[row + 1], head, seenBy);
      }
    }
    Arrays.sort(reached.array(), reachedStarts[head], reached.size());
  }

  private void visit(IntList source, int from, int to, int head, int[] seenBy) {
    for (int k = from; k < to; k++) {
      int column = source.get(k);
      if (seenBy[column] != head) {
        seenBy[column] = head;
        if (column < rows.base) {
          columns.add(column);
        } else {
          reached.add(column - rows.base);
        }
      }
    }
  }

  /** Returns the pattern. Call it once: the rows may give up their own copy for it. */
  CompressedRows pattern(int columnCount) {
    int[] start = Arrays.copyOfRange(starts, rows.firstConstraint(), rows.count + 1);
    int offset = start[0];
    for (int i = 0; i < start.length; i++) {
      start[i] -= offset;
    }
    int[] column = Arrays.copyOfRange(columns.array(), offset, starts[rows.count]);
    if (!chained) {
      rows.share(column);
    }
    return new CompressedRows(columnCount, start, column);
  }

  /** One thread's workspace. */
  final class Sweeps {
    private final double[] gradients =
        products != null ? products.newWork() : new double[chained ? columns.size() : 0];
    private final double[] sums = new double[chained ? rows.width() : 0];

    private final double[] partials;
    private final Slice result;

    Sweeps(double[] partials) {
      this.partials = partials;
      result = new Slice(chained ? gradients : partials, starts[rows.firstConstraint()]);
    }

    Slice evaluate() {
      int offset = result.offset();
      boolean done = !chained || runProducts(offset);
      for (int head = 0; !done && head < rows.count; head++) {
        if (isHead[head]) {
          sweep(head);
        }
      }
      return result;
    }

    private boolean runProducts(int offset) {
      if (products == null) {
        return false;
      }
      Arrays.fill(gradients, 0, products.size(), 0);
      System.arraycopy(partials, 0, gradients, columns.size(), partials.length);
      gradients[columns.size() + partials.length] = 1;
      return products.run(gradients, offset, columns.size());
    }

    private void sweep(int head) {
      rows.addPartials(head, 1, partials, sums);
      for (int r = reachedStarts[head + 1] - 1; r >= reachedStarts[head]; r--) {
        int row = reached.get(r);
        double adjoint = take(rows.base + row);
        if (isHead[row]) {
          Loops.addSparse(adjoint, columns.array(), gradients, starts[row], starts[row + 1], sums);
        } else {
          rows.addPartials(row, adjoint, partials, sums);
        }
      }
      for (int k = starts[head]; k < starts[head + 1]; k++) {
        gradients[k] = take(columns.get(k));
      }
    }

    private double take(int column) {
      double sum = sums[column];
      sums[column] = 0;
      return sum;
    }
  }
}
