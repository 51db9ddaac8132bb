package dev.tiller.internal.part.elastic;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Expression;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import dev.tiller.solve.Options;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random subproblems with small integer data, which makes many degenerate or inconsistent. */
class ElasticSolverTest {
  private final Backend backend =
      new JavaBackendProvider().open(new BackendSettings(1, () -> false));

  @AfterEach
  void close() {
    backend.close();
  }

  @ParameterizedTest
  @CsvSource({
    "FEASIBILITY, FOLLOW, 0",
    "LINEAR, FOLLOW, 0",
    "QUADRATIC, FOLLOW, 0",
    "QUADRATIC, REMOVE, 0",
    "QUADRATIC, FOLLOW, -1",
    "QUADRATIC, REMOVE, -1"
  })
  void meetsTheOptimalityConditionsAndReducesTheModel(
      Subproblem.Kind kind, ElasticSolver.Curvature curvature, int leastCurvature) {
    for (int seed = 0; seed < 100; seed++) {
      ElasticSolver solver = solver(randomModel(new Random(seed), leastCurvature), kind, curvature);
      for (double penalty = 0.5; penalty < 1e4; penalty *= 30) {
        solver.solve(penalty, seed % 2 == 0 ? 0.5 : 100, 0);
        String name = "seed " + seed + ", penalty " + penalty;
        assertThat(error(solver.problem, solver.solution)).as(name).isLessThan(1e-7 * penalty);
        assertThat(solver.problem.reduction(solver.solution.d)).as(name).isGreaterThan(-1e-8);
      }
    }
  }

  @Test
  void aHigherPenaltyReusesTheFactorization() {
    var model = new Model();
    Variable[] x = model.variables("x", 200, v -> v.atLeast(0));
    model.require("pair", 100, i -> x[2 * i].minus(x[2 * i + 1]).equalTo(1));
    model.minimize(sum(200, j -> x[j].square()));
    ElasticSolver solver = solver(model, Subproblem.Kind.QUADRATIC, ElasticSolver.Curvature.FOLLOW);
    solver.solve(10, 5, 0);
    long version = solver.problem.version();
    solver.solve(100, 5, 0);

    assertThat(solver.problem.version()).isEqualTo(version);
    assertThat(solver.problem.constraints.isSatisfiedBy(solver.solution.d)).isTrue();
    assertThat(solver.solution.variables).startsWith(Activity.INSIDE, Activity.LOWER);
  }

  @Test
  void theFirstWorkingSetIsReadFromThePoint() {
    var model = new Model();
    Variable[] x = model.variables("x", 20, v -> v.atLeast(0));
    model.require(x[0].plus(x[1]).equalTo(1));
    model.minimize(sum(20, j -> x[j].square().plus(x[j].times(j < 2 ? -1 : 1))));
    ElasticSolver solver = solver(model, Subproblem.Kind.QUADRATIC, ElasticSolver.Curvature.FOLLOW);
    long version = solver.problem.version();
    solver.solve(10, 5, 0);

    assertThat(solver.problem.version()).isEqualTo(version + 1);
    assertThat(solver.solution.variables)
        .startsWith(Activity.INSIDE, Activity.INSIDE, Activity.LOWER);
  }

  private ElasticSolver solver(
      Model model, Subproblem.Kind kind, ElasticSolver.Curvature curvature) {
    var frame = new Frame(model.toProblem(1));
    var form = frame.form;
    var run = frame.run(Options.defaults(), backend);
    Iterate point = frame.start();
    var constraints = new Linearization(form, point);
    constraints.update();
    var solver = new ElasticSolver(kind, curvature, constraints, run);
    solver.problem.update();
    return solver;
  }

  private static Model randomModel(Random random, int leastCurvature) {
    var model = new Model();
    int n = 1 + random.nextInt(10);
    Variable[] x =
        model.variables("x", n, v -> v.between(-random.nextInt(2), random.nextInt(1, 300)));
    for (int i = random.nextInt(12); i > 0; i--) {
      Expression row = sum(3, k -> x[random.nextInt(n)].times(random.nextInt(-2, 3)));
      int limit = random.nextInt(-2, 3);
      model.require(
          switch (random.nextInt(4)) {
            case 0 -> row.equalTo(limit);
            case 1 -> row.atLeast(limit);
            case 2 -> row.atMost(limit);
            default -> row.between(limit, limit + 1);
          });
    }
    model.minimize(
        sum(
            n,
            j ->
                x[j].plus(x[random.nextInt(n)])
                    .square()
                    .times(random.nextInt(leastCurvature, 2))
                    .plus(x[j].times(random.nextInt(-3, 4)))));
    return model;
  }

  /** Returns the natural residual: how far a projected gradient step moves d and y. */
  private static double error(Subproblem problem, Solution solution) {
    double[] costs = new double[problem.n];
    problem.lagrangianGradient(solution.d, solution.y, costs);
    Vectors.add(solution.d, -1, costs, costs);
    problem.box.pushInside(costs, 0);
    Vectors.add(costs, -1, solution.d, costs);
    double error = Vectors.maxNorm(costs);
    double[] image = new double[problem.m];
    problem.constraints.times(solution.d, image);
    Box rows = problem.constraints.rows;
    for (int i = 0; i < problem.m; i++) {
      double moved = image[i] + solution.y[i];
      double y = moved - rows.pushInside(i, moved, 0);
      y = Math.max(-problem.penalty, Math.min(problem.penalty, y));
      error = Math.max(error, Math.abs(y - solution.y[i]));
    }
    return error;
  }
}
