package dev.tiller.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tiller.Tiller;
import dev.tiller.format.FormatException;
import dev.tiller.format.Nl;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.LambdaProblem;
import dev.tiller.problem.MatrixFreeProblem;
import dev.tiller.problem.Problem;
import dev.tiller.problem.ProblemStatement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NominalSizesTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x", v -> v.nominal(8));
  private final Variable y = model.variable("y");
  private final Constraint line = model.require("line", x.plus(y).atMost(1));
  private final Constraint curve = model.require("curve", y.square().atMost(1));

  @TempDir Path folder;

  /** Returns the sizes of the variables, the constraints and the objective. */
  private static double[] sizes(ProblemStatement problem) {
    double[] variables = new double[problem.variableBounds().size()];
    double[] rows = new double[problem.constraintBounds().size()];
    problem.nominalVariables(variables);
    problem.nominalConstraints(rows);
    return DoubleStream.concat(
            Stream.of(variables, rows).flatMapToDouble(Arrays::stream),
            DoubleStream.of(problem.nominalObjective()))
        .toArray();
  }

  @Test
  void aProblemAndItsViewFollowTheModel() {
    Problem problem = model.toProblem();
    assertThat(sizes(problem)).containsExactly(8, 0, 0, 0, 0);
    x.setNominal(0);
    y.setNominal(2);
    curve.setNominal(3);
    assertThat(sizes(problem)).containsExactly(0, 2, 0, 3, 0);
    model.setNominalObjective(4);
    MatrixFreeProblem view = MatrixFreeProblem.of(problem);
    assertThat(sizes(view)).containsExactly(0, 2, 0, 3, 4);
    assertThat(view.isLinear(line.index())).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {-1, 1e-200, 1e200, Double.NaN, Double.POSITIVE_INFINITY})
  void refusesWhatIsNoSize(double size) {
    assertThatThrownBy(() -> x.setNominal(size))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageStartingWith("variable x has the nominal size " + size);
    assertThatThrownBy(() -> line.setNominal(size)).hasMessageStartingWith("constraint line has");
    assertThatThrownBy(() -> model.setNominalObjective(size))
        .hasMessageStartingWith("the objective has");
    assertThatThrownBy(() -> model.variables("z", 3, v -> v.nominal(v.index() == 1 ? size : 1)))
        .hasMessageStartingWith("variable z[1] has");
    assertThat(sizes(model.toProblem())).containsExactly(8, 0, 0, 0, 0);
    var callbacks = LambdaProblem.minimize(v -> v[0] * v[0], 1).withNominalVariables(size);
    assertThatThrownBy(() -> Tiller.solve(callbacks))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining("has the nominal size " + size);
  }

  @Test
  void lambdasKeepTheirSizes() {
    var problem =
        LambdaProblem.minimize(v -> v[0], 0, 0)
            .withNominalObjective(4)
            .requireAtLeast(v -> v[1], 0)
            .withNominalVariables(1, 2)
            .withNominalConstraints(3)
            .requireAtMost(v -> v[0], 1)
            .within(0, 5);
    assertThat(sizes(problem)).containsExactly(1, 2, 3, 0, 4);
    assertThatThrownBy(() -> problem.withNominalVariables(1))
        .hasMessage("there are 1 nominal sizes for 2 variables");
  }

  /** The file puts y before x and the curve before the line. */
  @Test
  void sizesTravelAsScalingFactors() throws IOException {
    line.setNominal(0.25);
    model.setNominalObjective(2);
    Path file = folder.resolve("m.nl");
    Nl.write(model, file);
    String text = Files.readString(file);
    assertThat(text).contains("S4 1 scaling_factor\n1 0.125\n");
    assertThat(sizes(Nl.read(file).toProblem())).containsExactly(0, 8, 0, 0.25, 2);

    Files.writeString(file, text.replace("1 0.125", "1 -0.5").replace("\n0 0.5", "\n0 Infinity"));
    assertThat(sizes(Nl.read(file).toProblem())).containsExactly(0, 2, 0, 0.25, 0);

    Files.writeString(file, text.replace("1 0.125", "1 1e-200"));
    assertThat(sizes(Nl.read(file).toProblem())).containsExactly(0, 0, 0, 0.25, 2);

    Files.writeString(file, text.replace("\n0 0.5", "\n0 -1"));
    assertThatThrownBy(() -> Nl.read(file))
        .isInstanceOf(FormatException.class)
        .hasMessageContaining("a negative scaling_factor on the objective");
  }
}
