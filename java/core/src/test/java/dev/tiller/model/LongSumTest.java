package dev.tiller.model;

import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.Tiller;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import org.junit.jupiter.api.Test;

/** Nonlinear functions of long sums, whose Hessians lifting keeps sparse. */
class LongSumTest {
  private static final int N = 2000;

  private final Model model = new Model();
  private final Variable[] x = model.variables("x", N, v -> v.start(1));

  private Problem lifted() {
    return new Lifter(model, Options.defaults()).update().toProblem();
  }

  private Result assertSparseAndSolved(double objective, double each) {
    assertThat(lifted().hessianPattern().size()).isLessThan(3 * N);
    Result result = Tiller.solve(model);
    assertThat(result.isOptimal()).as(result.summary()).isTrue();
    assertThat(result.iterations()).isLessThan(60);
    assertThat(result.objective()).isCloseTo(objective, within(1e-6 * Math.abs(objective)));
    assertThat(result.x()).hasSize(N);
    assertThat(result.value(x[7])).isCloseTo(each, within(1e-5));
    return result;
  }

  @Test
  void aSquaredTotal() {
    model.minimize(sum(x).square().dividedBy(N).plus(sum(N, i -> x[i].minus(4).square())));
    assertSparseAndSolved(8 * N, 2);
  }

  @Test
  void aLogSumExpAsALimit() {
    Constraint limit = model.require(sum(N, i -> x[i].exp()).log().atMost(0));
    model.minimize(sum(N, i -> x[i].square()));
    double each = -Math.log(N);
    Result result = assertSparseAndSolved(N * each * each, each);
    assertThat(result.multiplier(limit)).isCloseTo(2 * N * each, within(0.1));
  }

  @Test
  void theOperatorLogSumExpOfTermsWhoseExponentialsOverflow() {
    Expression[] shifted = Vectors.map(x, each -> each.plus(1000));
    Constraint limit = model.require(Expressions.logSumExp(shifted).atMost(1000));
    model.minimize(sum(N, i -> x[i].square()));
    double each = -Math.log(N);
    Result result = assertSparseAndSolved(N * each * each, each);
    assertThat(result.multiplier(limit)).isCloseTo(2 * N * each, within(0.1));
    assertThat(result.iterations()).isLessThan(10);
  }

  @Test
  void whatIsLiftedFollowsTheRowsThatHaveLimits() {
    Constraint limit = model.require(sum(x).log().atLeast(0));
    model.minimize(sum(N, i -> x[i].plus(1).square()));
    assertThat(lifted().variableBounds().size()).isGreaterThan(N);
    limit.setBounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    assertThat(lifted().variableBounds().size()).isEqualTo(N);
    limit.setBounds(0, Double.POSITIVE_INFINITY);
    assertThat(lifted().variableBounds().size()).isGreaterThan(N);
  }

  @Test
  void aNormHeldAtAValue() {
    model.require(sum(N, i -> x[i].square()).sqrt().equalTo(2 * Math.sqrt(N)));
    model.minimize(sum(N, i -> x[i].minus(3).square()));
    assertSparseAndSolved(N, 2);
  }

  @Test
  void runningTotalsAreCutIntoStretches() {
    var squares = new Expression[N];
    Expression total = Expressions.constant(0);
    for (int i = 0; i < N; i++) {
      total = total.plus(x[i]);
      squares[i] = total.square();
    }
    model.minimize(sum(squares));
    assertThat(lifted().hessianPattern().size()).isLessThan(60 * N);
  }

  @Test
  void sumsThatShareOneSmallBlockOrMayBeUndefinedStay() {
    model.minimize(sum(200, k -> sum(120, i -> x[i].times(k + i)).square()));
    model.require(
        ifThenElse(x[0].greaterThan(0), sum(N, i -> x[i].log()).square(), x[0]).atMost(1));
    assertThat(lifted().variableBounds().size()).isEqualTo(N);
  }
}
