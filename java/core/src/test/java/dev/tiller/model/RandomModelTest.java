package dev.tiller.model;

import static dev.tiller.model.DenseDerivatives.assertClose;
import static dev.tiller.model.Expressions.constant;
import static dev.tiller.model.Expressions.dot;
import static dev.tiller.model.Expressions.ifThenElse;
import static dev.tiller.model.Expressions.sum;

import dev.tiller.internal.model.derivative.DifferentiatedModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random graphs with sharing, long sums, deep nesting and undefined branches. */
class RandomModelTest {
  private final Model model = new Model();
  private final List<Expression> pool = new ArrayList<>();
  private final Random random = new Random();

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("tiller.seeds", 150));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void derivativesMatchFiniteDifferences(int seed) {
    random.setSeed(seed * 7919L);
    pool.addAll(List.of(model.variables("x", 1 + random.nextInt(12))));
    Parameter parameter = model.parameter("p", 0.7);
    pool.add(parameter);
    pool.add(model.parameter("q", -0.4));
    for (int k = random.nextInt(40); k > 0; k--) {
      pool.add(grow(random.nextInt(4)));
    }
    model.minimize(grow(3));
    for (int k = random.nextInt(6); k > 0; k--) {
      model.require(grow(random.nextInt(4)).atMost(1));
    }
    double[] x = random.doubles(model.variableCount(), -1, 1).toArray();
    double[] weights = random.doubles(model.constraintCount() + 1, -1, 1).toArray();
    weights[random.nextInt(weights.length)] *= random.nextInt(2);

    var problem = (DifferentiatedModel) model.toProblem();
    var dense = new DenseDerivatives(problem);
    assertClose("values", dense.values(x), interpret(x));
    dense.assertMatchDifferences(x, weights);
    checkParameter(problem, parameter, x, weights);
  }

  private void checkParameter(
      DifferentiatedModel problem, Parameter parameter, double[] x, double[] weights) {
    int m = model.constraintCount();
    double[] ofGradient = new double[x.length];
    double[] ofConstraints = new double[m];
    problem.parameterDerivatives(
        parameter.index(), x, weights[m], Arrays.copyOf(weights, m), ofGradient, ofConstraints);
    var dense = new DenseDerivatives(problem);
    double[] expected =
        DenseDerivatives.differences(
            p -> {
              parameter.setValue(p[0]);
              double[] both = Arrays.copyOf(dense.lagrangianGradient(x, weights), x.length + m);
              System.arraycopy(dense.values(x), 0, both, x.length, m);
              return both;
            },
            new double[] {parameter.value()},
            0);
    assertClose("gradient by p", ofGradient, Arrays.copyOf(expected, x.length));
    assertClose(
        "constraints by p", ofConstraints, Arrays.copyOfRange(expected, x.length, x.length + m));
  }

  private double[] interpret(double[] x) {
    int m = model.constraintCount();
    return IntStream.rangeClosed(0, m)
        .mapToDouble(i -> (i < m ? model.constraintAt(i).body() : model.objective()).valueAt(x))
        .toArray();
  }

  /** Returns a smooth expression of moderate magnitude. */
  private Expression grow(int depth) {
    if (depth == 0) {
      return random.nextInt(10) == 0
          ? constant(random.nextDouble())
          : pool.get(random.nextInt(pool.size()));
    }
    Expression a = grow(depth - 1);
    return switch (random.nextInt(15)) {
      case 0 -> a.plus(grow(depth - 1)).times(0.5);
      case 1 -> a.minus(grow(depth - 1)).dividedBy(2);
      case 2, 3 -> a.times(grow(depth - 1));
      case 4 -> a.dividedBy(grow(depth - 1).square().plus(1));
      case 5 -> a.sin();
      case 6 -> a.cos().times(a);
      case 7 -> a.negate();
      case 8 -> a.tanh().pow(random.nextInt(6));
      case 9 -> a.logistic().pow(grow(depth - 1).logistic());
      case 10 -> sum(random.nextInt(14), i -> grow(random.nextInt(2))).times(0.2);
      case 11 -> dot(new double[] {0.5, 0, -1}, a, grow(0), grow(depth - 1));
      case 12 -> ifThenElse(a.sin().lessThan(2), a, undefined(grow(depth - 1)));
      case 13 ->
          ifThenElse(a.cos().atLeast(2), undefined(grow(depth - 1)).times(a), grow(depth - 1));
      default -> a.times(a).atan();
    };
  }

  private Expression undefined(Expression a) {
    return a.square().plus(1).negate().sqrt().times(grow(1)).exp();
  }
}
