package dev.tiller.model;

import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.max;
import static dev.tiller.model.Expressions.piecewiseLinear;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.internal.model.expression.Operator;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each operator's value and derivatives, and the points where a careless rule gives NaN. */
class OperatorTest {
  private final Model model = new Model();
  private final Variable x = model.variable("x");
  private final Variable y = model.variable("y");

  static Stream<Operator> operators() {
    return Arrays.stream(Operator.values()).filter(operator -> operator.arity() > 0);
  }

  @ParameterizedTest
  @MethodSource("operators")
  void derivativesMatchFiniteDifferences(Operator operator) {
    Expression a = x.times(y).plus(operator == Operator.ACOSH ? 1 : 0);
    Expression b = y.square().dividedBy(3);
    if (operator.arity() == 1) {
      model.minimize(a.apply(operator).times(x));
    } else {
      model.minimize(a.apply(operator, b).times(x));
      model.require(b.apply(operator, a).atMost(0));
      model.require(a.apply(operator, 0.3).square().atMost(0));
      model.require(constant(1.7).apply(operator, a).square().atMost(0));
      model.require(x.apply(operator, x).square().atMost(0));
    }
    double[] point = {0.83, 0.61};
    double[] weights = new double[model.constraintCount() + 1];
    Arrays.setAll(weights, i -> 1 + 0.3 * i);
    var dense = new DenseDerivatives(model.toProblem());
    assertThat(dense.values(point)[model.constraintCount()])
        .isCloseTo(model.objective().valueAt(point), within(1e-14));
    dense.assertMatchDifferences(point, weights);
  }

  @ParameterizedTest
  @CsvSource({
    "ASINH, -2, 0, -1.4436354751788103",
    "ASINH, 1e200, 0, 461.2101657793691",
    "ACOSH, 2, 0, 1.3169578969248166",
    "ATANH, 0.5, 0, 0.5493061443340548",
    "LOGISTIC, -800, 0, 0",
    "ATAN2, 1, -1, 2.356194490192345",
    "REMAINDER, -7, 3, -1",
    "QUOTIENT, -7, 2, -3",
    "EXCESS, 2, 5, 0",
    "EXCESS, 5, 2, 3",
    "SIGNED_POWER, -4, 1.5, -8",
    "PRECISION, 1234.5, 2, 1200",
    "ROUND, 1.2367, 2, 1.24",
    "TRUNCATE, -0.29, 2, -0.29",
    "TRUNCATE, -1.2367, 2, -1.23"
  })
  void hasTheKnownValue(Operator operator, double a, double b, double expected) {
    model.minimize(operator.arity() == 1 ? x.apply(operator) : x.apply(operator, y));
    assertThat(model.toProblem().objective(new double[] {a, b})).isCloseTo(expected, within(1e-13));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-17, -3, -1, 3, 4, 16, 17})
  void integerPowersTakeNegativeBases(double exponent) {
    model.minimize(x.minus(y).pow(exponent));
    new DenseDerivatives(model.toProblem())
        .assertMatchDifferences(new double[] {0.2, 1.3}, new double[] {1});
  }

  @ParameterizedTest
  @CsvSource({
    "0, 1, 0, 0",
    "1, 0, 1, 0",
    "2, 0, 0, 2",
    "2.5, 0, 0, 0",
    "3, 0, 0, 0",
    "40, 0, 0, 0"
  })
  void powersAreDefinedAtZero(double exponent, double value, double slope, double curvature) {
    for (Expression power :
        new Expression[] {x.pow(exponent), x.pow(model.parameter("p", exponent))}) {
      assertThat(alongX(power, 0))
          .containsExactly(new double[] {value, slope, curvature}, within(0.0));
    }
  }

  @Test
  void branchesNotTakenMayBeUndefined() {
    Expression entropy = ifThenElse(x.greaterThan(0), x.times(x.log()), x.square());
    assertThat(alongX(entropy, -3)).containsExactly(9, -6, 2);
    assertThat(alongX(entropy, 1)).containsExactly(0, 1, 1);
    assertThat(alongX(max(x, constant(0)).pow(1.5), -1))
        .containsOnly(new double[] {0}, within(0.0));
    Condition guarded = x.greaterThan(0).and(x.log().lessThan(1));
    assertThat(alongX(ifThenElse(guarded, x.sqrt(), x), -2)).containsExactly(-2, 1, 0);
    assertThat(alongX(ifThenElse(guarded.not().or(x.between(1, 2)), x, x.sqrt()), 1.5))
        .containsExactly(1.5, 1, 0);
  }

  @Test
  void errorsThatMatterAreNotHidden() {
    assertThat(alongX(ifThenElse(x.log().lessThan(1), x, x.square()), -1)[0]).isNaN();
    assertThat(alongX(max(x.sqrt(), x), -1)[0]).isNaN();
    assertThat(alongX(x.sqrt(), 0)[1]).isInfinite();
  }

  @Test
  void functionOfWeightZeroMayBeUndefined() {
    model.minimize(x.pow(1.5));
    model.require(x.times(y).atMost(1));
    assertThat(new DenseDerivatives(model.toProblem()).hessian(new double[2], 2, 0))
        .isDeepEqualTo(new double[][] {{0, 2}, {2, 0}});
  }

  @ParameterizedTest
  @CsvSource({"-3, 3.5, -2", "-0.5, -0.25, 0.5", "1, 0.5, 0.5", "2.5, 2.5, 3", "5, 3, -1"})
  void piecewiseLinearIsContinuousAndZeroAtZero(double at, double value, double slope) {
    double[] breakpoints = {-1, 2, 3.25};
    double[] slopes = {-2, 0.5, 3, -1};
    assertThat(alongX(piecewiseLinear(x, breakpoints, slopes), at))
        .containsExactly(value, slope, 0);
    assertThat(piecewiseLinear(constant(at), breakpoints, slopes).valueAt()).isEqualTo(value);
  }

  private double[] alongX(Expression function, double at) {
    model.minimize(function);
    var dense = new DenseDerivatives(model.toProblem());
    double[] point = {at, 0};
    return new double[] {
      dense.values(point)[0], dense.gradients(point)[0][0], dense.hessian(point, 1)[0][0]
    };
  }
}
