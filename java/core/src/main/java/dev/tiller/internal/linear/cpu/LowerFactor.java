package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.FactorCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The unit lower triangular factor, front by front: each front's rows, and its columns packed below
 * the diagonal. Values lie in pages, so that L can grow without a copy and exceed one array.
 */
final class LowerFactor {
  private static final int MAX_PAGE = 1 << 22;

  private final int pageSize;
  private final List<double[]> pages = new ArrayList<>();
  private final int[] page;
  private final int[] offset;
  private final int[] pivots;
  private final int[] rowStart;
  private final @Nullable Mixing[] mixings;
  private int[] rows;
  private int count;
  private int currentPage;
  private int used;
  private long entries;
  private double flops;

  LowerFactor(int fronts, int predictedRows, long predictedEntries) {
    pageSize = (int) Math.min(MAX_PAGE, predictedEntries / 4 + 64);
    page = new int[fronts];
    offset = new int[fronts];
    pivots = new int[fronts];
    mixings = new Mixing[fronts];
    rowStart = new int[fronts + 1];
    rows = new int[predictedRows];
    pages.add(new double[pageSize]);
  }

  void clear() {
    count = 0;
    currentPage = 0;
    used = 0;
    entries = 0;
    flops = 0;
  }

  long entries() {
    return entries;
  }

  double flops() {
    return flops;
  }

  /** Returns the order of the update matrix that a front passed on, delayed rows included. */
  int leftOver(int front) {
    return rowStart[front + 1] - rowStart[front] - pivots[front];
  }

  /** Returns the position of a row of that update matrix. */
  int leftOverRow(int front, int index) {
    return rows[rowStart[front] + pivots[front] + index];
  }

  /** Stores the eliminated columns of the next front, and how it mixed the delayed ones. */
  void append(Front front, @Nullable Mixing mixing) {
    mixings[count] = mixing;
    int size = front.size;
    int width = front.eliminated;
    int rowEnd = Math.addExact(rowStart[count], size);
    if (rowEnd > rows.length) {
      rows = Arrays.copyOf(rows, Math.max(rowEnd, rowEnd + rowEnd / 8));
    }
    System.arraycopy(front.rows, 0, rows, rowStart[count], size);
    long frontEntries = FactorCost.entries(width, size - width);
    double[] values = reserve(Math.toIntExact(frontEntries - width));
    page[count] = currentPage;
    offset[count] = used;
    pivots[count] = width;
    rowStart[++count] = rowEnd;
    for (int k = 0; k < width; k++) {
      System.arraycopy(front.columns[k], k + 1, values, used, size - k - 1);
      used += size - k - 1;
    }
    entries += frontEntries + (mixing == null ? 0 : mixing.entries());
    flops += FactorCost.flops(width, size - width);
  }

  private double[] reserve(int length) {
    if (length > pages.get(currentPage).length - used) {
      if (currentPage + 1 == pages.size()) {
        pages.add(new double[Math.max(pageSize, length)]);
      } else if (pages.get(currentPage + 1).length < length) {
        pages.set(currentPage + 1, new double[length]);
      }
      currentPage++;
      used = 0;
    }
    return pages.get(currentPage);
  }

  /** Overwrites x with the solution of L y = x. */
  void solve(double[] x) {
    for (int front = 0; front < count; front++) {
      forward(front, x);
      Mixing mixing = mixings[front];
      if (mixing != null) {
        mixing.forward(x);
      }
    }
  }

  /** Overwrites x with the solution of L' y = x. */
  void solveTransposed(double[] x) {
    for (int front = count - 1; front >= 0; front--) {
      Mixing mixing = mixings[front];
      if (mixing != null) {
        mixing.backward(x);
      }
      backward(front, x);
    }
  }

