package dev.tiller.internal.part.hessian;

import static dev.tiller.model.Expressions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.tiller.backend.Backend;
import dev.tiller.backend.BackendSettings;
import dev.tiller.backend.Inertia;
import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.linear.cpu.JavaBackendProvider;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.run.Frame;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.model.Model;
import dev.tiller.model.Variable;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A memory of 0 stands for the dense matrix. */
class QuasiNewtonTest {
  private static final int N = 7;
  private final SplittableRandom random = new SplittableRandom(3);
  private final SparseForm form = form();
  private final Iterate point = form.newIterate();

  /**
   * The last variable is linear. The Lagrangian is convex for y >= 0, and indefinite for y = -9.
   */
  private static SparseForm form() {
    var model = new Model();
    Variable[] x = model.variables("x", N);
    model.minimize(sum(N - 1, j -> x[j].cosh().times(j + 1)).plus(x[N - 1]));
    model.require(x[0].plus(x[1]).square().plus(x[2].square()).plus(x[N - 1]).equalTo(1));
    return new Frame(model.toProblem()).form;
  }

  private KktSystem system(int memory, Backend backend) {
    return new KktSystem(
        form, memory == 0 ? new DenseBfgs(form) : new LimitedBfgs(form, memory), backend);
  }

  private void move(KktSystem kkt, double y) {
    Arrays.setAll(point.x, j -> random.nextDouble(-1, 1));
    point.y[0] = y;
    assertThat(form.evaluate(point) && form.differentiate(point) && kkt.update(point, 1, point.y))
        .isTrue();
  }

  private double[] lagrangianGradient() {
    double[] gradient = new double[N];
    form.transposeTimes(point, point.y, gradient);
    Vectors.add(gradient, 1, point.gradient, gradient);
    return gradient;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 20})
  void satisfiesTheSecantEquationAndLeavesLinearVariablesAlone(int memory) {
    try (Backend backend = new JavaBackendProvider().open(BackendSettings.of(1))) {
      KktSystem kkt = system(memory, backend);
      move(kkt, 0.5);
      for (int k = 1; k <= 10; k++) {
        double[] step = point.x.clone();
        double[] change = lagrangianGradient();
        move(kkt, 0.5);
        Vectors.add(point.x, -1, step, step);
        Vectors.add(lagrangianGradient(), -1, change, change);
        change[N - 1] = Math.pow(0.1, k) * step[N - 1];
        double[] image = new double[N];
        kkt.hessianTimes(step, image);
        assertThat(image).containsExactly(change, within(1e-12));
      }
    }
  }

  /** Returns B for one variable after some pairs of x and the gradient there. */
  private static double curvatureAfter(double... pairs) {
    var model = new Model();
    model.minimize(model.variable("x").square());
    SparseForm line = new Frame(model.toProblem()).form;
    Iterate at = line.newIterate();
    var hessian = new DenseBfgs(line);
    double[] values = new double[1];
    for (int k = 0; k < pairs.length; k += 2) {
      at.x[0] = pairs[k];
      at.gradient[0] = pairs[k + 1];
      hessian.update(at, 1, at.y, values);
    }
    return values[0];
  }

  @Test
  void onlyTheFirstPairMayCutTheCurvatureAtWill() {
    assertThat(curvatureAfter(0, 0, 1, 1e-6)).isCloseTo(1e-6, within(1e-15));
    assertThat(curvatureAfter(0, 0, 1, 5, 2, 5 + 1e-6)).isCloseTo(0.05, within(1e-12));
  }

  @Test
  void negativeCurvatureCutsItToAFifth() {
    assertThat(curvatureAfter(0, 0, 1, 5, 2, -100)).isCloseTo(1, within(1e-12));
  }

  @Test
  void aStepLostInRoundOffTeachesNothing() {
    assertThat(curvatureAfter(0, 0, 1, 5, Math.nextUp(1.0), 5 + 1e-9)).isCloseTo(5, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 20})
  void staysPositiveDefiniteAndSolvesWithTheMatrixThatItMultipliesBy(int memory) {
    try (Backend backend = new JavaBackendProvider().open(BackendSettings.of(1))) {
      KktSystem kkt = system(memory, backend);
      kkt.diagonal[N - 1] = 1;
      for (int k = 0; k < 12; k++) {
        move(kkt, -9);
        assertThat(kkt.factor(0, 0)).isEqualTo(new Inertia(N, 1, 0));
        double[] expected = random.doubles(N + 1).toArray();
        double[] rightSide = new double[N + 1];
        double[] rowTerm = new double[N];
        kkt.hessianTimes(expected, rightSide);
        form.transposeTimes(point, new double[] {expected[N]}, rowTerm);
        for (int j = 0; j < N; j++) {
          rightSide[j] += rowTerm[j] + kkt.diagonal[j] * expected[j];
          rightSide[N] += rowTerm[j] / expected[N] * expected[j];
        }
        double[] solution = new double[N + 1];
        assertThat(kkt.solve(rightSide, solution)).isTrue();
        assertThat(solution).containsExactly(expected, within(1e-6));
      }
      assertThat(kkt.update(point, 0, point.y)).isFalse();
      assertThat(kkt.hessianSize()).isZero();
    }
  }
}
