package dev.tiller.internal.linear.sparse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tiller.backend.BackendException;
import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SymbolicAnalysisTest {
  private static final Amalgamation NO_ZEROS = new Amalgamation(0, 0, 1);
  private final Random random = new Random(1);

  @Test
  void theCostIsThatOfEliminationByHand() {
    for (int trial = 0; trial < 50; trial++) {
      KktPattern pattern = Patterns.random(1 + random.nextInt(200), random).pattern();
      var analysis = SymbolicAnalysis.of(pattern, NO_ZEROS, () -> false);
      long entries = 0;
      double flops = 0;
      for (BitSet column : eliminate(pattern, analysis.permutation())) {
        entries += column.cardinality() + 1;
        flops += column.cardinality() * (column.cardinality() + 2.0);
      }
      assertThat(analysis.cost().entries()).isEqualTo(entries);
      assertThat(Math.rint(analysis.cost().flops())).isEqualTo(flops);
    }
  }

  @Test
  void everyIndexLeadsToItsRow() {
    for (int trial = 0; trial < 50; trial++) {
      KktPattern pattern = Patterns.random(1 + random.nextInt(150), random).pattern();
      var analysis = SymbolicAnalysis.of(pattern, new Amalgamation(200, 4, 4), () -> false);
      checkSlots(pattern.entries(), analysis);
      BitSet[] columns = eliminate(pattern, analysis.permutation());
      for (int front = 0; front < analysis.fronts().count(); front++) {
        checkFront(analysis, front, columns);
      }
    }
  }

  @Test
  void pairsStayAdjacentInOneFront() {
    Patterns cube = Patterns.equations(10, 3);
    var analysis = SymbolicAnalysis.of(cube.pattern(), cube.values(), NO_ZEROS, () -> false);
    var never = new Cancellation(() -> false);
    var again =
        Objects.requireNonNull(
            analysis.reordered(Indices.identity(2000), analysis.paired(), 1e99, never));
    assertThat(analysis.reordered(Indices.identity(2000), analysis.paired(), 1e3, never)).isNull();
    for (SymbolicAnalysis result : new SymbolicAnalysis[] {analysis, again}) {
      for (int k = 0; k < 2000; k += 2) {
        assertThat(result.paired()[k]).isTrue();
        assertThat(result.permutation()[k + 1]).isEqualTo(result.permutation()[k] + 1000);
      }
      assertThat(Arrays.stream(result.fronts().firstColumn())).allMatch(first -> first % 2 == 0);
    }
  }

  @Test
  void factorsThatCannotFitAreRefusedWithTheirSize() {
    var cost = new FactorCost(1L << 30, 1e15, 0, 0);
    cost.requireFits(1L << 33, "the heap");
    assertThatThrownBy(() -> cost.requireFits(1L << 30, "the heap"))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("8,192 MB", "the heap has 1,024 MB");
  }

  private static void checkSlots(SparsePattern entries, SymbolicAnalysis analysis) {
    int[] position = Indices.inverse(analysis.permutation());
    LowerTriangle matrix = analysis.matrix();
    for (int k = 0; k < entries.size(); k++) {
      int row = Math.max(position[entries.row(k)], position[entries.column(k)]);
      int column = Math.min(position[entries.row(k)], position[entries.column(k)]);
      int[] start = matrix.columnStart();
      assertThat(matrix.entrySlot()[k])
          .isEqualTo(Arrays.binarySearch(matrix.rowIndex(), start[column], start[column + 1], row));
    }
  }

  private static void checkFront(SymbolicAnalysis analysis, int front, BitSet[] columns) {
    Fronts fronts = analysis.fronts();
    LowerTriangle matrix = analysis.matrix();
    int[] rows = rows(fronts, front);
    assertThat(rows).isSorted().doesNotHaveDuplicates();
    for (int k = 0; k < fronts.pivots(front); k++) {
      int column = rows[k];
      assertThat(columns[column].stream().allMatch(row -> Arrays.binarySearch(rows, row) >= 0))
          .isTrue();
      for (int p = matrix.columnStart()[column]; p < matrix.columnStart()[column + 1]; p++) {
        assertThat(rows[fronts.slotIndex()[p]]).isEqualTo(matrix.rowIndex()[p]);
      }
    }
    for (int c = fronts.childStart()[front]; c < fronts.childStart()[front + 1]; c++) {
      int child = fronts.children()[c];
      assertThat(fronts.parent()[child]).isEqualTo(front).isGreaterThan(child);
      for (int p = fronts.updateStart()[child]; p < fronts.updateStart()[child + 1]; p++) {
        assertThat(rows[fronts.parentIndex()[p]]).isEqualTo(fronts.updateRows()[p]);
      }
    }
  }

  private static int[] rows(Fronts fronts, int front) {
    int[] start = fronts.updateStart();
    return IntStream.concat(
            IntStream.range(fronts.firstColumn()[front], fronts.firstColumn()[front + 1]),
            Arrays.stream(fronts.updateRows(), start[front], start[front + 1]))
        .toArray();
  }

  /** Returns the rows below the diagonal in each column of L. */
  private static BitSet[] eliminate(KktPattern pattern, int[] permutation) {
    int[] position = Indices.inverse(permutation);
    BitSet[] columns = new BitSet[pattern.order()];
    Arrays.setAll(columns, j -> new BitSet());
    for (int k = 0; k < pattern.entries().size(); k++) {
      int i = position[pattern.entries().row(k)];
      int j = position[pattern.entries().column(k)];
      columns[Math.min(i, j)].set(Math.max(i, j));
    }
    for (int j = 0; j < columns.length; j++) {
      BitSet column = columns[j];
      column.clear(0, j + 1);
      column.stream().forEach(row -> columns[row].or(column));
    }
    return columns;
  }

  /** Each pair's first column fits the pair before it exactly, but its second brings a new row. */
  @Test
  void pairsDoNotDrawAChainIntoOneFront() {
    int pairs = 500;
    var chain = new Patterns(2 * pairs, 2 * pairs);
    boolean[] leads = new boolean[2 * pairs];
    for (int row = 0; row < 2 * pairs; row++) {
      chain.add(row, Math.max(0, row - 1), 1);
      if (row % 2 == 1 && row + 2 < 2 * pairs) {
        chain.add(row + 2, row, 1);
      }
      leads[row] = row % 2 == 0;
    }
    EliminationTree tree =
        EliminationTree.of(
            chain.graph(), Indices.identity(2 * pairs), new Cancellation(() -> false));
    Supernodes nodes = Supernodes.of(tree, leads, new Amalgamation(200, 4, 4));
    assertThat(FactorCost.of(nodes).largestFront()).isLessThan(20);
  }
}
