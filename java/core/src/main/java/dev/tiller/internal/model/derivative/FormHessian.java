package dev.tiller.internal.model.derivative;

import dev.tiller.internal.support.parallel.Team;
import dev.tiller.internal.support.store.CompressedRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the Hessian H by variables x and {@link Forms} z = A x into that by the variables alone:
 *
 * <pre>  H[x,x]  +  H[x,z] A  +  A' H[z,x]  +  A' H[z,z] A.</pre>
 *
 * <p>All but the first term lie in dense {@link Tile}s. Immutable.
 */
final class FormHessian {
  /** The multiplications that repay waking a thread. */
  private static final long WORK_FOR_THREAD = 1_000_000;

  final CompressedRows pattern;

  private final Forms forms;
  private final int innerSize;

  /** The inner entries before this one are those of H[x,x]. */
  private final int directCount;

  private final List<Tile> tiles = new ArrayList<>();

  /** The place in the result of each entry of H[x,x], then of each tile, row by row. */
  private final int[] targets;

  FormHessian(Forms forms, CompressedRows inner, int order) {
    this.forms = forms;
    innerSize = inner.column().length;
    directCount = inner.start()[forms.firstColumn];
    findTiles(inner);
    long total = directCount;
    for (Tile tile : tiles) {
      total += tile.size();
    }
    Room.requireForHessian(total);
    targets = new int[(int) total];
    int[] rows = new int[targets.length];
    listEntries(inner, rows);
    pattern = CompressedRows.merge(rows, targets, order);
  }

  private void findTiles(CompressedRows inner) {
    var sorter = new Sorter(inner);
    for (int left = forms.count() - 1; left >= 0; left--) {
      sorter.addRow(left);
    }
  }

  /** Sorts the entries of the forms' rows into tiles, from the last row to the first. */
  private final class Sorter {
    private final CompressedRows inner;
    private final Map<Long, Tile> known = new HashMap<>();
    private long lastKey;
    private @Nullable Tile last;

    // The mirror images within a block, as a list for each left form, so that they come together.
    private final int[] firstMirror = new int[forms.count()];
    private final int[] nextMirror = new int[innerSize];
    private final int[] mirrorRights = new int[innerSize];

    Sorter(CompressedRows inner) {
      this.inner = inner;
      Arrays.fill(firstMirror, -1);
    }

    void addRow(int left) {
      int block = forms.blockOfForm[left];
      int row = forms.firstColumn + left;
      for (int p = inner.start()[row]; p < inner.start()[row + 1]; p++) {
        int right = inner.column()[p] - forms.firstColumn;
        if (right < 0) {
          tile(-1 - inner.column()[p], block).add(Tile.VARIABLE, left, p);
          continue;
        }
        tile(block, forms.blockOfForm[right]).add(left, right, p);
        if (right != left && forms.blockOfForm[right] == block) {
          mirrorRights[p] = left;
          nextMirror[p] = firstMirror[right];
          firstMirror[right] = p;
        }
      }
      for (int p = firstMirror[left]; p >= 0; p = nextMirror[p]) {
        tile(block, block).add(left, mirrorRights[p], p);
      }
    }

    /** Returns the tile of two blocks, or of variable {@code -1 - left} and a block. */
    private Tile tile(int left, int right) {
      long key = (long) left * forms.blocks.size() + right;
      Tile tile = last != null && key == lastKey ? last : known.get(key);
      if (tile == null) {
        int[] rows = left < 0 ? new int[] {-1 - left} : forms.blocks.get(left).variables();
        tile = new Tile(rows, forms.blocks.get(right).variables(), left == right);
        known.put(key, tile);
        tiles.add(tile);
      }
      lastKey = key;
      last = tile;
      return tile;
    }
  }

  /** Writes each entry's row, and its column in place of its target. */
  private void listEntries(CompressedRows inner, int[] rows) {
    for (int row = 0; row < forms.firstColumn; row++) {
      Arrays.fill(rows, inner.start()[row], inner.start()[row + 1], row);
    }
    System.arraycopy(inner.column(), 0, targets, 0, directCount);
    int entry = directCount;
    for (Tile tile : tiles) {
      for (int i = 0; i < tile.rows.length; i++) {
        for (int j = 0; j < tile.rowLength(i); j++, entry++) {
          rows[entry] = Math.max(tile.rows[i], tile.columns[j]);
          targets[entry] = Math.min(tile.rows[i], tile.columns[j]);
        }
      }
    }
  }

  /** One evaluator's workspace. */
  final class Products {
    /** The caller writes H here. */
    final double[] inner = new double[innerSize];

    /** The H that the tiles were last computed from, which a quadratic function never changes. */
    private final double[] last = new double[innerSize];

    private final double[][][] matrices = new double[tiles.size()][][];
    private final Team team;
    private final Tile.Scratch[] scratches;

    /** Each tile is computed in so many parts, by rows. */
    private final int parts;

    private final boolean shared;
    private final Team.Job job = this::multiply;

    Products(Team team) {
      this.team = team;
      scratches = new Tile.Scratch[team.size()];
      long work = 0;
      long most = 0;
      for (int t = 0; t < matrices.length; t++) {
        Tile tile = tiles.get(t);
        matrices[t] = new double[tile.rows.length][];
        Arrays.setAll(matrices[t], row -> new double[tile.rowLength(row)]);
        work += tile.work();
        most = Math.max(most, tile.work());
      }
      shared = work >= WORK_FOR_THREAD;
      parts = shared && most > work / (2L * team.size()) ? team.size() : 1;
    }

    void evaluate(double[] result) {
      if (!Arrays.equals(inner, directCount, innerSize, last, directCount, innerSize)) {
        team.run(parts * tiles.size(), job, shared);
        System.arraycopy(inner, 0, last, 0, innerSize);
      }
      Arrays.fill(result, 0, pattern.column().length, 0);
      int entry = addRow(inner, directCount, 0, result);
      for (int t = 0; t < matrices.length; t++) {
        Tile tile = tiles.get(t);
        int first = entry;
        for (double[] row : matrices[t]) {
          entry = addRow(row, row.length, entry, result);
        }
        if (tile.rows.length == 1) {
          addMirrorOnDiagonal(tile, matrices[t][0], first, result);
        }
      }
    }

    private int addRow(double[] row, int length, int entry, double[] result) {
      for (int k = 0; k < length; k++) {
        result[targets[entry + k]] += row[k];
      }
      return entry + length;
    }

    /** A variable that meets a form of its own block does so from both triangles. */
    private void addMirrorOnDiagonal(Tile tile, double[] row, int entry, double[] result) {
      int place = tile.triangular ? -1 : Arrays.binarySearch(tile.columns, tile.rows[0]);
      if (place >= 0) {
        result[targets[entry + place]] += row[place];
      }
    }

    private void multiply(int task, int member) {
      Tile tile = tiles.get(task / parts);
      int from = tile.firstRow(task % parts, parts);
      int to = tile.firstRow(task % parts + 1, parts);
      if (scratches[member] == null) {
        scratches[member] = new Tile.Scratch(forms);
      }
      if (from < to) {
        tile.evaluate(forms, inner, from, to, matrices[task / parts], scratches[member]);
      }
    }
  }
}
