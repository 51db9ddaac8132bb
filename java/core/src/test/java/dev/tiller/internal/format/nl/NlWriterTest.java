package dev.tiller.internal.format.nl;

import static dev.tiller.model.Expressions.atan2;
import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.max;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.format.Nl;
import dev.tiller.model.Condition;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.problem.InvalidProblemException;
import dev.tiller.problem.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NlWriterTest {
  @TempDir Path folder;

  private List<String> write(Model model) throws IOException {
    Nl.write(model, folder.resolve("m.nl"));
    return Files.readAllLines(folder.resolve("m.nl")).stream()
        .map(line -> line.replaceAll("#.*", "").strip())
        .toList();
  }

  /** Returns the figures at the start by name, so that they do not depend on any order. */
  private static Map<String, Double> figures(Model model) {
    Problem problem = model.toProblem();
    double[] x = new double[model.variableCount()];
    double[] gradient = new double[x.length];
    double[] rows = new double[model.constraintCount()];
    problem.start(x);
    problem.gradient(x, gradient);
    problem.constraints(x, rows);
    var figures = new HashMap<>(Map.of(model.sense().name(), problem.objective(x)));
    for (int j = 0; j < x.length; j++) {
      figures.put("slope " + problem.variableName(j), gradient[j]);
      figures.put("lower " + problem.variableName(j), problem.variableBounds().lower(j));
    }
    for (int i = 0; i < rows.length; i++) {
      figures.put(
          "slack " + problem.constraintName(i), problem.constraintBounds().upper(i) - rows[i]);
    }
    return figures;
  }

  private void assertReadsBack(Model model) throws IOException {
    Map<String, Double> read = figures(Nl.read(folder.resolve("m.nl")));
    assertThat(read).containsOnlyKeys(figures(model).keySet());
    figures(model)
        .forEach(
            (name, value) ->
                assertThat(read.get(name))
                    .as(name)
                    .isCloseTo(value, within(1e-9 * (1 + Math.abs(value)))));
  }

  @Test
  void ordersVariablesAndConstraintsAsTheFormatDemands() throws IOException {
    var model = new Model();
    Variable linear = model.variable("linear", v -> v.between(1, 1));
    Variable inObjective = model.variable("inObjective", v -> v.start(2));
    Variable inRows = model.variable("inRows", v -> v.between(0, 4));
    Variable inBoth = model.variable("inBoth");
    model.require("flat", linear.plus(inBoth.plus(1).times(2)).dividedBy(2).atMost(5));
    model.require("curved", inRows.times(inBoth).minus(inObjective).equalTo(3));
    model.maximize(inObjective.times(inBoth).plus(inRows));

    List<String> lines = write(model);

    assertThat(Files.readAllLines(folder.resolve("m.col")))
        .containsExactly("inBoth", "inRows", "inObjective", "linear");
    assertThat(Files.readAllLines(folder.resolve("m.row")))
        .containsExactly("curved", "flat", "objective");
    assertThat(lines.subList(1, 5)).containsExactly("4 2 1 0 1", "1 1", "0 0", "2 3 1");
    assertThat(lines)
        .containsSequence("r", "4 3", "1 4", "b", "3", "0 0 4", "3", "4 1", "k3", "2", "3", "4")
        .containsSequence("J0 3", "0 0", "1 0", "2 -1", "J1 2", "0 1", "3 0.5");
    assertReadsBack(model);
  }

  @Test
  void namesSharedExpressionsWhereWritingThemOutWouldExplode() throws IOException {
    var model = new Model();
    Expression both = doubled(model.variable("x", v -> v.start(0.5)));
    model.minimize(doubled(both));
    model.require(doubled(both.cos()).atMost(1));

    List<String> lines = write(model);

    assertThat(lines).hasSizeLessThan(2000);
    assertThat(lines.get(9)).matches("[1-9]\\d [1-9]\\d [1-9]\\d 0 0");
    assertReadsBack(model);
  }

  private static Expression doubled(Expression start) {
    Expression chain = start;
    for (int level = 0; level < 50; level++) {
      chain = chain.sin().plus(chain.cos());
    }
    return chain;
  }

  @Test
  void keepsAGuardedExpressionInsideItsBranch() throws IOException {
    var model = new Model();
    Variable x = model.variable("x", v -> v.start(-1));
    Expression risky = x.times(2).plus(1).log10();
    model.minimize(ifThenElse(x.greaterThan(0), risky.plus(risky.exp()), doubled(x)));

    List<String> lines = write(model);

    assertThat(lines.subList(0, lines.indexOf("O0 0"))).contains("V1 0 0").doesNotContain("o42");
    assertReadsBack(model);
  }

  @Test
  void writesAnExpressionOfGreatDepth() throws IOException {
    var model = new Model();
    Expression chain = model.variable("x", v -> v.start(1));
    for (int level = 0; level < 50_000; level++) {
      chain = chain.sin();
    }
    model.minimize(chain);
    assertThat(write(model)).hasSizeGreaterThan(50_000);
    assertReadsBack(model);
  }

  @Test
  void randomModelsReadBack() throws IOException {
    for (int seed = 0; seed < 60; seed++) {
      var random = new Random(seed);
      var model = new Model();
      var pool = new ArrayList<Expression>();
      pool.addAll(
          List.of(
              model.variables(
                  "x", 5, v -> v.between(-random.nextInt(3), 9).start(random.nextGaussian()))));
      pool.add(model.parameter("p", 1.5));
      while (pool.size() < 30) {
        pool.add(combine(pick(pool, random), pick(pool, random), random));
      }
      model.require("c", 4, i -> pick(pool, random).between(-1, i));
      model.minimize(sum(3, i -> pick(pool, random)));
      assertThat(write(model)).doesNotContain("o77", "o79", "o80");
      assertReadsBack(model);
    }
  }

  private static Expression pick(List<Expression> pool, Random random) {
    return pool.get(random.nextInt(pool.size()));
  }

  private static Expression combine(Expression a, Expression b, Random random) {
    Condition shared = a.lessThan(0.1);
    return switch (random.nextInt(11)) {
      case 0 -> a.plus(b).plus(2);
      case 1 -> a.minus(b.times(3)).dividedBy(4);
      case 2 -> a.tanh().times(b);
      case 3 -> a.negate().logistic();
      case 4 -> a.dividedBy(b.square().plus(1));
      case 5 -> sum(a, b, constant(-1));
      case 6 -> max(a.sin(), b, constant(0.3));
      case 7 -> atan2(a, b.square().plus(1));
      case 8 -> ifThenElse(shared.or(b.greaterThan(1).not()), a, ifThenElse(shared, b, a.cos()));
      case 9 -> ifThenElse(a.greaterThan(1e9), constant(-1).log(), b);
      default -> a.times(a).plus(1).pow(0.3);
    };
  }

  @Test
  void refusesAModelWithNoVariables() {
    assertThatExceptionOfType(InvalidProblemException.class).isThrownBy(() -> write(new Model()));
    assertThat(folder).isEmptyDirectory();
  }
}
