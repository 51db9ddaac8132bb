package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.store.IntList;
import java.util.Arrays;

/**
 * A dense part of the Hessian: a sum of terms {@code left (sum of h right)'}. Each right is a form
 * of one block, and each h an entry of the Hessian by variables and forms. Each left is a form of
 * one block, or the tile is the single row of one variable.
 */
final class Tile {
  /** The left of a tile that is one variable's row. */
  static final int VARIABLE = -1;

  private static final double[] ONE = {1};

  // The variables of its rows and of its columns.
  final int[] rows;
  final int[] columns;

  /** Whether it lies on the diagonal, and only its lower triangle is kept. */
  final boolean triangular;

  // For each product: its left and right form, and the place of h.
  private final IntList lefts = new IntList(1);
  private final IntList rights = new IntList(1);
  private final IntList entries = new IntList(1);

  Tile(int[] rows, int[] columns, boolean triangular) {
    this.rows = rows;
    this.columns = columns;
    this.triangular = triangular;
  }

  /** Adds a product. Those of one left cost least when they come together. */
  void add(int left, int right, int entry) {
    lefts.add(left);
    rights.add(right);
    entries.add(entry);
  }

  int rowLength(int row) {
    return triangular ? row + 1 : columns.length;
  }

  long size() {
    return triangular ? rows.length * (rows.length + 1L) / 2 : (long) rows.length * columns.length;
  }

  /** Returns roughly the number of multiplications. */
  long work() {
    return lefts.size() * size();
  }

  /** Returns the first row of one of some parts of equal area. */
  int firstRow(int part, int parts) {
    double share = (double) part / parts;
    return (int) Math.round(rows.length * (triangular ? Math.sqrt(share) : share));
  }

  /** Writes the rows {@code from..to}, given the entries h. */
  void evaluate(Forms forms, double[] inner, int from, int to, double[][] matrix, Scratch scratch) {
    for (int row = from; row < to; row++) {
      Arrays.fill(matrix[row], 0);
    }
    for (int next = 0; next < lefts.size(); ) {
      next = fillPanel(forms, inner, next, scratch);
      scratch.products.flushTo(matrix, from, to);
    }
  }

  /** Takes products from one on until the panel is full, and returns the next. */
  private int fillPanel(Forms forms, double[] inner, int start, Scratch scratch) {
    int[] leftOf = lefts.array();
    int count = lefts.size();
    int first = start;
    for (int held = 0, end; first < count && held < Panel.SIZE; first = end) {
      int left = leftOf[first];
      end = first + 1;
      while (end < count && leftOf[end] == left) {
        end++;
      }
      boolean single = end == first + 1;
      double[] right =
          single
              ? forms.coefficients[rights.get(first)]
              : scratch.combine(this, forms, inner, first, end, held);
      double weight = single ? inner[entries.get(first)] : 1;
      held = scratch.products.add(weight, left == VARIABLE ? ONE : forms.coefficients[left], right);
    }
    return first;
  }

  /** One thread's workspace. */
  static final class Scratch {
    private final Panel products = new Panel();
    private final Panel sums = new Panel();

    /** For each block, once it is needed, a vector for each place of the panel. */
    private final double[][][] combined;

    Scratch(Forms forms) {
      combined = new double[forms.blocks.size()][Panel.SIZE][];
    }

    private double[] combine(Tile tile, Forms forms, double[] inner, int from, int to, int place) {
      double[][] room = combined[forms.blockOfForm[tile.rights.get(from)]];
      if (room[place] == null) {
        room[place] = new double[tile.columns.length];
      }
      double[] sum = room[place];
      Arrays.fill(sum, 0);
      for (int k = from; k < to; k++) {
        sums.addTo(sum, inner[tile.entries.get(k)], forms.coefficients[tile.rights.get(k)]);
      }
      sums.flushTo(sum);
      return sum;
    }
  }
}
