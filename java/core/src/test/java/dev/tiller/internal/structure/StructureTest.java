package dev.tiller.internal.structure;

import static dev.tiller.internal.structure.Matching.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.structure.Partition.Part;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the matching, the partition and the blocks with their definitions. */
class StructureTest {
  private static final int CASES = 400;

  private static RowPattern random(SplittableRandom random) {
    int m = random.nextInt(9);
    int n = 1 + random.nextInt(8);
    int size = m == 0 ? 0 : random.nextInt(3 * m);
    int[] rows = IntStream.range(0, size).map(k -> random.nextInt(m)).toArray();
    return RowPattern.of(SparsePattern.of(rows, random.ints(size, 0, n).toArray()), m, n);
  }

  /** Tries every matching of the rows from one on, without a row and some columns. */
  private static int rank(RowPattern pattern, int row, int omittedRow, int takenColumns) {
    if (row == pattern.rowCount) {
      return 0;
    }
    int best = rank(pattern, row + 1, omittedRow, takenColumns);
    for (int p = pattern.start[row]; p < pattern.start[row + 1] && row != omittedRow; p++) {
      int bit = 1 << pattern.column[p];
      if ((takenColumns & bit) == 0) {
        best = Math.max(best, 1 + rank(pattern, row + 1, omittedRow, takenColumns | bit));
      }
    }
    return best;
  }

  private static int[] columns(RowPattern pattern, int row) {
    return Arrays.copyOfRange(pattern.column, pattern.start[row], pattern.start[row + 1]);
  }

  @Test
  void aMatchingIsAsLargeAsAnyWhateverItPrefers() {
    var random = new SplittableRandom(1);
    for (int k = 0; k < CASES; k++) {
      RowPattern pattern = random(random);
      double[] sizes = random.doubles(pattern.size()).map(s -> Math.pow(s, 400)).toArray();
      for (Matching found : List.of(Matching.of(pattern), Matching.preferring(pattern, sizes))) {
        int[] matched =
            IntStream.range(0, pattern.rowCount).filter(i -> found.columnOf(i) != NONE).toArray();
        assertThat(matched).hasSize(found.size()).hasSize(rank(pattern, 0, NONE, 0));
        for (int i : matched) {
          assertThat(columns(pattern, i)).contains(found.columnOf(i));
          assertThat(found.rowOf(found.columnOf(i))).isEqualTo(i);
        }
      }
    }
  }

  @Test
  void theColumnWithSmallEntriesIsLeftOver() {
    RowPattern pattern = RowPattern.of(SparsePattern.dense(2, 3), 2, 3);
    Matching matching = Matching.preferring(pattern, new double[] {1e-3, 1, 0.2, 1e-3, 1, 1e-2});
    assertThat(matching.rowOf(0)).isEqualTo(NONE);
  }

  @Test
  void theOuterPartsHoldJustWhatTheRankCanSpare() {
    var random = new SplittableRandom(2);
    for (int k = 0; k < CASES; k++) {
      RowPattern pattern = random(random);
      int rank = rank(pattern, 0, NONE, 0);
      var partition = new Partition(Matching.of(pattern));
      assertThat(partition.rows(Part.OVERDETERMINED))
          .isEqualTo(
              IntStream.range(0, pattern.rowCount)
                  .filter(i -> rank(pattern, 0, i, 0) == rank)
                  .toArray());
      assertThat(partition.columns(Part.UNDERDETERMINED))
          .isEqualTo(
              IntStream.range(0, pattern.columnCount)
                  .filter(j -> rank(pattern, 0, NONE, 1 << j) == rank)
                  .toArray());
      assertThat(partition.rows(Part.SQUARE)).hasSameSizeAs(partition.columns(Part.SQUARE));
      assertThat(partition.columns(Part.OVERDETERMINED))
          .hasSize(partition.rows(Part.OVERDETERMINED).length - (pattern.rowCount - rank));
    }
  }

  @Test
  void aPartFallsIntoItsConnectedPieces() {
    var entries = SparsePattern.of(new int[] {0, 1, 2, 3, 4, 4}, new int[] {0, 1, 0, 1, 0, 2});
    var partition = new Partition(Matching.of(RowPattern.of(entries, 5, 3)));
    assertThat(partition.pieces(Part.OVERDETERMINED))
        .map(piece -> Arrays.toString(piece.rows()) + Arrays.toString(piece.columns()))
        .containsExactly("[0, 2][0]", "[1, 3][1]");
  }

  @Test
  void rowsShareABlockJustIfEachNeedsTheOther() {
    var random = new SplittableRandom(3);
    for (int k = 0; k < CASES; k++) {
      RowPattern pattern = random(random);
      Matching matching = Matching.of(pattern);
      var blocks = new Blocks(matching);
      int[] rows =
          IntStream.range(0, blocks.count()).flatMap(b -> Arrays.stream(blocks.rows(b))).toArray();
      assertThat(rows).hasSize(matching.size()).doesNotHaveDuplicates();
      int[] needs = needs(matching, rows);
      for (int i : rows) {
        for (int other : rows) {
          int block = blocks.determining(matching.columnOf(i));
          int earlier = blocks.determining(matching.columnOf(other));
          boolean needed = (needs[i] >> other & 1) == 1;
          assertThat(block == earlier).isEqualTo(needed && (needs[other] >> i & 1) == 1);
          if (needed && block != earlier) {
            assertThat(earlier).isLessThan(block);
            assertThat(blocks.level(earlier)).isLessThan(blocks.level(block));
          }
        }
      }
    }
  }

  /** Returns, as bits, the rows that each matched row needs, directly or not. */
  private static int[] needs(Matching matching, int[] rows) {
    int[] needs = new int[matching.pattern.rowCount];
    for (int round = 0; round < rows.length; round++) {
      for (int i : rows) {
        for (int j : columns(matching.pattern, i)) {
          int used = matching.rowOf(j);
          needs[i] |= used == NONE ? 0 : 1 << used | needs[used];
        }
      }
    }
    return needs;
  }

  /** The greedy matching is wrong in every row, and the one path that mends it has them all. */
  @Test
  void aLongChainNeedsNoStack() {
    int n = 300_000;
    int[] rows = IntStream.range(0, 2 * n - 1).map(k -> k / 2).toArray();
    int[] columns =
        IntStream.range(0, 2 * n - 1).map(k -> Math.min(n - 1, k / 2 + 1 - k % 2)).toArray();
    Matching matching = Matching.of(RowPattern.of(SparsePattern.of(rows, columns), n, n));
    var blocks = new Blocks(matching);
    assertThat(new Partition(matching).rows(Part.SQUARE).length).isEqualTo(n);
    assertThat(blocks.count()).isEqualTo(n);
    assertThat(blocks.level(n - 1)).isEqualTo(n - 1);
  }
}
