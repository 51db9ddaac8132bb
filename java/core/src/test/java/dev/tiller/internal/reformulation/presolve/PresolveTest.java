package dev.tiller.internal.reformulation.presolve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Solver;
import dev.tiller.Tiller;
import dev.tiller.internal.support.forwarding.ForwardingStatement;
import dev.tiller.model.BlackBox;
import dev.tiller.model.Constraint;
import dev.tiller.model.Expressions;
import dev.tiller.model.Model;
import dev.tiller.model.Parameter;
import dev.tiller.model.Variable;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.problem.Problem;
import dev.tiller.problem.SparsePattern;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Sensitivity;
import dev.tiller.solve.Status;
import dev.tiller.solve.Termination;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PresolveTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");
  private final Variable z = model.variable("z");

  private void minimizeDistanceTo(double a, double b, double c) {
    model.minimize(x.minus(a).square().plus(y.minus(b).square()).plus(z.minus(c).square()));
  }

  @Test
  void fixedValuesPropagateThroughNonlinearRowsWithoutAnIteration() {
    model.require(y.times(z).equalTo(12));
    model.require(y.log().equalTo(x));
    Constraint first = model.require(x.times(2).equalTo(2));
    model.minimize(z);
    Logged solved = Logged.solve(model);
    solved.assertOptimal(model);
    assertThat(solved.summary()).contains("3 of 3 variables (3 fixed, 0 substituted) and 3 of 3");
    assertThat(solved.result().iterations()).isZero();
    assertThat(solved.result().value(z)).isCloseTo(12 / Math.E, within(1e-14));
    assertThat(solved.result().multiplier(first)).isCloseTo(-6 / Math.E, within(1e-14));
  }

  @Test
  void aKeptPresolveFollowsEveryInput() {
    Parameter p = model.parameter("p", 2);
    Constraint tie = model.require(x.minus(y.times(p)).equalTo(0));
    model.require(z.equalTo(y.square()));
    y.setBounds(1, 1);
    minimizeDistanceTo(0, 0, 0);
    assertThat(Logged.solve(model).result().x()).containsExactly(2, 1, 1);
    assertThat(Logged.solve(model).result().x()).containsExactly(2, 1, 1);
    p.setValue(3);
    assertThat(Logged.solve(model).result().x()).containsExactly(3, 1, 1);
    y.setBounds(2, 2);
    assertThat(Logged.solve(model).result().x()).containsExactly(6, 2, 4);
    tie.setBounds(1, 1);
    assertThat(Logged.solve(model).result().x()).containsExactly(7, 2, 4);
  }

  @Test
  void aRowThatBecameABoundKeepsItsMultiplierAndTheBoundHasNone() {
    x.setBounds(0, 10);
    Constraint row = model.require(x.times(2).atLeast(6));
    minimizeDistanceTo(1, 0, 0);
    Result result = Logged.solve(model).result();
    assertThat(result.multiplier(row)).isCloseTo(2, within(1e-6));
    assertThat(result.multiplier(x)).isCloseTo(0, within(1e-12));
  }

  @Test
  void theBoundOfASubstitutedVariableKeepsItsMultiplier() {
    y.setBounds(4, 10);
    model.require(y.equalTo(x.times(-2)));
    minimizeDistanceTo(0, 0, 0);
    Logged solved = Logged.solve(model);
    assertThat(solved.summary()).contains("1 substituted");
    assertThat(solved.result().multiplier(y)).isCloseTo(10, within(1e-5));
    assertThat(solved.result().multiplier(x)).isZero();
  }

  @Test
  void aRowThatOnlyACornerSatisfiesFixesItsVariables() {
    x.setBounds(1, 5);
    y.setBounds(2, 5);
    z.setBounds(-5, 3);
    model.require(x.plus(y).minus(z).atMost(0));
    minimizeDistanceTo(4, 0, 1);
    Logged solved = Logged.solve(model);
    solved.assertOptimal(model);
    assertThat(solved.summary()).contains("3 fixed");
    assertThat(solved.result().x()).containsExactly(1, 2, 3);
  }

  @Test
  void aTraceQuantityIsNotComputedAsADifference() {
    x.setBounds(0, 1);
    y.setBounds(0, 1);
    model.require(x.plus(y).equalTo(1));
    minimizeDistanceTo(0, 0, 0);
    assertThat(Logged.solve(model).lines()).isEmpty();
  }

  @Test
  void aRowStaysIfItHasTwoBranchesOrNoSlopeAtItsLimit() {
    x.setStart(-1);
    y.setStart(1);
    z.setStart(1);
    model.require(x.square().equalTo(4));
    model.require(y.pow(3).atLeast(0));
    model.require(Expressions.constant(1).dividedBy(z).atMost(2));
    minimizeDistanceTo(-1, 1, 1);
    Logged solved = Logged.solve(model);
    assertThat(solved.lines()).isEmpty();
    assertThat(solved.result().value(x)).isCloseTo(-2, within(1e-6));
  }

  @Test
  void boundsChooseTheBranch() {
    x.setBounds(-9, 1);
    model.require(x.square().equalTo(4));
    model.require(y.pow(3).atMost(-8));
    model.require(z.square().atMost(9));
    minimizeDistanceTo(1, 1, -5);
    Logged solved = Logged.solve(model);
    solved.assertOptimal(model);
    assertThat(solved.summary()).contains("3 of 3 constraints (2 are now bounds)");
    assertThat(solved.result().x()).containsExactly(new double[] {-2, -2, -3}, within(1e-6));
  }

  @Test
  void manyDependentEquationsGo() {
    for (int i = 0; i < 20_000; i++) {
      double a = Math.sin(i);
      double b = Math.cos(i);
      model.require(x.times(a).plus(y.times(b)).plus(z.times(a + b)).equalTo(a + 2 * b));
    }
    minimizeDistanceTo(0, 0, 0);
    Logged solved = Logged.solve(model);
    assertThat(solved.summary()).containsPattern("and 1999\\d of 20000 constraints");
    assertThat(solved.result().isOptimal()).isTrue();
    assertThat(solved.result().x()).containsExactly(new double[] {0, 1, 1}, within(1e-7));
  }

  @Test
  void rowsThatDifferInATinyUnitAreNotDependent() {
    model.require(x.plus(y).plus(z.times(1e-20)).equalTo(1));
    model.require(x.plus(y).plus(z.times(2e-20)).equalTo(1));
    minimizeDistanceTo(0, 0, 0);
    assertThat(Logged.solve(model).lines()).isEmpty();
  }

  @Test
  void aLongChainOfTiesBecomesOneVariable() {
    Variable[] chain = model.variables("s", 20_000);
    model.require("tie", chain.length - 1, k -> chain[k].equalTo(chain[k + 1]));
    model.require(Expressions.sum(chain).plus(x).plus(y).atMost(1e6));
    model.minimize(chain[0].minus(1).square().plus(chain[chain.length - 1].minus(3).square()));
    Logged solved = Logged.solve(model);
    assertThat(solved.summary()).contains("19999 substituted");
    assertThat(solved.result().multipliers()[777]).isCloseTo(2, within(1e-6));
  }

  @Test
  void domainsAndImpliedSignsKeepTheIteratesWhereFunctionsAreDefined() {
    x.setStart(-3);
    y.setStart(-1);
    z.setBounds(0, 1);
    model.require(y.plus(z).atLeast(1.5));
    model.minimize(x.minus(x.plus(1).log()).plus(y).plus(y.pow(-1).times(4)).plus(z));
    List<double[]> seen = new ArrayList<>();
    Logged solved =
        Logged.of(o -> Tiller.solve(model, o.toBuilder().listener(it -> seen.add(it.x())).build()));
    assertThat(solved.summary()).contains("bounded 2 to keep functions defined");
    assertThat(solved.result().objective()).isCloseTo(4, within(1e-6));
    assertThat(seen).isNotEmpty().allMatch(point -> point[0] > -1 && point[1] > 0);
  }

  @Test
  void aBranchThatMayNotBeTakenRestrictsNothing() {
    x.setStart(-1);
    model.minimize(Expressions.ifThenElse(x.greaterThan(1), x.log().plus(9), x.plus(2).square()));
    Logged solved = Logged.solve(model);
    assertThat(solved.lines()).isEmpty();
    assertThat(solved.result().value(x)).isCloseTo(-2, within(1e-6));
  }

  @Test
  void theEdgeOfADomainIsNoBoundOfTheModel() {
    x.setStart(1);
    model.minimize(x.plus(x.pow(2.5)).plus(1));
    Logged solved = Logged.solve(model);
    assertThat(solved.lines()).hasSize(2);
    assertThat(solved.result().status()).isEqualTo(Status.FEASIBLE);
    assertThat(solved.result().objective()).isCloseTo(1, within(1e-6));
  }

  @Test
  void aRowThatIsSwitchedOffKeepsItsPlaceInThePattern() {
    Parameter inService = model.parameter("inService", 1);
    model.require(inService.times(x.minus(y)).between(-1, 1));
    model.require(z.equalTo(1));
    model.minimize(x.minus(3).square().plus(y.exp()).minus(y).plus(z));
    String whole = Logged.solve(model).summary();
    inService.setValue(0);
    Logged off = Logged.solve(model);
    assertThat(off.summary()).isEqualTo(whole).contains("1 of 2 constraints");
    assertThat(off.result().objective()).isCloseTo(2, within(1e-8));
  }

  @Test
  void aCertificateNamesTheRemovedRows() {
    Variable w = model.variable("w");
    model.require("low", x.times(2).atLeast(4));
    model.require("tie", y.equalTo(x.times(3)));
    model.require("fix", z.equalTo(1));
    model.require("sign", w.atLeast(0));
    model.require("sum", y.plus(z).plus(w).atMost(5));
    Logged solved = Logged.solve(model);
    Result result = solved.result();
    assertThat(solved.summary()).contains("4 of 5 constraints");
    assertThat(result.isInfeasibilityProven()).isTrue();
    assertThat(result.conflicts().stream().map(Conflict::name))
        .containsExactlyInAnyOrder("low", "tie", "fix", "sign", "sum");
    double third = 2.0 / 3;
    assertThat(result.multipliers())
        .containsExactly(new double[] {1, third, third, third, -third}, within(1e-6));
  }

  @Test
  void localInfeasibilityIsTriedAgainAsStatedAndSurvivesALimit() {
    x.setStart(3);
    model.require(y.equalTo(x));
    model.require(x.times(y).plus(z.square()).equalTo(-1));
    List<Integer> numbers = new ArrayList<>();
    Logged solved =
        Logged.of(
            o ->
                Tiller.solve(
                    model, o.toBuilder().listener(it -> numbers.add(it.number())).build()));
    assertThat(solved.lines()).hasSize(2);
    assertThat(solved.result().status()).isEqualTo(Status.INFEASIBLE);
    int handOver =
        IntStream.range(0, numbers.size()).filter(k -> numbers.get(k) < k).min().orElseThrow();
    Result cut = Tiller.solve(model, Options.builder().iterationLimit(handOver).build());
    assertThat(cut.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(cut.termination()).isEqualTo(Termination.ITERATION_LIMIT);
    assertThat(cut.iterations()).isEqualTo(handOver);
  }

  @Test
  void aTinyConflictIsNotRoundedAway() {
    model.require(x.equalTo(1e-12));
    model.require(x.equalTo(2e-12));
    Logged solved = Logged.solve(model);
    assertThat(solved.lines()).isEmpty();
    assertThat(solved.result().status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void aSolverFollowsParametersAndBoundsAndDifferentiatesByThem() {
    Parameter p = model.parameter("p", 2);
    Constraint tie = model.require(y.equalTo(x.times(p)));
    Constraint floor = model.require(x.atLeast(1));
    minimizeDistanceTo(0, 0, 1);
    try (var solver = new Solver(model)) {
      assertThat(solver.solve().value(y)).isCloseTo(2, within(1e-6));
      p.setValue(0);
      assertThat(solver.solve().value(y)).isZero();
      p.setValue(3);
      floor.setBounds(2, 2);
      assertThat(solver.solve().value(y)).isEqualTo(6);
      floor.setBounds(2, 9);
      assertThat(solver.solve().multiplier(floor)).isCloseTo(40, within(1e-5));
      Sensitivity change = solver.sensitivity(p);
      assertThat(change.x()).containsExactly(new double[] {0, 2, 0}, within(1e-6));
      assertThat(change.multiplier(tie)).isCloseTo(4, within(1e-6));
      assertThat(change.multiplier(floor)).isCloseTo(24, within(1e-5));
    }
  }

  @Test
  void callbacksAreServedWhereTheyDeclareLinearRows() {
    x.setStart(7);
    model.require(x.plus(1).equalTo(3));
    model.require(y.equalTo(z));
    model.require(x.times(y).atLeast(6));
    minimizeDistanceTo(0, 0, 0);
    Problem callbacks = new Opaque(model.toProblem());
    Logged solved = Logged.of(options -> Tiller.solve(callbacks, options));
    solved.assertOptimal(model);
    assertThat(solved.summary()).contains("(1 fixed, 1 substituted) and 2 of 3 constraints");
  }

  @Test
  void aBlackBoxIsNotCalledOutsideTheBounds() {
    x.setBounds(1, 9);
    x.setStart(2);
    model.require(y.equalTo(x));
    List<Double> arguments = new ArrayList<>();
    BlackBox bowl = BlackBox.of("bowl", v -> arguments.add(v[0]) ? (v[0] - 3) * (v[0] - 3) : 0);
    model.minimize(bowl.apply(x).plus(z.square()));
    Logged solved = Logged.solve(model);
    assertThat(solved.result().value(y)).isCloseTo(3, within(1e-5));
    assertThat(arguments).allMatch(argument -> argument >= 1);
  }

  @Test
  void theOptionSwitchesItOff() {
    model.require(x.equalTo(1));
    minimizeDistanceTo(0, 0, 0);
    assertThat(Logged.solve(model).lines()).hasSize(1);
    Logged off =
        Logged.of(o -> Tiller.solve(model, o.toBuilder().set("presolve", "false").build()));
    assertThat(off.lines()).isEmpty();
    off.assertOptimal(model);
  }

  /** A problem whose expressions are out of sight. */
  private static final class Opaque extends ForwardingStatement implements Problem {
    private final Problem problem;

    Opaque(Problem problem) {
      super(problem);
      this.problem = problem;
    }

    @Override
    public DerivativeOrder derivativeOrder() {
      return DerivativeOrder.FIRST;
    }

    @Override
    public void gradient(double[] point, double[] gradient) {
      problem.gradient(point, gradient);
    }

    @Override
    public SparsePattern jacobianPattern() {
      return problem.jacobianPattern();
    }

    @Override
    public void jacobian(double[] point, double[] values) {
      problem.jacobian(point, values);
    }
  }
}
