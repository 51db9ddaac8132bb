package dev.tiller.cli;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Files that AMPL, Pyomo and JuMP wrote, each treated as the collection's index says. */
class SampleFilesTest {
  private static final Path SAMPLES = Call.ROOT.resolve("../shared/problems/nl-samples");

  private static final Map<String, String> REASONS =
      Map.of(
          "integer", "integer variables",
          "sos", "SOS sets",
          "logical", "logical constraints",
          "imported-function", "imported functions",
          "counting-operator", "counting operator",
          "no-variables", "no variables",
          "malformed", "out of range");

  private static final List<Integer> OPTIMAL = List.of(0, 1);
  private static final List<Integer> INFEASIBLE = List.of(200);
  private static final List<Integer> UNBOUNDED = List.of(300);
  private static final List<Integer> OUT_OF_ITERATIONS = List.of(400);
  private static final List<Integer> OPTIMAL_ON_A_KINK = List.of(100);

  /** The objective has no lower bound, but falls too slowly for a run to be sure of that. */
  private static final List<Integer> UNBOUNDED_OR_UNFINISHED = List.of(300, 400, 500);

  /** It needs hundreds of costly iterations, so it is only read and started. */
  private static final String SLOW = "uno/sawpath.nl";

  /** The result codes of the samples that do not end optimal. */
  private static final Map<String, List<Integer>> OTHER_ENDS =
      Map.ofEntries(
          entry("os/LP_infeasible.nl", INFEASIBLE),
          entry("pounce/infeasible_equalities.nl", INFEASIBLE),
          entry("pyomo/small14.ampl.nl", INFEASIBLE),
          entry("pyomo/small14.pyomo.nl", INFEASIBLE),
          entry("scip/commonexpr1.nl", INFEASIBLE),
          entry("uno/argauss.nl", INFEASIBLE),
          entry("uno/hs085.nl", INFEASIBLE),
          entry("uno/hs114.nl", INFEASIBLE),
          entry("amplnlreader/hs6max.nl", UNBOUNDED),
          entry("moi/hs071_free_constraint.nl", UNBOUNDED),
          entry("mp/unbounded.nl", UNBOUNDED),
          entry("minotaur/hess.nl", UNBOUNDED_OR_UNFINISHED),
          entry("os/NLP_unbounded1.nl", UNBOUNDED_OR_UNFINISHED),
          entry("generated/plterm.nl", OPTIMAL_ON_A_KINK),
          entry("generated/plterm_bin.nl", OPTIMAL_ON_A_KINK),
          entry(SLOW, OUT_OF_ITERATIONS));

  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> eachIsSolvedOrRefusedWithItsReason() throws IOException {
    assumeTrue(Files.isDirectory(SAMPLES), "the sample collection is absent");
    return Files.readAllLines(SAMPLES.resolve("index.tsv")).stream()
        .skip(1)
        .map(line -> line.split("\t"))
        .map(row -> dynamicTest(row[0], () -> check(row)));
  }

  private void check(String[] row) throws IOException {
    Path target = folder.resolve("answer.sol");
    Files.deleteIfExists(target);
    String limit = "max_iter=" + (row[0].equals(SLOW) ? 3 : 500);
    Call call =
        Call.of(
            "-o", target, SAMPLES.resolve(row[0]), "-AMPL", "print_level=0", "threads=1", limit);
    assertThat(call.code()).isZero();
    Sol sol = Sol.beside(target);
    if (row[7].equals("solve") || row[7].equals("refuse:complementarity")) {
      assertThat(call.err()).isEmpty();
      assertThat(sol.code()).as(sol.message()).isIn(OTHER_ENDS.getOrDefault(row[0], OPTIMAL));
      assertThat(sol.x()).hasSize(Integer.parseInt(row[4]));
      if (row[0].startsWith("generated/plterm")) {
        assertThat(sol.primals()).containsExactly(new double[] {1, 1}, within(1e-6));
      }
      assertThat(sol.duals()).hasSize(Integer.parseInt(row[5]));
    } else {
      assertThat(sol.code()).isIn(550, 551);
      for (String reason : row[7].substring("refuse:".length()).split("\\+")) {
        assertThat(sol.message()).contains(REASONS.get(reason));
      }
    }
  }
}