  private void forward(int front, double[] x) {
    double[] values = pages.get(page[front]);
    int end = rowStart[front + 1];
    int last = rowStart[front] + pivots[front];
    int k = rowStart[front];
    // The entry of column k in the row at index i is values[base + i].
    int base = offset[front] - k - 1;
    for (; k + 3 < last; k += 4) {
      forwardFour(values, base, k, end, x);
      base += 4 * (end - k) - 14;
    }
    if (k + 1 < last) {
      int nextBase = base + end - k - 2;
      double first = x[rows[k]];
      double second = x[rows[k + 1]] - values[base + k + 1] * first;
      x[rows[k + 1]] = second;
      for (int i = k + 2; i < end; i++) {
        x[rows[i]] -= values[base + i] * first + values[nextBase + i] * second;
      }
      base = nextBase + end - k - 3;
      k += 2;
    }
    if (k < last) {
      double first = x[rows[k]];
      for (int i = k + 1; i < end; i++) {
        x[rows[i]] -= values[base + i] * first;
      }
    }
  }

  /** Solves with columns k to k + 3, given the base of the first. */
  private void forwardFour(double[] values, int base0, int k, int end, double[] x) {
    int[] at = rows;
    int base1 = base0 + end - k - 2;
    int base2 = base1 + end - k - 3;
    int base3 = base2 + end - k - 4;
    double y0 = x[at[k]];
    double y1 = x[at[k + 1]] - values[base0 + k + 1] * y0;
    double y2 = x[at[k + 2]] - values[base0 + k + 2] * y0 - values[base1 + k + 2] * y1;
    double y3 =
        x[at[k + 3]]
            - values[base0 + k + 3] * y0
            - values[base1 + k + 3] * y1
            - values[base2 + k + 3] * y2;
    x[at[k + 1]] = y1;
    x[at[k + 2]] = y2;
    x[at[k + 3]] = y3;
    for (int i = k + 4; i < end; i++) {
      x[at[i]] -=
          (values[base0 + i] * y0 + values[base1 + i] * y1)
              + (values[base2 + i] * y2 + values[base3 + i] * y3);
    }
  }

  /** Solves with the transposes of columns k to k + 3, given the base of the last. */
  private void backwardFour(double[] values, int base3, int k, int end, double[] x) {
    int[] at = rows;
    int base2 = base3 - (end - k - 4);
    int base1 = base2 - (end - k - 3);
    int base0 = base1 - (end - k - 2);
    double y0 = x[at[k]];
    double y1 = x[at[k + 1]];
    double y2 = x[at[k + 2]];
    double y3 = x[at[k + 3]];
    // From the bottom up, so that the whole sweep reads memory in one direction.
    for (int i = end - 1; i >= k + 4; i--) {
      double known = x[at[i]];
      y0 -= values[base0 + i] * known;
      y1 -= values[base1 + i] * known;
      y2 -= values[base2 + i] * known;
      y3 -= values[base3 + i] * known;
    }
    y2 -= values[base2 + k + 3] * y3;
    y1 -= values[base1 + k + 3] * y3 + values[base1 + k + 2] * y2;
    y0 -= values[base0 + k + 3] * y3 + values[base0 + k + 2] * y2 + values[base0 + k + 1] * y1;
    x[at[k]] = y0;
    x[at[k + 1]] = y1;
    x[at[k + 2]] = y2;
    x[at[k + 3]] = y3;
  }

  private void backward(int front, double[] x) {
    double[] values = pages.get(page[front]);
    int start = rowStart[front];
    int end = rowStart[front + 1];
    int width = pivots[front];
    int k = start + width - 1;
    int base = offset[front] + (int) (FactorCost.entries(width, end - k - 1) - width) - end;
    for (; k - 3 >= start; k -= 4) {
      backwardFour(values, base, k - 3, end, x);
      base -= 4 * (end - k) + 2;
    }
    if (k > start) {
      int previousBase = base - (end - k - 1);
      double second = x[rows[k]];
      double first = x[rows[k - 1]];
      for (int i = k + 1; i < end; i++) {
        double known = x[rows[i]];
        second -= values[base + i] * known;
        first -= values[previousBase + i] * known;
      }
      x[rows[k]] = second;
      x[rows[k - 1]] = first - values[previousBase + k] * second;
      base = previousBase - (end - k);
      k -= 2;
    }
    if (k == start) {
      double first = x[rows[k]];
      for (int i = k + 1; i < end; i++) {
        first -= values[base + i] * x[rows[i]];
      }
      x[rows[k]] = first;
    }
  }
}
