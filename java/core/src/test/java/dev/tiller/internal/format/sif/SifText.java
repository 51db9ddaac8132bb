package dev.tiller.internal.format.sif;

import dev.tiller.internal.format.io.InputFiles;
import dev.tiller.model.Model;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes, decodes and summarizes the SIF files of the tests. */
final class SifText {
  private SifText() {}

  /** Pads the fields of each line that has bars between them to their columns. */
  static String cards(String text) {
    return text.lines().map(SifText::card).collect(Collectors.joining("\n", "", "\n"));
  }

  private static String card(String line) {
    if (!line.contains("|")) {
      return line;
    }
    Object[] fields = Arrays.copyOf((line + "|||||").split("\\|", -1), 6);
    return String.format(" %-3s%-10s%-10s%-15s%-10s%s", fields).stripTrailing();
  }

  static String resource(String name) {
    try (InputStream input = SifText.class.getResourceAsStream("/sif/" + name + ".SIF")) {
      return new String(input.readAllBytes(), StandardCharsets.US_ASCII).replace("\r", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Model decode(String text) {
    return decode(text, new Budget(Budget.STEPS));
  }

  static Model decode(String text, Budget budget) {
    byte[] bytes = InputFiles.withoutByteOrderMark(text.getBytes(StandardCharsets.UTF_8));
    return SifDecoder.decode(bytes, Map.of(), budget, (cause, line) -> {});
  }

  /**
   * Returns a problem whose objective is one element of X and Y, with the parameter P at 2.5, the
   * temporaries K (integer) and L and M (logical), and the given cards from line 25.
   */
  static String element(String individuals) {
    return cards(
        """
        NAME
        VARIABLES
        |X
        |Y
        GROUPS
        N|F
        ELEMENT TYPE
        EV|T|X||Y
        EP|T|P
        ELEMENT USES
        T|E|T
        V|E|X||X
        V|E|Y||Y
        P|E|P|2.5
        GROUP USES
        E|F|E
        ENDATA
        ELEMENTS
        TEMPORARIES
        I|K
        L|L
        L|M
        INDIVIDUALS
        T|T
        """
            + individuals.strip()
            + "\nENDATA");
  }

  /** Returns n, m, and at the start the objective, the violation and the derivatives' norms. */
  static List<Double> figures(Model model) {
    Problem problem = model.toProblem();
    double[] x = new double[model.variableCount()];
    double[] gradient = new double[x.length];
    double[] values = new double[model.constraintCount()];
    double[] jacobian = new double[problem.jacobianPattern().size()];
    double[] hessian = new double[problem.hessianPattern().size()];
    problem.start(x);
    problem.gradient(x, gradient);
    problem.constraints(x, values);
    problem.jacobian(x, jacobian);
    problem.hessian(x, 1, new double[values.length], hessian);
    var bounds = problem.constraintBounds();
    double violation = 0;
    for (int i = 0; i < values.length; i++) {
      violation += Math.max(0, Math.max(bounds.lower(i) - values[i], values[i] - bounds.upper(i)));
    }
    return List.of(
        (double) x.length,
        (double) values.length,
        problem.objective(x),
        Math.sqrt(Arrays.stream(gradient).map(g -> g * g).sum()),
        violation,
        norm(problem.jacobianPattern(), jacobian, 1),
        norm(problem.hessianPattern(), hessian, 2));
  }

  private static double norm(SparsePattern pattern, double[] values, int offDiagonalCopies) {
    record Place(int row, int column) {}
    Map<Place, Double> entries = new HashMap<>();
    for (int k = 0; k < values.length; k++) {
      entries.merge(new Place(pattern.row(k), pattern.column(k)), values[k], Double::sum);
    }
    double squares = 0;
    for (var entry : entries.entrySet()) {
      int copies = entry.getKey().row() == entry.getKey().column() ? 1 : offDiagonalCopies;
      squares += copies * entry.getValue() * entry.getValue();
    }
    return Math.sqrt(squares);
  }
}
