package dev.tiller.internal.format.sif;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tiller.format.FormatException;
import dev.tiller.format.Sif;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Compares CUTEst problems at their starts with the figures of S2MPJ's translation. Takes every
 * twentieth problem, or all of them under -Dtiller.sif.stride=1.
 */
class CutestTest {
  private static final int STRIDE = Integer.getInteger("tiller.sif.stride", 20);

  /** The figures that the table has wrong, each worked out from its file without the decoder. */
  private static final Map<String, Double> CORRECTED =
      Map.of(
          // The table leaves out the upper ends of three ranges: 1.09, 1.07 and 1.062 exceed 1.06.
          "ACOPR14 violation",
          0.111071834932 + 0.0645 + 0.0213 + 0.004244,
          // The table counts the diagonal of the QUADRATIC section twice.
          "FERRISDC hessian",
          0.8134661981555182);

  /** Both need external Fortran functions, and the second is a sketch that breaks the format. */
  private static final List<String> REFUSED = List.of("HS67.SIF", "SIMPLEU.SIF");

  private final Path problems =
      Path.of(System.getProperty("tiller.root", "."), "../shared/problems");

  @BeforeEach
  void requireCollection() {
    assumeTrue(Files.isDirectory(problems.resolve("sif")), "the CUTEst files are absent");
  }

  @Test
  void filesDecode() throws IOException {
    List<String> refused = new ArrayList<>();
    try (Stream<Path> listing = Files.list(problems.resolve("sif"))) {
      for (Path file : sample(listing.sorted().toList())) {
        try {
          assertThat(Sif.read(file).variableCount()).isPositive();
        } catch (FormatException e) {
          refused.add(file.getFileName().toString());
        }
      }
    }
    assertThat(refused).isSubsetOf(REFUSED);
  }

  @Test
  void figuresAtTheStartAgree() throws IOException {
    List<String> lines = Files.readAllLines(problems.resolve("sif.start.tsv"));
    String[] columns = lines.get(0).split("\t", -1);
    var softly = new SoftAssertions();
    for (String line : sample(lines.subList(1, lines.size()))) {
      String[] row = line.split("\t", -1);
      List<Double> figures = SifText.figures(Sif.read(problems.resolve("sif/" + row[0] + ".SIF")));
      for (int k = 1; k < row.length; k++) {
        String figure = row[0] + " " + columns[k];
        double expected = CORRECTED.getOrDefault(figure, Double.parseDouble(row[k]));
        softly
            .assertThat(figures.get(k - 1))
            .as(figure)
            .isCloseTo(expected, within(1e-7 * Math.max(1, Math.abs(expected))));
      }
    }
    softly.assertAll();
  }

  private static <T> List<T> sample(List<T> all) {
    return Stream.iterate(0, k -> k < all.size(), k -> k + STRIDE).map(all::get).toList();
  }
}
